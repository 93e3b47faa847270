import { Layers, TriangleAlert } from 'lucide-react';
import { useMemo } from 'react';
import type { ConformerView, EnsembleView } from '../../../shared/ipc/conformers.ts';
import { Button } from '../../ui/button.tsx';
import { type Column, DataTable } from '../../ui/data-table.tsx';
import { rowsOf } from '../../ui/paged-rows.ts';
import { Badge, EmptyState } from '../../ui/status.tsx';
import { Tabs } from '../../ui/tabs.tsx';
import { FakeBadge } from '../run/state-mark.tsx';
import { inWords } from '../run/wording.ts';
import { MoleculeDrawing } from '../systems/molecule-drawing.tsx';
import { measure } from './viewer/measurement.ts';
import { energySymbol, formatWeight, levelOf } from './wording.ts';

export type ListName = 'members' | 'dropped';

const OVERLAID_AT_ONCE = 5;

interface ConformerListProps {
  ensemble: EnsembleView;
  list: ListName;
  onList(list: ListName): void;
  conformer: ConformerView;
  onSelect(conformerId: string): void;
  overlaid: readonly string[];
  onOverlay(conformerIds: string[]): void;
  /** Their distance, angle or dihedral becomes a column. */
  picked: readonly number[];
}

function memberColumns(ensemble: EnsembleView, picked: readonly number[]): Column<ConformerView>[] {
  const measured = ensemble.members[0] && measure(ensemble.members[0].coordinates, picked);
  const heaviest = Math.max(...ensemble.members.map(({ weight = 0 }) => weight));
  const columns: Column<ConformerView>[] = [
    {
      id: 'energy',
      header: `${energySymbol(ensemble)}${measured ? '' : ' (kcal/mol)'}`,
      title: 'Relative to the most stable conformer, in kcal/mol',
      width: measured ? 54 : 104,
      numeric: true,
      cell: ({ relativeEnergyKcalMol }) => relativeEnergyKcalMol?.toFixed(2),
    },
    {
      id: 'weight',
      header: 'Weight',
      title: 'Boltzmann population times degeneracy',
      width: 76,
      grow: true,
      numeric: true,
      cell: ({ weight }) =>
        weight !== undefined && (
          <>
            {!measured && (
              <span className="conformers-weight">
                <span style={{ width: `${(100 * weight) / heaviest}%` }} />
              </span>
            )}
            <span className="conformers-percent">{formatWeight(weight)}</span>
          </>
        ),
    },
  ];
  if (!measured) return columns;
  const cell = ({ coordinates }: ConformerView) => measure(coordinates, picked)!.text;
  return [...columns, { id: 'measure', header: measured.kind, width: 76, numeric: true, cell }];
}

const droppedColumns: Column<ConformerView>[] = [
  { id: 'stage', header: 'Dropped at', width: 86, cell: ({ dropped }) => dropped!.stageId },
  {
    id: 'reason',
    header: 'Reason',
    width: 110,
    grow: true,
    cell: ({ dropped }) => (
      <span className="truncate" title={dropped!.message}>
        {inWords(dropped!.reason)}
      </span>
    ),
  },
];

export function ConformerList(props: ConformerListProps) {
  const { ensemble, list, conformer: selected, overlaid, onOverlay, picked } = props;
  const conformers = ensemble[list];
  const rows = useMemo(() => rowsOf(conformers), [conformers]);
  const toggle = ({ conformerId }: ConformerView) =>
    onOverlay(
      overlaid.includes(conformerId)
        ? overlaid.filter((id) => id !== conformerId)
        : [...overlaid, conformerId],
    );

  const columns: Column<ConformerView>[] = [
    {
      id: 'conformer',
      header: 'Conformer',
      width: list === 'members' ? 116 : 96,
      cell: (conformer) => (
        <>
          <label
            className="checkbox"
            title="Overlay (Space)"
            onClick={(event) => event.stopPropagation()}
            onDoubleClick={(event) => event.stopPropagation()}
          >
            <input
              type="checkbox"
              tabIndex={-1}
              aria-label={`Overlay ${conformer.conformerId}`}
              checked={overlaid.includes(conformer.conformerId)}
              onChange={() => toggle(conformer)}
            />
          </label>
          <span className="numeric">{conformer.conformerId}</span>
          {conformer.degeneracy > 1 && !conformer.dropped && (
            <Badge title={`Degeneracy ${conformer.degeneracy}: it also stands for its mirror image`}>
              ×{conformer.degeneracy}
            </Badge>
          )}
          {!conformer.dropped &&
            ensemble.warnings.some(({ conformerId }) => conformerId === conformer.conformerId) && (
              <TriangleAlert className="conformers-warned" role="img" aria-label="Has a warning" />
            )}
        </>
      ),
    },
    ...(list === 'members' ? memberColumns(ensemble, picked) : droppedColumns),
  ];

  return (
    <div
      className="conformers-list"
      onKeyDown={(event) => {
        if (event.key !== ' ' || (event.target as HTMLElement).role !== 'grid') return;
        event.preventDefault();
        toggle(selected);
      }}
    >
      <Tabs
        label="Conformers shown"
        value={list}
        onChange={props.onList}
        tabs={[
          { value: 'members', label: `Ensemble (${ensemble.members.length})` },
          { value: 'dropped', label: `Dropped (${ensemble.dropped.length})` },
        ]}
        actions={
          <Button
            size="small"
            variant="ghost"
            icon={Layers}
            title={`Overlay the first ${OVERLAID_AT_ONCE}, or tick any in the list.${ensemble.molecule.achiral ? ' A mirror image is shown where it fits better.' : ''}`}
            aria-pressed={overlaid.length > 0}
            disabled={ensemble.members.length + ensemble.dropped.length < 2}
            onClick={() =>
              onOverlay(
                overlaid.length > 0
                  ? []
                  : conformers.slice(0, OVERLAID_AT_ONCE).map(({ conformerId }) => conformerId),
              )
            }
          >
            Overlay
          </Button>
        }
      >
        <DataTable
          key={`${ensemble.systemId} ${list}`}
          label={list === 'members' ? 'Conformers' : 'Dropped conformers'}
          columns={columns}
          rows={rows}
          selectedIndex={conformers.indexOf(selected)}
          onSelect={({ conformerId }) => props.onSelect(conformerId)}
          onActivate={toggle}
          empty={
            list === 'members' ? (
              <EmptyState title="No conformer is left">“Dropped” gives the reason for each.</EmptyState>
            ) : (
              <EmptyState title="None was dropped">
                Duplicates, and conformers that a check or a selection removes, are listed here.
              </EmptyState>
            )
          }
        />
      </Tabs>
      <div className="conformers-drawing">
        <MoleculeDrawing smiles={ensemble.molecule.smiles} width={300} height={116} />
      </div>
      {list === 'members' && ensemble.weightedBy !== 'nothing' && (
        <p className="conformers-footnote muted small">
          {energySymbol(ensemble)} in kcal/mol, from {levelOf(ensemble)}. Weights at{' '}
          {ensemble.plan.settings.temperature} K. {ensemble.fake && <FakeBadge />}
        </p>
      )}
    </div>
  );
}

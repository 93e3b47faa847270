import { useEffect, useState } from 'react';
import { superposedRmsd } from '../../../shared/chem/alignment.ts';
import { pickAtoms } from '../../../shared/chem/geometry.ts';
import { comparedAtoms } from '../../../shared/chem/shape-comparison.ts';
import type { ConformerView, EnsembleView } from '../../../shared/ipc/conformers.ts';
import { useCall } from '../../client/hooks.ts';
import { Select } from '../../ui/fields.tsx';
import { ErrorState, Loading } from '../../ui/status.tsx';
import type { PanelProps } from './panel.ts';
import { measure } from './viewer/measurement.ts';
import { energySymbol, formatWeight, levelOf } from './wording.ts';

function figuresOf(ensemble: EnsembleView, conformer: ConformerView, picked: readonly number[]) {
  const { relativeEnergyKcalMol: energy, weight, coordinates, dropped } = conformer;
  const measured = measure(coordinates, picked);
  return {
    Level: dropped ? '–' : levelOf(ensemble),
    Rank: dropped
      ? `dropped at ${dropped.stageId}`
      : `${ensemble.members.indexOf(conformer) + 1} of ${ensemble.members.length}`,
    'Relative energy': energy === undefined ? '–' : `${energySymbol(ensemble)} ${energy.toFixed(2)} kcal/mol`,
    Weight: weight === undefined ? '–' : formatWeight(weight),
    ...(measured && { [measured.kind]: measured.text }),
  };
}

/** The selected conformer against itself as it went into a stage. */
export function ComparisonPanel({ run, ensemble, conformer, picked, decorate }: PanelProps) {
  const { plan, systemId, molecule } = ensemble;
  const stageIds = plan.stages.map(({ id }) => id);
  const choices = stageIds.slice(1, stageIds.indexOf(ensemble.stageId) + 1);
  const [wanted, setWanted] = useState<string>();
  const stageId =
    [wanted, conformer.sources.geometry.stageId].find((id) => id && choices.includes(id)) ?? choices.at(-1)!;
  const answer = useCall('conformers.ensemble', {
    run,
    systemId,
    stageId: stageIds[stageIds.indexOf(stageId) - 1],
  });
  const earlier = answer.data?.ensemble;
  const before =
    earlier &&
    [...earlier.members, ...earlier.dropped].find(({ conformerId }) => conformerId === conformer.conformerId);
  const hasMoved = before && before.sources.geometry.jobId !== conformer.sources.geometry.jobId;
  useEffect(() => {
    decorate(hasMoved ? { earlier: { label: `before ${stageId}`, coordinates: before.coordinates } } : {});
  }, [decorate, before, hasMoved, stageId]);

  if (answer.error) return <ErrorState error={answer.error} onRetry={answer.reload} />;
  const [then, now] = [before && figuresOf(earlier, before, picked), figuresOf(ensemble, conformer, picked)];
  const atoms = comparedAtoms(molecule);
  return (
    <>
      <table className="conformers-comparison">
        <thead>
          <tr>
            <td />
            <th scope="col">
              <Select
                aria-label="Earlier state"
                value={stageId}
                onChange={setWanted}
                options={choices.map((id) => ({ value: id, label: `Before ${id}` }))}
              />
            </th>
            <th scope="col">After {ensemble.stageId}</th>
          </tr>
        </thead>
        {before && then && (
          <tbody>
            <tr>
              <th scope="row">Geometry</th>
              <td colSpan={2}>
                {hasMoved
                  ? `RMSD ${superposedRmsd(pickAtoms(before.coordinates, atoms), pickAtoms(conformer.coordinates, atoms)).toFixed(3)} Å, without H on carbon`
                  : 'Unchanged'}
              </td>
            </tr>
            {Object.entries(now).map(([name, value]) => (
              <tr key={name}>
                <th scope="row">{name}</th>
                <td className="truncate" title={then[name as keyof typeof then]}>
                  {then[name as keyof typeof then]}
                </td>
                <td className="truncate" title={value}>
                  {value}
                </td>
              </tr>
            ))}
          </tbody>
        )}
      </table>
      {answer.loading && <Loading label="Reading the earlier state…" />}
    </>
  );
}

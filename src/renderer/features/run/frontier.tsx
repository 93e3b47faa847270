import { SearchX, TriangleAlert } from 'lucide-react';
import { useMemo } from 'react';
import type { FrontierRow, RunOverview, SystemsShown } from '../../../shared/ipc/run.ts';
import type { FrontierCell, StageSummary } from '../../../shared/model/records.ts';
import type { Stage } from '../../../shared/model/workflow.ts';
import { call } from '../../client/client.ts';
import { useDebounced } from '../../client/hooks.ts';
import { Button } from '../../ui/button.tsx';
import { type Column, DataTable } from '../../ui/data-table.tsx';
import { SearchInput, Segmented } from '../../ui/fields.tsx';
import { countOf, formatCount } from '../../ui/format.ts';
import { Toolbar } from '../../ui/layout.tsx';
import { usePagedRows } from '../../ui/paged-rows.ts';
import { EmptyState } from '../../ui/status.tsx';
import { StateMark } from './state-mark.tsx';
import { inWords, jobCount } from './wording.ts';

export interface FrontierFilter {
  show: SystemsShown;
  search: string;
}

export const noFilter: FrontierFilter = { show: 'all', search: '' };

interface FrontierProps {
  run: string;
  overview: RunOverview;
  revision: string;
  filter: FrontierFilter;
  onFilter(filter: FrontierFilter): void;
  /** `position` is the system's place in the unfiltered table. */
  selected?: { systemId: string; stageId: string; position: number };
  onSelect(systemId: string, stageId: string | undefined): void;
}

const shownOptions = [
  { value: 'all', label: 'All' },
  { value: 'running', label: 'Running' },
  { value: 'pending', label: 'Pending' },
  { value: 'done', label: 'Done' },
  { value: 'troubled', label: 'With failures' },
] as const;

function describeCell(
  { state, missing, jobs, conformers, queueState }: FrontierCell,
  row: FrontierRow,
): string {
  const [finished, all] = [jobs.done + jobs.failed, jobCount(jobs)];
  const progress = all > 1 ? ` ${finished}/${all}` : '';
  if (state === 'blocked') return `needs ${missing[0]}${missing.length > 1 ? ` +${missing.length - 1}` : ''}`;
  if (state === 'ready') return `ready${progress}`;
  if (state === 'running') return `${queueState ?? 'running'}${progress}`;
  if (state === 'failed') return inWords(row.failure?.reason ?? 'failed');
  return countOf(conformers ?? 0, 'conformer');
}

function Cell({ row, stage, selected }: { row: FrontierRow; stage: number; selected: boolean }) {
  const cell = row.cells[stage];
  // Just after a change of the workflow, a row read before it has fewer cells.
  if (!cell) return null;
  const text = describeCell(cell, row);
  const detail =
    cell.state === 'blocked'
      ? `Needs ${cell.missing.join(' and ')}`
      : cell.state === 'failed'
        ? row.failure?.message
        : undefined;
  const lost =
    cell.state !== 'failed' && cell.jobs.failed > 0 ? `${countOf(cell.jobs.failed, 'job')} failed` : '';
  return (
    <span
      className="run-cell"
      data-state={cell.state}
      data-selected={selected || undefined}
      title={detail ?? [text, lost].filter(Boolean).join('; ')}
    >
      <StateMark state={cell.state} queued={cell.queueState !== undefined} />
      <span className="truncate grow">{text}</span>
      {lost && <TriangleAlert role="img" aria-label={lost} />}
    </span>
  );
}

function StageHeading({ stage, summary: { systems } }: { stage: Stage; summary: StageSummary }) {
  return (
    <span className="run-stage">
      <strong className="truncate">{stage.id}</strong>
      <span className="truncate">{stage.level || inWords(stage.operation)}</span>
      <span className="run-stage-bar">
        {(['done', 'failed', 'running'] as const).map((state) => (
          <span key={state} data-state={state} style={{ flexGrow: systems[state] }} />
        ))}
        <span style={{ flexGrow: systems.ready + systems.blocked }} />
      </span>
    </span>
  );
}

const countsInWords = ({ systems }: StageSummary) =>
  Object.entries(systems)
    .filter(([, count]) => count > 0)
    .map(([state, count]) => `${formatCount(count)} ${state}`)
    .join(', ');

/** Systems by stages. */
export function Frontier({ run, overview, revision, filter, onFilter, selected, onSelect }: FrontierProps) {
  const query = { run, show: filter.show, search: useDebounced(filter.search, 150) };
  const rows = usePagedRows((page) => call('run.frontier', { ...query, ...page }), query, revision);
  const { plan, summary } = overview;
  const [systemId, stageId] = [selected?.systemId, selected?.stageId];

  const columns = useMemo(
    (): Column<FrontierRow>[] => [
      {
        id: 'system',
        header: 'System',
        width: plan.stages.length > 4 ? 140 : 200,
        pinned: true,
        cell: (row) => (
          <span className="truncate" title={`${row.systemId}\n${row.smiles}`}>
            {row.systemId}
          </span>
        ),
      },
      ...plan.stages.map((stage, index) => ({
        id: String(index),
        header: <StageHeading stage={stage} summary={summary.stages[index]} />,
        title: `${stage.backend} ${stage.operation}${stage.level && ` (${stage.level})`}\n${countsInWords(summary.stages[index])}`,
        width: 130,
        grow: true,
        cell: (row: FrontierRow) => (
          <Cell row={row} stage={index} selected={row.systemId === systemId && stage.id === stageId} />
        ),
      })),
    ],
    [plan, summary, systemId, stageId],
  );

  const isFiltered = query.show !== 'all' || query.search !== '';
  const select = (row: FrontierRow, _: number, column: string) =>
    onSelect(row.systemId, plan.stages[Number(column)]?.id);
  return (
    <div className="run-frontier">
      <Toolbar>
        <Segmented
          label="Systems shown"
          options={shownOptions}
          value={filter.show}
          onChange={(show) => onFilter({ ...filter, show })}
        />
        <SearchInput
          label="Find a system"
          value={filter.search}
          onChange={(search) => onFilter({ ...filter, search })}
        />
        <span className="grow" />
        {rows.total !== undefined && <span className="muted numeric">{countOf(rows.total, 'system')}</span>}
      </Toolbar>
      <DataTable
        label="Frontier"
        columns={columns}
        rows={rows}
        headerHeight={56}
        selectedIndex={isFiltered ? undefined : selected?.position}
        onSelect={select}
        onActivate={select}
        empty={
          <EmptyState
            icon={SearchX}
            title="No system matches"
            actions={<Button onClick={() => onFilter(noFilter)}>Show all systems</Button>}
          />
        }
      />
    </div>
  );
}

import { Atom, X } from 'lucide-react';
import { useMemo, useState } from 'react';
import type { CellView } from '../../../shared/ipc/run.ts';
import { type Focus, navigate } from '../../app/navigation.ts';
import { Button, IconButton } from '../../ui/button.tsx';
import { type Column, DataTable } from '../../ui/data-table.tsx';
import { rowsOf } from '../../ui/paged-rows.ts';
import { Badge, Banner, EmptyState } from '../../ui/status.tsx';
import { JobDetails } from './job-details.tsx';
import { FakeBadge, StateMark } from './state-mark.tsx';
import { inWords } from './wording.ts';

type Job = CellView['jobs'][number];

const JOB_ROW_HEIGHT = 26;
const MOST_JOBS_IN_VIEW = 4.5;

const jobColumns: Column<Job>[] = [
  { id: 'conformer', header: 'Job for', width: 100, cell: (job) => job.conformerId ?? 'the system' },
  {
    id: 'status',
    header: 'Status',
    width: 200,
    grow: true,
    cell: ({ status, failure, attention }) => (
      <>
        <span aria-hidden className="row">
          <StateMark state={status} />
        </span>
        <span className="truncate">{failure ? `failed: ${inWords(failure.reason)}` : status}</span>
        {attention && !failure && (
          <Badge tone={attention === 'repaired' ? 'accent' : 'warning'}>{attention}</Badge>
        )}
      </>
    ),
  },
];

function NoJobs({ view: { cell, system } }: { view: CellView }) {
  if (cell.state === 'blocked') {
    return (
      <EmptyState title={`Blocked: it needs ${cell.missing.join(' and ')}`}>
        {system.status === 'failed'
          ? 'The system failed at an earlier stage. Choose that cell to see why.'
          : 'Its jobs are listed once the earlier stages are through.'}
      </EmptyState>
    );
  }
  if (cell.state !== 'failed')
    return <EmptyState title="Ready">Its jobs are listed when the runner comes to this system.</EmptyState>;
  return (
    <EmptyState title="No job was started">
      Correct the row in Systems, then choose “Run the draft into this run”.
    </EmptyState>
  );
}

interface CellPaneProps {
  run: string;
  view: CellView;
  focus: Focus;
  fakeStageIds: readonly string[];
  revision: string;
  onFocus(focus: Focus): void;
}

/** The jobs of one system at one stage. */
export function CellPane({ run, view, focus, fakeStageIds, revision, onFocus }: CellPaneProps) {
  const { system, stageId, cell, jobs } = view;
  const { systemId } = system;
  const rows = useMemo(() => rowsOf(jobs), [jobs]);
  // Once shown, a job stays, so that its log is not snatched away when another one starts.
  const [shownJobId, setShownJobId] = useState<string>();
  const job =
    jobs.find(({ jobId }) => jobId === focus.jobId) ??
    jobs.find(({ conformerId }) => conformerId === focus.conformerId) ??
    jobs.find(({ jobId }) => jobId === shownJobId) ??
    jobs.find(({ status }) => status === 'failed') ??
    jobs.find(({ status }) => status === 'running') ??
    jobs.at(0);
  if (job?.jobId !== shownJobId) setShownJobId(job?.jobId);
  // A link may name a job that has been superseded, which the cell does not list.
  const jobId = focus.jobId ?? job?.jobId;
  const failure =
    cell.state === 'failed' && system.failure?.message !== job?.failure?.message && system.failure;

  return (
    <>
      <div className="run-pane-head">
        <h2 className="truncate" title={system.smiles}>
          {systemId} <span className="muted">at</span> {stageId}
        </h2>
        {fakeStageIds.includes(stageId) && <FakeBadge />}
        <span className="grow" />
        {system.settledStages > 0 && (
          <Button
            size="small"
            icon={Atom}
            onClick={() =>
              navigate('conformers', { systemId, stageId, conformerId: job?.conformerId ?? undefined })
            }
          >
            Show in 3D
          </Button>
        )}
        <IconButton size="small" icon={X} label="Back to the overview" onClick={() => onFocus({})} />
      </div>
      {failure && <Banner tone="danger">{failure.message}</Banner>}
      {jobs.length > 1 && (
        <div
          className="run-jobs"
          style={{ height: JOB_ROW_HEIGHT * (1 + Math.min(jobs.length, MOST_JOBS_IN_VIEW)) + 1 }}
        >
          <DataTable
            key={`${systemId} ${stageId}`}
            label="Jobs"
            columns={jobColumns}
            rows={rows}
            rowHeight={JOB_ROW_HEIGHT}
            headerHeight={JOB_ROW_HEIGHT}
            selectedIndex={jobs.findIndex((other) => other.jobId === jobId)}
            onSelect={(chosen) => onFocus({ systemId, stageId, jobId: chosen.jobId })}
          />
        </div>
      )}
      {jobId ? (
        <JobDetails run={run} jobId={jobId} revision={revision} onFocus={onFocus} />
      ) : (
        <NoJobs view={view} />
      )}
    </>
  );
}

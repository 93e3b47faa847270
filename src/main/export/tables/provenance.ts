import type { AttemptRecord, JobRecord, SystemRecord } from '../../../shared/model/records.ts';
import { listAttempts } from '../../store/attempts.ts';
import { eachRemovedSystem } from '../../store/export-queries.ts';
import { listJobs } from '../../store/jobs.ts';
import type { RunView } from '../run-view.ts';
import { type Field, integer, number, type TableDefinition, tableOf, text, withAll } from './fields.ts';

interface Row {
  job: JobRecord;
  attempt: AttemptRecord;
  /** Absent for a superseded job, whose row may since have changed. */
  system?: SystemRecord;
}

const fields: Field<Row>[] = [
  text('job_id', 'The job.', ({ job }) => job.jobId),
  integer('attempt', 'From 1. The last attempt gave the job its result.', ({ attempt }) => attempt.attempt),
  text('stage_id', 'The stage.', ({ job }) => job.stageId),
  text('system_id', 'The system.', ({ job }) => job.systemId),
  text('conformer_id', 'Empty for a job on the whole system.', ({ job }) => job.conformerId),
  integer('charge', 'Total charge.', ({ system }) => system?.charge, { unit: 'e' }),
  integer('multiplicity', 'Spin multiplicity, 2S + 1.', ({ system }) => system?.multiplicity),
  text('backend', 'The backend.', ({ attempt }) => attempt.backend),
  text('operation', "The stage's operation, or that of a repair.", ({ attempt }) => attempt.operation),
  text(
    'program_version',
    'Of the program, or of Molsemble for an embedded job.',
    (row) => row.attempt.programVersion,
  ),
  text('settings', 'As JSON.', ({ attempt }) => JSON.stringify(attempt.settings)),
  text('fingerprint', "A hash of all that decides the job's result.", ({ job }) => job.fingerprint),
  text('status', '`done`, `failed`, `interrupted`, `running` or `reused`.', ({ attempt }) => attempt.status),
  text('repair', 'The remedy that led to this attempt.', ({ attempt }) => attempt.repair?.id),
  text('started_at', 'In UTC, as ISO 8601.', ({ attempt }) => attempt.startedAt),
  number('seconds', 'How long it ran.', ({ attempt }) => attempt.seconds, { unit: 's' }),
  text('reason', 'Why it failed, as a stable code.', ({ attempt }) => attempt.failure?.reason),
  text('message', 'Why it failed, in words.', ({ attempt }) => attempt.failure?.message),
  text(
    'note',
    "The backend's remark, such as the use of another force field.",
    ({ attempt }) => attempt.note,
  ),
  text('parent_jobs', 'The jobs whose products it took, separated by spaces.', ({ job }) =>
    job.parents.join(' '),
  ),
  text('files', 'Its kept files, relative to the run and separated by spaces.', ({ attempt }) =>
    attempt.artifacts.map(({ path }) => path).join(' '),
  ),
  text('reused_from_job', 'The job that did the work.', ({ attempt }) => attempt.reusedFrom?.jobId),
  text(
    'reused_from_run',
    'The id of its run, when that is another.',
    ({ attempt }) => attempt.reusedFrom?.runId,
  ),
  text('cluster', 'Empty for this machine.', ({ attempt }) => attempt.cluster),
  text('slurm_job_id', 'As Slurm knows it.', ({ attempt }) => attempt.slurmJobId),
  text('node', 'The machine that ran it.', ({ attempt }) => attempt.node),
  integer(
    'superseded',
    '1 where its row or stage has changed since, else 0.',
    ({ job }) => Number(job.superseded),
    {
      onlyIf: withAll,
    },
  ),
];

export const provenance: TableDefinition = {
  fixed: fields,
  open: (view) => tableOf(view, fields, () => eachAttempt(view)),
};

function* eachAttempt(view: RunView): Generator<Row> {
  const { store } = view;
  const later = new Set(view.plan.stages.slice(view.stages.length).map(({ id }) => id));
  const attemptsOf = (systemKey: number, system?: SystemRecord) =>
    listJobs(store, systemKey, { superseded: view.all })
      .filter(({ stageId }) => !later.has(stageId))
      .flatMap((job) =>
        listAttempts(store, job.key).map((attempt) => ({
          job,
          attempt,
          system: job.superseded ? undefined : system,
        })),
      );
  yield* view.walk((system) => attemptsOf(system.key, system));
  if (view.all) for (const { key } of eachRemovedSystem(store)) yield* attemptsOf(key);
}

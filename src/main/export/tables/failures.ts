import type { Failure } from '../../../shared/model/job.ts';
import type { SystemRecord } from '../../../shared/model/records.ts';
import { listLosses } from '../../store/export-queries.ts';
import { listJobs } from '../../store/jobs.ts';
import type { RunView } from '../run-view.ts';
import { type Field, systemId, type TableDefinition, tableOf, text } from './fields.ts';
import { failureOf } from './systems.ts';

interface Fault extends Failure {
  stageId?: string;
  conformerId?: string | null;
  jobId?: string;
}

type Row = Fault & { system: SystemRecord; status: string };

const fields: Field<Row>[] = [
  systemId,
  text('conformer_id', 'Empty where the whole system failed.', (row) => row.conformerId),
  text('stage_id', 'Empty for a row that could not be read.', (row) => row.stageId),
  text('reason', 'A stable code, such as `connectivity_changed`.', (row) => row.reason),
  text('message', 'The cause in words.', (row) => row.message),
  text('job_id', 'The job; see `provenance`.', (row) => row.jobId),
  text('system_status', 'A system goes on while it has a conformer left.', (row) => row.status),
];

export const failures: TableDefinition = {
  fixed: fields,
  open: (view) =>
    tableOf(view, fields, () =>
      view.walk((system) =>
        faultsOf(view, system).map((fault) => ({ ...fault, system, status: view.statusOf(system) })),
      ),
    ),
};

function faultsOf(view: RunView, system: SystemRecord): Fault[] {
  const { store, stages } = view;
  const jobs = Map.groupBy(listJobs(store, system.key), (job) => job.stageId);
  const rejected = listLosses(store, system.key, stages.length).filter(({ by }) => by === 'check');
  const faults: Fault[] = stages.flatMap(({ id }) => {
    const ofStage = jobs.get(id) ?? [];
    const jobIds = new Map(ofStage.map((job) => [job.conformerId, job.jobId]));
    return [
      ...ofStage.flatMap(({ failure, conformerId, jobId }) =>
        failure ? [{ ...failure, stageId: id, conformerId, jobId }] : [],
      ),
      ...rejected
        .filter(({ stageId }) => stageId === id)
        .map((loss) => ({ ...loss, jobId: jobIds.get(loss.conformerId) ?? jobIds.get(null) })),
    ];
  });
  const own = view.statusOf(system) === 'failed' ? failureOf(view, system) : undefined;
  return own && !faults.some(({ stageId }) => stageId === own.stageId) ? [...faults, own] : faults;
}

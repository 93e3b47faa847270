import type { Failure, JobStatus } from '../../shared/model/job.ts';
import type { JobRecord } from '../../shared/model/records.ts';
import type { Store } from './store.ts';
import { failureOf } from './systems.ts';

interface JobRow {
  key: number;
  job_id: string;
  system_id: string;
  stage: number | null;
  stage_id: string;
  conformer_id: string | null;
  fingerprint: string;
  parents: string;
  status: JobStatus;
  reason: string | null;
  message: string | null;
}

const selectJobs = `SELECT j.key, job_id, system_id, stage, stage_id, conformer_id, fingerprint, parents,
  j.status, j.reason, j.message FROM jobs j JOIN systems s ON s.key = j.system_key`;

const toRecord = (row: JobRow): JobRecord => ({
  key: row.key,
  jobId: row.job_id,
  systemId: row.system_id,
  stageId: row.stage_id,
  conformerId: row.conformer_id,
  fingerprint: row.fingerprint,
  status: row.status,
  superseded: row.stage === null,
  parents: JSON.parse(row.parents) as string[],
  failure: failureOf(row),
});

/** A system's jobs by stage and conformer. Superseded ones come last, when asked for. */
export function listJobs(
  store: Store,
  systemKey: number,
  { stageId, superseded = false }: { stageId?: string; superseded?: boolean } = {},
): JobRecord[] {
  return store
    .sql<JobRow>(
      `${selectJobs} WHERE system_key = ? AND stage_id = coalesce(?, stage_id) AND (stage IS NOT NULL OR ?)
       ORDER BY stage NULLS LAST, stage_id, length(conformer_id), conformer_id, job_id`,
    )
    .all(systemKey, stageId ?? null, Number(superseded))
    .map(toRecord);
}

export function findJob(store: Store, jobId: string): JobRecord | undefined {
  const row = store.sql<JobRow>(`${selectJobs} WHERE job_id = ?`).get(jobId);
  return row && toRecord(row);
}

/** A finished job of this fingerprint, superseded or not; the oldest, which did the work itself. */
export function findDoneJob(store: Store, fingerprint: string): JobRecord | undefined {
  const row = store
    .sql<JobRow>(`${selectJobs} WHERE fingerprint = ? AND j.status = 'done' ORDER BY j.key LIMIT 1`)
    .get(fingerprint);
  return row && toRecord(row);
}

export interface NewJob {
  jobId: string;
  systemKey: number;
  stage: number;
  stageId: string;
  conformerId: string | null;
  fingerprint: string;
  parents: string[];
}

/** Records a job, or makes a known one current again. Gives its key. */
export function enrolJob(store: Store, job: NewJob): number {
  const parents = JSON.stringify(job.parents);
  const known = store.sql<{ key: number }>('SELECT key FROM jobs WHERE job_id = ?').get(job.jobId);
  if (known) {
    store.sql('UPDATE jobs SET stage = ?, parents = ? WHERE key = ?').run(job.stage, parents, known.key);
    return known.key;
  }
  const { lastInsertRowid } = store
    .sql(
      `INSERT INTO jobs (job_id, system_key, stage, stage_id, conformer_id, fingerprint, parents, status)
       VALUES (?, ?, ?, ?, ?, ?, ?, 'ready')`,
    )
    .run(job.jobId, job.systemKey, job.stage, job.stageId, job.conformerId, job.fingerprint, parents);
  return Number(lastInsertRowid);
}

/** `nextStep` is the campaign's own note of how to go on; it is unchecked data when read back. */
export function readJobState(store: Store, key: number): { status: JobStatus; nextStep: unknown } {
  const row = store
    .sql<{ status: JobStatus; next_step: string | null }>('SELECT status, next_step FROM jobs WHERE key = ?')
    .get(key)!;
  return { status: row.status, nextStep: row.next_step === null ? undefined : JSON.parse(row.next_step) };
}

export type JobState =
  { status: 'done' } | { status: 'ready'; nextStep: unknown } | ({ status: 'failed' } & Failure);

export function setJobState(store: Store, key: number, state: JobState, addedSeconds = 0): void {
  const failure = state.status === 'failed' ? state : undefined;
  store
    .sql(
      'UPDATE jobs SET status = ?, next_step = ?, reason = ?, message = ?, seconds = seconds + ? WHERE key = ?',
    )
    .run(
      state.status,
      state.status === 'ready' && state.nextStep !== undefined ? JSON.stringify(state.nextStep) : null,
      failure?.reason ?? null,
      failure?.message ?? null,
      addedSeconds,
      key,
    );
}

/** The ids of a system's jobs that needed a remedy. */
export function listRepairedJobs(store: Store, systemKey: number): string[] {
  return store
    .sql<{ jobId: string }>(
      `SELECT DISTINCT job_id AS jobId FROM jobs j CROSS JOIN attempts a ON a.job_key = j.key
       WHERE system_key = ? AND repair IS NOT NULL`,
    )
    .all(systemKey)
    .map(({ jobId }) => jobId);
}

import type { AttemptStatus } from '../../shared/model/job.ts';
import type { ArtifactRecord, AttemptRecord } from '../../shared/model/records.ts';
import type { Settings } from '../../shared/model/setting.ts';
import type { Store } from './store.ts';
import { failureOf } from './systems.ts';

interface AttemptRow {
  attempt: number;
  status: AttemptStatus;
  backend: string;
  operation: string;
  settings: string;
  program_version: string;
  repair: string | null;
  repair_description: string | null;
  started_at: string;
  seconds: number | null;
  reason: string | null;
  message: string | null;
  note: string | null;
  reused_job_id: string | null;
  reused_run_id: string | null;
  folder: string | null;
  cluster: string | null;
  queue_state: string | null;
  node: string | null;
  slurm_job_id: string | null;
}

/** Oldest first. A reused attempt lists the files of the attempt that did the work. */
export function listAttempts(store: Store, jobKey: number): AttemptRecord[] {
  const artifacts = store.sql<ArtifactRecord>(
    'SELECT path, role, bytes, sha256 FROM artifacts WHERE job_key = ? AND attempt = ? ORDER BY path',
  );
  return store
    .sql<AttemptRow>(
      `SELECT a.*, t.text AS settings FROM attempts a JOIN texts t ON t.key = settings_key
       WHERE job_key = ? ORDER BY attempt`,
    )
    .all(jobKey)
    .map((row) => ({
      attempt: row.attempt,
      status: row.status,
      backend: row.backend,
      operation: row.operation,
      settings: JSON.parse(row.settings) as Settings,
      programVersion: row.program_version,
      repair: row.repair ? { id: row.repair, description: row.repair_description ?? '' } : undefined,
      startedAt: row.started_at,
      seconds: row.seconds,
      failure: failureOf(row),
      note: row.note,
      reusedFrom: row.reused_job_id
        ? { jobId: row.reused_job_id, runId: row.reused_run_id ?? undefined }
        : undefined,
      folder: row.folder,
      cluster: row.cluster,
      queueState: row.queue_state,
      node: row.node,
      slurmJobId: row.slurm_job_id,
      artifacts: artifacts.all(jobKey, row.attempt),
    }));
}

export function nextAttemptNumber(store: Store, jobKey: number): number {
  return store
    .sql<{ n: number }>('SELECT coalesce(max(attempt), 0) + 1 AS n FROM attempts WHERE job_key = ?')
    .get(jobKey)!.n;
}

export type NewAttempt = Pick<
  AttemptRecord,
  'attempt' | 'backend' | 'operation' | 'settings' | 'programVersion' | 'repair' | 'reusedFrom'
> & { folder?: string; cluster?: string | null; handover?: unknown };

export function beginAttempt(store: Store, jobKey: number, attempt: NewAttempt): void {
  store
    .sql(
      `INSERT INTO attempts (job_key, attempt, status, backend, operation, settings_key, program_version,
         repair, repair_description, started_at, reused_job_id, reused_run_id, folder, cluster, handover)
       VALUES (?, ?, 'running', ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
    )
    .run(
      jobKey,
      attempt.attempt,
      attempt.backend,
      attempt.operation,
      store.textKey(attempt.settings),
      attempt.programVersion,
      attempt.repair?.id ?? null,
      attempt.repair?.description ?? null,
      new Date().toISOString(),
      attempt.reusedFrom?.jobId ?? null,
      attempt.reusedFrom?.runId ?? null,
      attempt.folder ?? null,
      attempt.cluster ?? null,
      attempt.handover === undefined ? null : JSON.stringify(attempt.handover),
    );
  store.sql(`UPDATE jobs SET status = 'running' WHERE key = ?`).run(jobKey);
}

export type AttemptEnd = Pick<AttemptRecord, 'status' | 'seconds' | 'failure'> &
  Partial<Pick<AttemptRecord, 'note' | 'node' | 'slurmJobId' | 'artifacts'>>;

export function endAttempt(store: Store, jobKey: number, attempt: number, end: AttemptEnd): void {
  store
    .sql(
      `UPDATE attempts SET status = ?, seconds = ?, reason = ?, message = ?, note = ?, node = ?,
         slurm_job_id = ?, queue_state = NULL, handover = NULL WHERE job_key = ? AND attempt = ?`,
    )
    .run(
      end.status,
      end.seconds === null ? null : Math.round(end.seconds * 1000) / 1000,
      end.failure?.reason ?? null,
      end.failure?.message ?? null,
      end.note ?? null,
      end.node ?? null,
      end.slurmJobId ?? null,
      jobKey,
      attempt,
    );
  for (const { path, role, bytes, sha256 } of end.artifacts ?? []) {
    store
      .sql('INSERT INTO artifacts VALUES (?, ?, ?, ?, ?, ?)')
      .run(jobKey, attempt, path, role, bytes, sha256);
  }
}

export function setQueueState(store: Store, jobKey: number, attempt: number, state: string): void {
  store
    .sql(`UPDATE attempts SET queue_state = ? WHERE job_key = ? AND attempt = ? AND status = 'running'`)
    .run(state || null, jobKey, attempt);
}

export interface UnfinishedAttempt {
  jobKey: number;
  jobId: string;
  fingerprint: string;
  attempt: number;
  cluster: string | null;
  isSuperseded: 0 | 1;
  /** The job's `nextStep`, as JSON. */
  step: string | null;
  /** JSON. Null for an embedded attempt, which died with its runner. */
  handover: string | null;
}

/** What the last runner left in flight. */
export function listUnfinishedAttempts(store: Store): UnfinishedAttempt[] {
  return store
    .sql<UnfinishedAttempt>(
      `SELECT job_key AS jobKey, job_id AS jobId, fingerprint, attempt, cluster, next_step AS step, handover,
         stage IS NULL AS isSuperseded
       FROM jobs j CROSS JOIN attempts a ON a.job_key = j.key WHERE j.status = 'running' AND a.status = 'running'`,
    )
    .all();
}

/** Of the attempt that gave the job its result. */
export function programVersionOf(store: Store, jobKey: number): string {
  return store
    .sql<{ version: string }>(
      'SELECT program_version AS version FROM attempts WHERE job_key = ? ORDER BY attempt DESC LIMIT 1',
    )
    .get(jobKey)!.version;
}

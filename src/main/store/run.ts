import type { RunRecord } from '../../shared/model/records.ts';
import type { Plan } from '../../shared/model/workflow.ts';
import type { Store } from './store.ts';

interface RunRow {
  run_id: string;
  created_at: string;
  workflow_text: string;
  plan: string;
  user_columns: string;
  cluster: string | null;
}

export function readRun(store: Store): RunRecord {
  const row = store.sql<RunRow>('SELECT * FROM run').get()!;
  return {
    runId: row.run_id,
    createdAt: row.created_at,
    workflowText: row.workflow_text,
    plan: JSON.parse(row.plan) as Plan,
    userColumns: JSON.parse(row.user_columns) as string[],
    cluster: row.cluster,
  };
}

/** One digest per stage, of all that decides its work. Undefined before the run is first defined. */
export function readStageDigests(store: Store): string[] | undefined {
  const row = store.sql<{ stage_digests: string }>('SELECT stage_digests FROM run').get();
  return row && (JSON.parse(row.stage_digests) as string[]);
}

export function saveRun(store: Store, run: Omit<RunRecord, 'createdAt'> & { stageDigests: string[] }): void {
  store
    .sql(
      `INSERT INTO run (id, run_id, created_at, workflow_text, plan, stage_digests, user_columns, cluster)
       VALUES (1, ?, ?, ?, ?, ?, ?, ?)
       ON CONFLICT DO UPDATE SET workflow_text = excluded.workflow_text, plan = excluded.plan,
         stage_digests = excluded.stage_digests, user_columns = excluded.user_columns,
         cluster = excluded.cluster, paused_because = NULL,
         snapshot_current = snapshot_current AND plan = excluded.plan AND paused_because IS NULL
           AND workflow_text = excluded.workflow_text AND user_columns = excluded.user_columns`,
    )
    .run(
      run.runId,
      new Date().toISOString(),
      run.workflowText,
      JSON.stringify(run.plan),
      JSON.stringify(run.stageDigests),
      JSON.stringify(run.userColumns),
      run.cluster,
    );
}

export function recordPause(store: Store, because: string): void {
  store.sql('UPDATE run SET paused_because = ?').run(because);
}

export function markSnapshot(store: Store, state: 'current' | 'stale'): void {
  store.sql('UPDATE run SET snapshot_current = ?').run(Number(state === 'current'));
}

export const isSnapshotCurrent = (store: Store): boolean =>
  store.sql('SELECT 1 FROM run WHERE snapshot_current').get() !== undefined;

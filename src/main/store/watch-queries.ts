import type { Store } from './store.ts';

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

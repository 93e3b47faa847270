import type { ConformerRecord, PropertyNames } from '../../shared/model/records.ts';
import { markSnapshot } from './run.ts';
import type { Store } from './store.ts';

// A system's way through the stages: forward when a stage settles, back when its inputs change.

export interface Settlement {
  stage: number;
  /** The conformers that the stage made, if it is a conformer generation. */
  created: string[];
  dropped: Required<ConformerRecord>[];
  /** How many are left. With none, the system stays at this stage. */
  conformers: number;
  names: PropertyNames;
}

export function settleStage(store: Store, systemKey: number, settlement: Settlement): void {
  const { stage, created, dropped, conformers, names } = settlement;
  for (const [index, conformerId] of created.entries()) {
    store
      .sql('INSERT INTO conformers (system_key, number, conformer_id) VALUES (?, ?, ?)')
      .run(systemKey, index + 1, conformerId);
  }
  for (const { conformerId, dropped: drop } of dropped) {
    store
      .sql(
        `UPDATE conformers SET dropped_stage = ?, dropped_at = ?, dropped_by = ?, reason = ?, message = ?
         WHERE system_key = ? AND conformer_id = ?`,
      )
      .run(stage, drop.stageId, drop.by, drop.reason, drop.message, systemKey, conformerId);
  }
  if (conformers === 0) return;
  store
    .sql('INSERT INTO settled_stages VALUES (?, ?, ?, ?)')
    .run(systemKey, stage, conformers, store.textKey(names));
  store.sql('UPDATE systems SET settled_stages = ? WHERE key = ?').run(stage + 1, systemKey);
}

/** Takes a system back to before a stage. Its jobs from there on stay, superseded until asked for again. */
export function rewindSystem(store: Store, systemKey: number, stage: number): void {
  const run = (query: string) => store.sql(query).run({ systemKey, stage });
  const laterJobs = 'system_key = :systemKey AND stage >= :stage';
  run(`DELETE FROM validations WHERE of_ensemble AND job_key IN (SELECT key FROM jobs WHERE ${laterJobs})`);
  run(`UPDATE jobs SET stage = NULL WHERE ${laterJobs}`);
  run('DELETE FROM settled_stages WHERE system_key = :systemKey AND stage >= :stage');
  run('DELETE FROM conformers WHERE system_key = :systemKey AND :stage = 0');
  run(`UPDATE conformers SET dropped_stage = NULL, dropped_at = NULL, dropped_by = NULL, reason = NULL,
         message = NULL WHERE system_key = :systemKey AND dropped_stage >= :stage`);
  run(`UPDATE systems SET settled_stages = :stage, status = 'pending', reason = NULL, message = NULL
       WHERE key = :systemKey AND settled_stages >= :stage AND invalid IS NULL`);
}

/** Takes every system that has reached a stage back to before it. */
export function rewindAll(store: Store, stage: number, stageCount: number): void {
  const reached = store
    .sql<{ key: number }>('SELECT key FROM systems WHERE position IS NOT NULL AND settled_stages >= ?')
    .all(stage);
  for (const { key } of reached) rewindSystem(store, key, stage);
  store
    .sql(`UPDATE systems SET status = 'done' WHERE status = 'pending' AND settled_stages = ?`)
    .run(stageCount);
}

/** For a row whose molecule changed: also clears a verdict that the row itself was invalid. */
export function restartSystem(store: Store, systemKey: number): void {
  rewindSystem(store, systemKey, 0);
  store
    .sql(
      `UPDATE systems SET settled_stages = 0, status = iif(invalid IS NULL, 'pending', 'failed'),
         reason = iif(invalid IS NULL, NULL, 'invalid_input'), message = invalid WHERE key = ?`,
    )
    .run(systemKey);
}

/** Makes jobs ready again, from their first step, and takes their systems back to them. */
export function reopenJobs(store: Store, jobKeys: readonly number[]): void {
  const places = jobKeys.map((key) => {
    store.sql('DELETE FROM products WHERE job_key = ?').run(key);
    store.sql('DELETE FROM validations WHERE job_key = ?').run(key);
    return store
      .sql<{ system_key: number; stage: number | null }>(
        `UPDATE jobs SET status = 'ready', next_step = NULL, reason = NULL, message = NULL
         WHERE key = ? RETURNING system_key, stage`,
      )
      .get(key)!;
  });
  if (jobKeys.length > 0) markSnapshot(store, 'stale');
  for (const { system_key, stage } of places) if (stage !== null) rewindSystem(store, system_key, stage);
}

/** The current failed jobs, of all stages or of one. */
export function failedJobKeys(store: Store, stageId?: string): number[] {
  return store
    .sql<{ key: number }>(
      `SELECT key FROM jobs WHERE status = 'failed' AND stage IS NOT NULL AND stage_id = coalesce(?, stage_id)`,
    )
    .all(stageId ?? null)
    .map(({ key }) => key);
}

/** The first stage that some system has yet to pass. */
export function earliestUnsettledStage(store: Store, { failedToo }: { failedToo: boolean }): number | null {
  return store
    .sql<{ stage: number | null }>(
      `SELECT min(settled_stages) AS stage FROM systems
       WHERE position IS NOT NULL AND invalid IS NULL AND (status = 'pending' OR status = 'failed' AND ?)`,
    )
    .get(Number(failedToo))!.stage;
}

/** Systems that failed outside any job. */
export function reopenBrokenSystems(store: Store): void {
  const { changes } = store
    .sql(
      `UPDATE systems SET status = 'pending', reason = NULL, message = NULL WHERE reason = 'internal_error'`,
    )
    .run();
  if (changes > 0) markSnapshot(store, 'stale');
}

/** After an edit of a stage, its own cores, memory and time limit count again, not those that a repair chose. */
export function forgetRepairedResources(store: Store, stageId: string): void {
  store
    .sql(
      `UPDATE jobs SET next_step = json_remove(next_step, '$.resources') WHERE stage_id = ? AND next_step NOT NULL`,
    )
    .run(stageId);
}

import type { ConformerRecord } from '../../shared/model/records.ts';
import type { Store } from './store.ts';

/** The user's own cells of every row, a few at a time, holding no lock in between. */
export function* eachUserRow(store: Store): Generator<string[]> {
  const page = store.sql<{ position: number; cells: string }>(
    'SELECT position, user_values AS cells FROM systems WHERE position > ? ORDER BY position LIMIT 1000',
  );
  for (let rows = page.all(-1); rows.length > 0; rows = page.all(rows.at(-1)!.position)) {
    for (const { cells } of rows) yield JSON.parse(cells) as string[];
  }
}

interface RemovedSystem {
  key: number;
  systemId: string;
}

/** The systems that have left the table, whose jobs stay on record. */
export function* eachRemovedSystem(store: Store): Generator<RemovedSystem> {
  const page = store.sql<RemovedSystem>(
    'SELECT key, system_id AS systemId FROM systems WHERE position IS NULL AND key > ? ORDER BY key LIMIT 200',
  );
  for (let rows = page.all(-1); rows.length > 0; rows = page.all(rows.at(-1)!.key)) yield* rows;
}

export type Loss = NonNullable<ConformerRecord['dropped']> & { conformerId: string };

/** The conformers that a system lost to failed jobs or checks in its first stages. */
export function listLosses(store: Store, systemKey: number, stageCount: number): Loss[] {
  return store
    .sql<Loss>(
      `SELECT conformer_id AS conformerId, dropped_at AS stageId, dropped_by AS "by", reason, message
       FROM conformers WHERE system_key = ? AND dropped_stage < ? AND dropped_by != 'selection'
       ORDER BY dropped_stage, number`,
    )
    .all(systemKey, stageCount);
}

interface Warning {
  stageId: string;
  reason: string;
  message: string;
}

/** In an order that does not depend on when the jobs ended. */
export function listWarnings(store: Store, systemKey: number, stageCount: number): Warning[] {
  return store
    .sql<Warning>(
      `SELECT stage_id AS stageId, v.reason, v.message FROM jobs j CROSS JOIN validations v ON v.job_key = j.key
       WHERE system_key = ? AND stage < ? AND verdict = 'warning'
       ORDER BY stage, v.reason, length(v.conformer_id), v.conformer_id, v.message`,
    )
    .all(systemKey, stageCount);
}

/** For one pass over a run, in which few pages are read twice. */
export function shrinkPageCache(store: Store): void {
  store.sql('PRAGMA cache_size = -2000').run();
}

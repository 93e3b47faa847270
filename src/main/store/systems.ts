import type { Failure, SystemStatus } from '../../shared/model/job.ts';
import type { Molecule } from '../../shared/model/molecule.ts';
import type { SystemRecord } from '../../shared/model/records.ts';
import type { GivenStructure, InputColumn, System } from '../../shared/model/system.ts';
import type { Store } from './store.ts';

interface SystemRow {
  key: number;
  system_id: string;
  entry_id: string;
  position: number;
  smiles: string;
  charge: number | null;
  multiplicity: number | null;
  inferred: string;
  user_values: string;
  invalid: string | null;
  status: SystemStatus;
  settled_stages: number;
  reason: string | null;
  message: string | null;
}

export const failureOf = (row: { reason: string | null; message: string | null }): Failure | undefined =>
  row.reason === null ? undefined : { reason: row.reason, message: row.message ?? '' };

const toRecord = (row: SystemRow): SystemRecord => ({
  key: row.key,
  position: row.position,
  entryId: row.entry_id,
  systemId: row.system_id,
  smiles: row.smiles,
  charge: row.charge,
  multiplicity: row.multiplicity,
  inferred: JSON.parse(row.inferred) as InputColumn[],
  userValues: JSON.parse(row.user_values) as string[],
  invalid: row.invalid ?? undefined,
  status: row.status,
  settledStages: row.settled_stages,
  failure: failureOf(row),
});

export interface SystemFilter {
  /** `running` and `troubled` (failed, or with a failed job) cut across the three statuses. */
  show?: SystemStatus | 'running' | 'troubled';
  /** Part of an id or a SMILES, in any letter case. */
  search?: string;
}

function conditionFor({ show, search }: SystemFilter): { where: string; values: string[] } {
  const hasJob = (status: string) =>
    `key IN (SELECT system_key FROM jobs WHERE status = '${status}' AND stage IS NOT NULL)`;
  const conditions = ['position IS NOT NULL'];
  const values: string[] = [];
  if (show === 'running') conditions.push(hasJob('running'));
  else if (show === 'troubled') conditions.push(`(status = 'failed' OR ${hasJob('failed')})`);
  else if (show) {
    conditions.push('status = ?');
    values.push(show);
  }
  if (search) {
    conditions.push(`instr(lower(system_id || ' ' || entry_id || ' ' || smiles), lower(?))`);
    values.push(search);
  }
  return { where: conditions.join(' AND '), values };
}

export function countSystems(store: Store, filter: SystemFilter = {}): number {
  const { where, values } = conditionFor(filter);
  return store.sql<{ n: number }>(`SELECT count(*) AS n FROM systems WHERE ${where}`).get(...values)!.n;
}

/** A page, in the order of the input table. */
export function listSystems(
  store: Store,
  page: SystemFilter & { offset: number; limit: number },
): SystemRecord[] {
  const { where, values } = conditionFor(page);
  return store
    .sql<SystemRow>(`SELECT * FROM systems WHERE ${where} ORDER BY position LIMIT ? OFFSET ?`)
    .all(...values, page.limit, page.offset)
    .map(toRecord);
}

/** All of them in order, a few at a time, holding no lock in between. */
export function* eachSystem(store: Store, filter: SystemFilter = {}): Generator<SystemRecord> {
  const { where, values } = conditionFor(filter);
  const query = `SELECT * FROM systems WHERE ${where} AND position > ? ORDER BY position LIMIT 200`;
  for (let after = -1; ;) {
    const rows = store.sql<SystemRow>(query).all(...values, after);
    if (rows.length === 0) return;
    yield* rows.map(toRecord);
    after = rows.at(-1)!.position;
  }
}

export function findSystem(store: Store, systemId: string): SystemRecord | undefined {
  const row = store
    .sql<SystemRow>('SELECT * FROM systems WHERE system_id = ? AND position IS NOT NULL')
    .get(systemId);
  return row && toRecord(row);
}

/** Undefined until the campaign has reached the system. */
export function readMolecule(store: Store, systemKey: number): Molecule | undefined {
  const row = store
    .sql<{ molecule: string | null }>('SELECT molecule FROM molecules WHERE system_key = ?')
    .get(systemKey);
  return row?.molecule ? (JSON.parse(row.molecule) as Molecule) : undefined;
}

export function readStructure(store: Store, systemKey: number): GivenStructure | undefined {
  const row = store
    .sql<{ structure: string | null }>('SELECT structure FROM molecules WHERE system_key = ?')
    .get(systemKey);
  return row?.structure ? (JSON.parse(row.structure) as GivenStructure) : undefined;
}

export function saveMolecule(store: Store, systemKey: number, molecule: Molecule): void {
  store
    .sql('UPDATE molecules SET molecule = ? WHERE system_key = ?')
    .run(JSON.stringify(molecule), systemKey);
}

export function setSystemStatus(store: Store, key: number, status: SystemStatus, failure?: Failure): void {
  store
    .sql('UPDATE systems SET status = ?, reason = ?, message = ? WHERE key = ?')
    .run(status, failure?.reason ?? null, failure?.message ?? null, key);
}

/** By system id, the key and digest of each row in the table. */
export function readSystemDigests(store: Store): Map<string, { key: number; digest: string }> {
  const rows = store
    .sql<{ system_id: string; key: number; digest: string }>(
      'SELECT system_id, key, digest FROM systems WHERE position IS NOT NULL',
    )
    .all();
  return new Map(rows.map((row) => [row.system_id, row]));
}

/** Adds the row, or brings it up to date. Says whether anything differed. */
export function saveSystem(store: Store, system: System, position: number, digest: string): boolean {
  const columns = 'entry_id, position, smiles, charge, multiplicity, inferred, user_values, invalid, digest';
  const fresh = columns.replaceAll(/\w+/g, 'excluded.$&');
  const { changes } = store
    .sql(
      `INSERT INTO systems (system_id, ${columns}, status) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 'pending')
       ON CONFLICT DO UPDATE SET (${columns}) = (${fresh}) WHERE (${columns}) IS NOT (${fresh})`,
    )
    .run(
      system.systemId,
      system.entryId,
      position,
      system.smiles,
      system.charge,
      system.multiplicity,
      JSON.stringify(system.inferred),
      JSON.stringify(system.userValues),
      system.invalid ?? null,
      digest,
    );
  return changes > 0;
}

/** For a new or corrected row: its graph is perceived anew. Gives the system's key. */
export function resetMolecule(store: Store, system: System): number {
  return store
    .sql<{ system_key: number }>(
      `INSERT OR REPLACE INTO molecules (system_key, structure)
       SELECT key, ? FROM systems WHERE system_id = ? RETURNING system_key`,
    )
    .get(system.structure ? JSON.stringify(system.structure) : null, system.systemId)!.system_key;
}

export function removeSystem(store: Store, key: number): void {
  store.sql('UPDATE systems SET position = NULL WHERE key = ?').run(key);
}

import { UserError } from '../../shared/model/problem.ts';
import { measureFile, pathInRun } from './files.ts';
import { productChecksum } from './results.ts';
import { markSnapshot } from './run.ts';
import type { Store } from './store.ts';

export interface Damage {
  jobKey: number;
  jobId: string;
  systemId: string;
  stageId: string;
  conformerId: string | null;
  /** The artifact; absent when the stored result itself has changed. */
  path?: string;
  what: 'missing' | 'changed';
  /** False for a file of a failed or superseded attempt, on which no number in the tables rests. */
  backsResult: boolean;
}

export interface Verification {
  /** What SQLite finds wrong with the store. */
  storeFaults: string[];
  damage: Damage[];
  artifactsChecked: number;
}

type Place = Omit<Damage, 'what' | 'backsResult' | 'path'> & { backsResult: number };

const placeColumns = `j.key AS jobKey, job_id AS jobId, system_id AS systemId, stage_id AS stageId,
  j.conformer_id AS conformerId`;

export async function verifyRun(store: Store): Promise<Verification> {
  const storeFaults = store
    .sql<{ integrity_check: string }>('PRAGMA integrity_check(20)')
    .all()
    .map((row) => row.integrity_check)
    .filter((message) => message !== 'ok');
  if (storeFaults.length === 0 && store.sql('PRAGMA foreign_key_check').get()) {
    storeFaults.push('Some records refer to others that are gone.');
  }
  if (storeFaults.length > 0) return { storeFaults, damage: [], artifactsChecked: 0 };
  return { storeFaults, ...(await findDamage(store)) };
}

export async function findDamage(store: Store): Promise<Omit<Verification, 'storeFaults'>> {
  const damage: Damage[] = [];
  const { last } = store.sql<{ last: number }>('SELECT coalesce(max(key), 0) AS last FROM jobs').get()!;
  let artifactsChecked = 0;
  // In pages, so that a live runner is never kept waiting.
  for (let from = 0; from <= last; from += 500) {
    const products = store
      .sql<Place & { crc32: number | null; data: string; modes: Buffer | null }>(
        `SELECT ${placeColumns}, stage IS NOT NULL AS backsResult, crc32, data, modes
         FROM jobs j JOIN systems s ON s.key = system_key LEFT JOIN products ON job_key = j.key
         WHERE j.key >= ? AND j.key < ? AND j.status = 'done'`,
      )
      .all(from, from + 500);
    for (const { crc32, data, modes, ...place } of products) {
      if (crc32 !== null && crc32 === productChecksum(data, modes)) continue;
      if (damage.at(-1)?.jobKey === place.jobKey) continue;
      damage.push({
        ...place,
        what: crc32 === null ? 'missing' : 'changed',
        backsResult: place.backsResult === 1,
      });
    }
    const artifacts = store
      .sql<Place & { path: string; sha256: string }>(
        `SELECT ${placeColumns}, path, sha256, stage IS NOT NULL AND j.status = 'done'
           AND attempt = (SELECT max(attempt) FROM attempts WHERE job_key = j.key) AS backsResult
         FROM jobs j JOIN systems s ON s.key = system_key JOIN artifacts ON job_key = j.key
         WHERE j.key >= ? AND j.key < ?`,
      )
      .all(from, from + 500);
    for (const { sha256, ...place } of artifacts) {
      artifactsChecked += 1;
      const found = await hashOf(store, place.path);
      if (found === sha256) continue;
      damage.push({ ...place, what: found ? 'changed' : 'missing', backsResult: place.backsResult === 1 });
    }
  }
  return { damage, artifactsChecked };
}

async function hashOf(store: Store, path: string): Promise<string | undefined> {
  try {
    return (await measureFile(pathInRun(store.folder, path)))?.sha256;
  } catch (error) {
    // A link, a path that leads outside, or a file where a folder should be.
    if (error instanceof UserError || (error as NodeJS.ErrnoException).code === 'ENOTDIR') return undefined;
    throw error;
  }
}

/** Strikes the damaged files from the record. Gives the jobs whose result has lost its backing. */
export function forgetDamage(store: Store, damage: readonly Damage[]): number[] {
  const jobKeys = new Set<number>();
  for (const { jobKey, path } of damage) {
    const isLatest = store
      .sql(
        `SELECT 1 FROM artifacts JOIN jobs ON key = job_key WHERE job_key = :jobKey AND path = :path
         AND status = 'done' AND attempt = (SELECT max(attempt) FROM attempts WHERE job_key = :jobKey)`,
      )
      .get({ jobKey, path: path ?? null });
    if (isLatest || path === undefined) jobKeys.add(jobKey);
    store.sql('DELETE FROM artifacts WHERE job_key = ? AND path = ?').run(jobKey, path ?? null);
  }
  if (damage.length > 0) markSnapshot(store, 'stale');
  return [...jobKeys];
}

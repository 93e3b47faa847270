import { existsSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { LOCK_FILE, pathInRun } from './files.ts';

// An empty database, locked through SQLite: the system frees such a lock however its holder dies.

const isBusy = (error: unknown): boolean =>
  error instanceof Sqlite.SqliteError && error.code === 'SQLITE_BUSY';

/** Gives the function that lets go, or undefined when another runner holds the run. */
export function takeLock(folder: string): (() => void) | undefined {
  // The wait covers a reader that is just testing the lock.
  const lock = new Sqlite(pathInRun(folder, LOCK_FILE), { timeout: 1000 });
  try {
    lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    return () => lock.close();
  } catch (error) {
    lock.close();
    if (isBusy(error)) return undefined;
    throw error;
  }
}

export function isLocked(folder: string): boolean {
  const path = pathInRun(folder, LOCK_FILE);
  if (!existsSync(path)) return false;
  const lock = new Sqlite(path, { readonly: true, timeout: 0 });
  try {
    lock.pragma('schema_version');
    return false;
  } catch (error) {
    return isBusy(error);
  } finally {
    lock.close();
  }
}

import { existsSync, mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import Sqlite, { type Database } from 'better-sqlite3';
import { messageOf, UserError } from '../../shared/model/problem.ts';
import type { Holder } from '../../shared/model/records.ts';
import { DamagedStore, explainStorageFault } from './faults.ts';
import { isNetworkShare } from './file-system.ts';
import { LOCK_FILE, pathInRun, STORE_FILE } from './files.ts';
import { describeHolder, holderElsewhere, liveHolder } from './holder.ts';
import { takeLock } from './lock.ts';
import { APPLICATION_ID, FORMAT_VERSION, migrations } from './migrations.ts';
import { Store } from './store.ts';

/** What an otherwise empty folder may hold: our own first files, and those of file managers. */
const harmlessNames = new Set([
  LOCK_FILE,
  ...['', '-journal', '-wal', '-shm'].map((suffix) => STORE_FILE + suffix),
  '.DS_Store',
  'Thumbs.db',
  'desktop.ini',
]);

/** On a share or a stick, macOS keeps the attributes of NAME in ._NAME. */
const isHarmless = (name: string): boolean => harmlessNames.has(name.replace(/^\._/, ''));

/** Opens a run for reading, also while a runner holds it. Close it when done, or declare it with `using`. */
export function openRun(path: string): Store {
  const store = findRun(path);
  if (store) return store;
  throw new UserError(
    existsSync(path) ? `${path} holds no Molsemble run.` : `There is no folder ${path}.`,
    'Name the folder that was given as --out. If that command was cut short at its start, give it again.',
  );
}

/** Undefined where a new run may be made. Refuses a folder that holds anything else. Changes nothing. */
export function findRun(path: string): Store | undefined {
  const folder = resolve(path);
  if (!existsSync(folder)) return undefined;
  if (!statSync(folder).isDirectory()) {
    throw new UserError(`${path} is a file, but a run is a folder.`, 'Name a folder instead.');
  }
  const manifestVersion = manifestFormat(folder);
  refuseNewerFormat(folder, manifestVersion ?? 0);
  const store = existsSync(pathInRun(folder, STORE_FILE)) ? openReader(folder) : undefined;
  if (store) return store;
  if (manifestVersion !== undefined) throw new DamagedStore(folder, `${STORE_FILE} is missing or empty`);
  const foreign = readdirSync(folder).find((name) => !isHarmless(name));
  if (foreign !== undefined) throw notOurs(folder, foreign);
  return undefined;
}

/** Takes the run's lock, making or migrating the store as needed. */
export function openRunForWriting(path: string): Store {
  const folder = resolve(path);
  findRun(folder)?.close();
  let releaseLock: (() => void) | undefined;
  let database: Database | undefined;
  try {
    makeFolder(folder);
    releaseLock = takeLock(folder);
    if (!releaseLock) {
      using reader = findRun(folder);
      throw alreadyHeld(folder, reader && liveHolder(reader));
    }
    database = connect(folder);
    // WAL needs memory shared between all who open the file, which a share cannot give.
    database.pragma(`journal_mode = ${isNetworkShare(folder) ? 'DELETE' : 'WAL'}`);
    database.exec('PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA wal_autocheckpoint = 8000');
    database.pragma('cache_size = -32000');
    migrate(database);
    const [writer, release] = [database, releaseLock];
    const store = new Store(folder, writer, () => {
      leaveSingleFile(writer);
      release();
    });
    const holder = holderElsewhere(store);
    if (holder) throw alreadyHeld(folder, holder);
    return store;
  } catch (error) {
    database?.close();
    releaseLock?.();
    throw explainStorageFault(error, folder);
  }
}

/** Level by level, since Node's recursive form reports a read-only disk as a missing folder. */
function makeFolder(folder: string): void {
  if (existsSync(folder)) return;
  if (dirname(folder) !== folder) makeFolder(dirname(folder));
  try {
    mkdirSync(folder);
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (code === 'EEXIST') return;
    if (!['ENOENT', 'ENOTDIR', 'EINVAL', 'ENAMETOOLONG'].includes(code)) throw error;
    throw new UserError(
      `The folder ${folder} cannot be made (${messageOf(error)}).`,
      'Check that its drive is there, that no part of the path is a file, and that the disk allows its name.',
    );
  }
}

function connect(folder: string): Database {
  const database = new Sqlite(pathInRun(folder, STORE_FILE), { timeout: 60_000 });
  database.pragma('trusted_schema = OFF');
  return database;
}

function openReader(folder: string): Store | undefined {
  let database: Database | undefined;
  try {
    // Not opened read-only, since SQLite must be able to undo what a killed runner left half written.
    database = connect(folder);
    const version = formatOf(database);
    const isBlank = version === 0 && !database.prepare('SELECT 1 FROM sqlite_schema').get();
    if (!isBlank && database.pragma('application_id', { simple: true }) !== APPLICATION_ID) {
      throw notOurs(folder, STORE_FILE);
    }
    refuseNewerFormat(folder, version);
    if (!isBlank) migrate(database);
    if (isBlank || !database.prepare('SELECT 1 FROM run').get()) {
      database.close();
      return undefined;
    }
    database.pragma('query_only = ON');
    return new Store(folder, database);
  } catch (error) {
    database?.close();
    throw explainStorageFault(error, folder);
  }
}

const formatOf = (database: Database): number => database.pragma('user_version', { simple: true }) as number;

/** One transaction for all steps: a kill leaves the old format, whole. */
function migrate(database: Database): void {
  if (formatOf(database) === FORMAT_VERSION) return;
  database
    .transaction(() => {
      for (const step of migrations.slice(formatOf(database))) database.exec(step);
      database.exec(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${FORMAT_VERSION}`);
    })
    .immediate();
}

/** A store out of WAL mode can be zipped, or read from a read-only disk or a share. */
function leaveSingleFile(database: Database): void {
  try {
    database.pragma('busy_timeout = 0');
    database.pragma('journal_mode = DELETE');
  } catch {
    // A reader still has it open, or the disk is full. The store is whole either way.
  }
}

function manifestFormat(folder: string): number | undefined {
  const path = pathInRun(folder, 'run.json');
  try {
    const { format_version: version } = JSON.parse(readFileSync(path, 'utf8')) as Record<string, unknown>;
    return typeof version === 'number' ? version : undefined;
  } catch {
    // Only a snapshot: the store decides.
    return undefined;
  }
}

function refuseNewerFormat(folder: string, version: number): void {
  if (version <= FORMAT_VERSION) return;
  throw new UserError(
    `The run in ${folder} has format ${version}, from a newer Molsemble; this one reads up to format ${FORMAT_VERSION}.`,
    'Update Molsemble. The run was not touched.',
  );
}

const notOurs = (folder: string, name: string): UserError =>
  new UserError(
    `${folder} is not a Molsemble run, and holds other files, such as ${JSON.stringify(name)}.`,
    'Name an existing run, or for a new one a new or empty folder.',
  );

const alreadyHeld = (folder: string, holder: Holder | undefined): UserError =>
  new UserError(
    `The run in ${folder} is already being run by ${holder ? describeHolder(holder) : 'another runner'}.`,
    'Watch it with "molsemble status" or in the app, or stop that runner first.',
  );

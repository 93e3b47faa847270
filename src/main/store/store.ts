import type { Database, Statement } from 'better-sqlite3';

const COMMIT_INTERVAL_MS = 40;

/**
 * An open run. Writes are atomic one by one and reach the disk in groups, since a sync for each would
 * cap a campaign at a few hundred jobs a second.
 */
export class Store {
  readonly folder: string;
  /** Set once a write has failed. Earlier ones may have gone with it, so none may follow. */
  fault: unknown;
  readonly #database: Database;
  readonly #statements = new Map<string, Statement>();
  readonly #textKeys = new Map<string, number>();
  readonly #onClose: () => void;
  #awaitingCommit: (() => void)[] = [];
  #commitTimer: NodeJS.Timeout | undefined;

  constructor(folder: string, database: Database, onClose: () => void = () => {}) {
    this.folder = folder;
    this.#database = database;
    this.#onClose = onClose;
  }

  /** For the files of this folder only. */
  sql<Row = unknown>(query: string): Statement<unknown[], Row> {
    let statement = this.#statements.get(query);
    if (!statement) this.#statements.set(query, (statement = this.#database.prepare(query)));
    return statement as Statement<unknown[], Row>;
  }

  /** All of `change` happens or none of it. It is on disk after `commit`, which follows shortly by itself. */
  write<Result>(change: () => Result): Result {
    if (this.fault) throw this.fault;
    try {
      if (!this.#database.inTransaction) {
        this.sql('BEGIN IMMEDIATE').run();
        this.#commitTimer = setTimeout(() => this.#commitOrRemember(), COMMIT_INTERVAL_MS);
      }
      return change();
    } catch (error) {
      throw this.#fail(error);
    }
  }

  commit(): void {
    this.#commitOrRemember();
    if (this.fault) throw this.fault;
  }

  /** Waits for the commit that is due anyway. */
  async committed(): Promise<void> {
    if (this.#database.inTransaction)
      await new Promise<void>((resolve) => this.#awaitingCommit.push(resolve));
    if (this.fault) throw this.fault;
  }

  /** Several queries that see one state, although a runner is writing. Keep it short. */
  read<Result>(queries: () => Result): Result {
    return this.#database.inTransaction ? queries() : this.#database.transaction(queries)();
  }

  /** Changes whenever another connection has committed. Cheap enough to poll. */
  dataVersion(): number {
    return this.sql<{ data_version: number }>('PRAGMA data_version').get()!.data_version;
  }

  textKey(value: unknown): number {
    const text = JSON.stringify(value);
    let key = this.#textKeys.get(text);
    if (key === undefined) {
      this.sql('INSERT OR IGNORE INTO texts (text) VALUES (?)').run(text);
      key = this.sql<{ key: number }>('SELECT key FROM texts WHERE text = ?').get(text)!.key;
      this.#textKeys.set(text, key);
    }
    return key;
  }

  close(): void {
    if (!this.#database.open) return;
    this.#commitOrRemember();
    this.#onClose();
    this.#database.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #commitOrRemember(): void {
    clearTimeout(this.#commitTimer);
    try {
      if (this.#database.inTransaction) this.sql('COMMIT').run();
    } catch (error) {
      this.#fail(error);
    }
    for (const resolve of this.#awaitingCommit.splice(0)) resolve();
  }

  #fail(error: unknown): unknown {
    this.fault ??= error;
    if (this.#database.inTransaction) this.#database.exec('ROLLBACK');
    return error;
  }
}

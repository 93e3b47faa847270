import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { Arrangement, SnapshotProgress } from '../../../shared/ipc/results.ts';
import type { Cell, Column, TableChoice } from '../../../shared/model/exported-table.ts';
import { UserError } from '../../../shared/model/problem.ts';
import { readSummary } from '../../store/frontier.ts';
import { openRun } from '../../store/open.ts';
import { RowCache } from '../../store/row-cache.ts';
import { readRun } from '../../store/run.ts';
import type { Store } from '../../store/store.ts';
import type { RunView } from '../run-view.ts';
import { inBatches, repeatable, type Table } from '../table.ts';
import { openTable } from '../tables.ts';
import { arrange, type ColumnSource } from './arrange.ts';

const CELLS_PER_BATCH = 10_000;

/** Reading rests when nobody has asked for the table for this long. */
const ATTENTION_MS = 1500;

/** While rows arrive, arranging them again may take at most one part in this many of the time. */
const ARRANGING_SHARE = 5;

function stateOf(store: Store): string {
  const { plan, userColumns } = readRun(store);
  return JSON.stringify([plan, userColumns, readSummary(store, plan).stages]);
}

/** A table of a run, copied in the background so that it can be paged, sorted and plotted. */
export class Snapshot implements ColumnSource {
  readonly columns: Column[];
  readonly view: RunView;
  /** Settles when the last row has been read, or reading has ended for another cause. */
  readonly filled: Promise<void>;
  isComplete = false;
  readonly #cache = new RowCache();
  readonly #stateOnOpening: string;
  #fault: unknown;
  #users = 1;
  #wantedUntilMs = performance.now() + ATTENTION_MS;
  #arranged: { key: string; rowCount: number; rows: number[]; keepUntilMs: number } | undefined;

  static async open(folder: string, choice: TableChoice): Promise<Snapshot> {
    const store = openRun(folder);
    try {
      const state = stateOf(store);
      return new Snapshot(await openTable(store, choice), state);
    } catch (error) {
      store.close();
      throw error;
    }
  }

  private constructor(table: Table & { view: RunView }, state: string) {
    this.columns = table.columns;
    this.view = table.view;
    this.#stateOnOpening = state;
    this.filled = this.#fill(table);
  }

  get rowCount(): number {
    return this.#cache.rowCount;
  }

  progress(): SnapshotProgress {
    this.#checkSound();
    this.#wantedUntilMs = Math.max(this.#wantedUntilMs, performance.now() + ATTENTION_MS);
    const { rowCount, isComplete, view } = this;
    if (!isComplete) return { rowCount, fraction: Math.min(view.fractionWalked, 0.99), isOutdated: false };
    using store = openRun(view.store.folder);
    return { rowCount, fraction: 1, isOutdated: stateOf(store) !== this.#stateOnOpening };
  }

  async wholeTable(): Promise<void> {
    this.#wantedUntilMs = Infinity;
    await this.filled;
    this.#checkSound();
  }

  read(name: string): { column: Column; cells: Cell[] } {
    const index = this.#indexOf(name);
    return { column: this.columns[index], cells: this.#cache.column(index) };
  }

  shownRows(arrangement: Arrangement): number[] {
    this.#checkSound();
    const key = JSON.stringify(arrangement);
    const [last, startMs] = [this.#arranged, performance.now()];
    const isGoodEnough =
      last?.rowCount === this.rowCount || (!this.isComplete && startMs < (last?.keepUntilMs ?? 0));
    if (last?.key === key && isGoodEnough) return last.rows;
    const rows = arrange(this, arrangement);
    const keepUntilMs = startMs + ARRANGING_SHARE * (performance.now() - startMs);
    this.#arranged = { key, rowCount: this.rowCount, rows, keepUntilMs };
    return rows;
  }

  /** The given rows, with the named columns or all of them. */
  pick(rows: number[], names = this.columns.map(({ name }) => name)): Table {
    const indices = names.map((name) => this.#indexOf(name));
    const cellsOf = (row: number) => {
      this.#checkSound();
      const cells = this.#cache.row(row);
      return indices.map((index) => cells[index]);
    };
    return {
      columns: indices.map((index) => this.columns[index]),
      rows: repeatable(() => rows.values().map(cellsOf)),
    };
  }

  /** Keeps it open for one more user. Each disposes of it once. */
  share(): this {
    this.#users++;
    return this;
  }

  [Symbol.dispose](): void {
    if (--this.#users > 0) return;
    this.#fault ??= closedSnapshot();
    this.#cache.close();
  }

  async #fill(table: Table): Promise<void> {
    try {
      for (const batch of inBatches(table, CELLS_PER_BATCH)) {
        this.#cache.append(batch);
        await nextTurn();
        while (!this.#fault && performance.now() > this.#wantedUntilMs) await sleep(200);
        this.#checkSound();
      }
      this.isComplete = true;
    } catch (error) {
      this.#fault ??= error;
    } finally {
      this.view.store.close();
    }
  }

  #indexOf(name: string): number {
    const index = this.columns.findIndex((column) => column.name === name);
    if (index < 0) throw new UserError(`This table has no column "${name}".`, 'Choose another.');
    return index;
  }

  #checkSound(): void {
    if (this.#fault) throw this.#fault;
  }
}

export const closedSnapshot = (): UserError =>
  new UserError('This table was closed to make room for others.', 'Refresh it.');

import { setImmediate } from 'node:timers/promises';
import type { ColumnMapping } from '../../shared/model/table-columns.ts';
import { loadRdkit } from '../perception/rdkit.ts';
import { type AssembledRow, rowAssembler } from './assemble.ts';
import type { CheckedRow, ChemistryOptions } from './check-row.ts';
import { rowChecker } from './row-checker.ts';
import type { SourceRow, SourceTable } from './source-table.ts';

const SLICE_MS = 15;
const REPORT_EVERY_MS = 250;

/** Checks a table in the background, in slices between which the thread answers. After an edit, only ids are redone. */
export class BackgroundCheck {
  /** The latest verdict on each row. It may be that of an earlier pass while `isRunning`. */
  verdicts = new WeakMap<SourceRow, AssembledRow>();
  isRunning = false;
  finished: Promise<void> = Promise.resolve();
  private checked = new WeakMap<SourceRow, CheckedRow>();
  private pass = 0;
  private readonly onProgress: () => void;

  constructor(onProgress: () => void) {
    this.onProgress = onProgress;
  }

  /** Stops, and forgets all verdicts. */
  reset(): void {
    this.pass++;
    this.isRunning = false;
    this.checked = new WeakMap();
    this.verdicts = new WeakMap();
  }

  forget(row: SourceRow): void {
    this.checked.delete(row);
  }

  start(table: SourceTable, mapping: ColumnMapping, options: ChemistryOptions): void {
    this.isRunning = true;
    this.finished = this.run(++this.pass, table, mapping, options);
  }

  private async run(pass: number, table: SourceTable, mapping: ColumnMapping, options: ChemistryOptions) {
    const { checked, verdicts } = this;
    await setImmediate();
    const check = rowChecker(await loadRdkit(), table, mapping, options);
    const assemble = rowAssembler(table, mapping);
    let sliceStart = performance.now();
    let lastReport = sliceStart - REPORT_EVERY_MS / 2;
    for (const [index, row] of table.rows.entries()) {
      const result = checked.get(row) ?? (await check(row));
      if (pass !== this.pass) return;
      checked.set(row, result);
      verdicts.set(row, assemble(index, result));
      if (performance.now() - sliceStart < SLICE_MS) continue;
      if (sliceStart - lastReport > REPORT_EVERY_MS) {
        lastReport = sliceStart;
        this.onProgress();
      }
      await setImmediate();
      sliceStart = performance.now();
    }
    if (pass !== this.pass) return;
    this.isRunning = false;
    this.onProgress();
  }
}

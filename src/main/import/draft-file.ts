import { mkdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { messageOf, type Problem } from '../../shared/model/problem.ts';
import { replaceFile } from '../platform/replace-file.ts';
import type { DraftState } from './draft-state.ts';

const FORMAT_VERSION = 1;
/** A small table is saved at once. A large one waits until its first rows have been shown. */
const ROWS_SAVED_AT_ONCE = 5000;
const SAVE_DELAY_MS = 2000;

/** Keeps the draft's table from one start of the app to the next. */
export class DraftFile {
  /** Why the last write failed. */
  problem: Problem | undefined;
  private unsaved: DraftState | undefined;
  private timer: NodeJS.Timeout | undefined;
  private readonly path: string;

  constructor(path: string) {
    this.path = path;
  }

  load(): DraftState | undefined {
    try {
      const { version, state } = JSON.parse(readFileSync(this.path, 'utf8')) as {
        version: number;
        state: DraftState;
      };
      return version === FORMAT_VERSION && Array.isArray(state.table.rows) ? state : undefined;
    } catch {
      // Neither a first start nor a damaged file may keep the app from opening.
      return undefined;
    }
  }

  save(state: DraftState): void {
    this.unsaved = state;
    if (state.table.rows.length <= ROWS_SAVED_AT_ONCE) this.flush();
    else this.timer ??= setTimeout(() => this.flush(), SAVE_DELAY_MS);
  }

  /** Writes what is still unsaved, also after a write that failed. */
  flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (!this.unsaved) return;
    try {
      mkdirSync(dirname(this.path), { recursive: true });
      replaceFile(this.path, [JSON.stringify({ version: FORMAT_VERSION, state: this.unsaved })]);
      this.unsaved = this.problem = undefined;
    } catch (error) {
      const message = `The table cannot be kept for the next start: ${messageOf(error)}.`;
      this.problem = { severity: 'warning', message, remedy: 'Save it as CSV before you quit.' };
    }
  }
}

import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Problem } from '../../shared/model/problem.ts';
import type { ColumnMapping } from '../../shared/model/table-columns.ts';
import type { SourceTable } from './source-table.ts';

/** The draft's table as the user has left it. Verdicts are not kept: they are found again. */
export interface DraftState {
  name: string;
  table: SourceTable;
  /** The roles that the user has set. */
  chosen: ColumnMapping;
  mapping: ColumnMapping;
  mappingProblems: Problem[];
  isEdited: boolean;
}

const FORMAT_VERSION = 1;

export function loadDraft(file: string): DraftState | undefined {
  try {
    const { version, state } = JSON.parse(readFileSync(file, 'utf8')) as {
      version: number;
      state: DraftState;
    };
    return version === FORMAT_VERSION && Array.isArray(state.table.rows) ? state : undefined;
  } catch {
    // Neither a first start nor a damaged file may keep the app from opening.
    return undefined;
  }
}

export function saveDraft(file: string, state: DraftState): void {
  const temporary = `${file}.${process.pid}.tmp`;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(temporary, JSON.stringify({ version: FORMAT_VERSION, state }));
  renameSync(temporary, file);
}

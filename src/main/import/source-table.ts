import type { Problem } from '../../shared/model/problem.ts';
import type { ColumnMapping } from '../../shared/model/table-columns.ts';
import type { Structure } from './structures/record.ts';

export interface SourceRow {
  /** One for each header. */
  cells: string[];
  /** Its line in a text file, or its row number in a workbook. */
  line?: number;
  /** Where the table itself is a structure file. */
  structure?: Structure;
  /** What was wrong with it before any chemistry. */
  fault?: Problem;
}

/** The user's file as text cells, before any of them is understood. */
export interface SourceTable {
  /** Absent for pasted text. */
  file?: string;
  /** Unique and never empty. */
  headers: string[];
  rows: SourceRow[];
  /** Roles that follow from the format or the contents, where the headers do not tell. */
  guessed: ColumnMapping;
  /** Where it was guessed or chosen. */
  encoding?: string;
  /** For a workbook. */
  sheets?: { names: string[]; chosen: string };
  problems: Problem[];
}

/** A record of a delimited file or a sheet, before the header is known. */
export interface GridRow {
  cells: string[];
  line: number;
  fault?: Problem;
}

/** Gives a repeated name a number, and marks the result as taken. */
export function claimName(name: string, taken: Map<string, number>): string {
  let unique = name;
  while (taken.has(unique)) {
    const number = (taken.get(name) ?? 1) + 1;
    taken.set(name, number);
    unique = `${name}_${number}`;
  }
  taken.set(unique, 1);
  return unique;
}

import { stringify } from 'csv-stringify/sync';
import type { Cell } from '../../../shared/model/exported-table.ts';
import { guardFormula } from '../../../shared/model/text-escapes.ts';
import { inBatches, type Table } from '../table.ts';

const CELLS_PER_CHUNK = 4000;

export function* writeDelimited(table: Table, delimiter: string): Generator<string> {
  const guarded = (cell: Cell) => (typeof cell === 'string' ? guardFormula(cell) : cell);
  const lines = (rows: Cell[][]) =>
    stringify(
      rows.map((row) => row.map(guarded)),
      { delimiter, quoted_match: /\r/ },
    );
  yield lines([table.columns.map(({ name }) => name)]);
  for (const batch of inBatches(table, CELLS_PER_CHUNK)) yield lines(batch);
}

export function* writeJsonLines(table: Table): Generator<string> {
  const keys = table.columns.map(({ name }) => `${JSON.stringify(name)}:`);
  // The user's numbers are valid JSON as typed, which keeps the zero of 1.50.
  const member = (cell: Cell, index: number) =>
    keys[index] + (table.columns[index].type === 'text' ? JSON.stringify(cell) : String(cell));
  for (const batch of inBatches(table, CELLS_PER_CHUNK)) {
    yield batch.map((row) => `{${row.map(member).join(',')}}\n`).join('');
  }
}

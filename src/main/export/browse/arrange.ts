import type { Arrangement, Filter } from '../../../shared/ipc/results.ts';
import type { Cell, Column } from '../../../shared/model/exported-table.ts';
import { UserError } from '../../../shared/model/problem.ts';

/** A table that can be read a column at a time. */
export interface ColumnSource {
  columns: Column[];
  rowCount: number;
  read(name: string): { column: Column; cells: Cell[] };
}

/** Numbers inside text count by value, so `lig10` follows `lig9`. */
const collator = new Intl.Collator('en', { numeric: true });

const comparisons: Partial<Record<Filter['test'], (order: number) => boolean>> = {
  '<': (order) => order < 0,
  '≤': (order) => order <= 0,
  '=': (order) => order === 0,
  '≠': (order) => order !== 0,
  '≥': (order) => order >= 0,
  '>': (order) => order > 0,
};

const containing = (part: string) => {
  const wanted = part.toLowerCase();
  return (cell: Cell) => cell !== null && String(cell).toLowerCase().includes(wanted);
};

function testOf({ test, value }: Filter, column: Column): (cell: Cell) => boolean {
  if (test === 'is empty') return (cell) => cell === null;
  if (test === 'is not empty') return (cell) => cell !== null;
  if (test === 'contains') return containing(value);
  const accepts = comparisons[test]!;
  if (column.type === 'text') return (cell) => accepts(cell === value ? 0 : (cell ?? '') < value ? -1 : 1);
  if (value.trim() === '' || !Number.isFinite(Number(value))) {
    throw new UserError(`${column.name} holds numbers, and "${value}" is none.`, 'Remove that filter.');
  }
  return (cell) => cell !== null && accepts(Number(cell) - Number(value));
}

/** The rows that are shown, in order. Missing values come last either way, and ties keep the table's order. */
export function arrange(source: ColumnSource, { search, filters, sort }: Arrangement): number[] {
  let rows = Array.from({ length: source.rowCount }, (_, row) => row);
  for (const filter of filters) {
    const { column, cells } = source.read(filter.column);
    const passes = testOf(filter, column);
    rows = rows.filter((row) => passes(cells[row]));
  }
  if (search !== '') {
    const matches = containing(search);
    const found = new Uint8Array(source.rowCount);
    for (const { name } of source.columns.filter(({ type }) => type === 'text')) {
      const { cells } = source.read(name);
      for (const row of rows) found[row] ||= Number(matches(cells[row]));
    }
    rows = rows.filter((row) => found[row]);
  }
  if (!sort) return rows;
  const { column, cells } = source.read(sort.column);
  const keys = Float64Array.from(cells, column.type === 'text' ? rankAmong(cells) : Number);
  const direction = sort.descending ? -1 : 1;
  return rows
    .filter((row) => cells[row] !== null)
    .sort((a, b) => direction * (keys[a] - keys[b]))
    .concat(rows.filter((row) => cells[row] === null));
}

/** Collating is slow, so each distinct text is collated once. */
function rankAmong(cells: Cell[]): (cell: Cell) => number {
  const distinct = [...new Set(cells.map(String))].sort(collator.compare);
  const ranks = new Map(distinct.map((text, rank) => [text, rank]));
  return (cell) => ranks.get(String(cell))!;
}

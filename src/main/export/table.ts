import type { Cell, Column } from '../../shared/model/exported-table.ts';

export interface Table {
  columns: Column[];
  /** Read from the store as they are asked for. Each pass starts anew. */
  rows: Iterable<Cell[]>;
}

/** An iterable that can be walked more than once. */
export const repeatable = <Item>(walk: () => Iterator<Item>): Iterable<Item> => ({ [Symbol.iterator]: walk });

/** Groups rows into about `cellCount` cells, so that a wide table takes no more memory than a narrow one. */
export function* inBatches({ columns, rows }: Table, cellCount: number): Generator<Cell[][]> {
  let batch: Cell[][] = [];
  for (const row of rows) {
    if (batch.push(row) * columns.length < cellCount) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

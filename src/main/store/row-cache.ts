import Sqlite from 'better-sqlite3';
import type { Cell } from '../../shared/model/exported-table.ts';

/**
 * A table in a temporary file, which goes when it is closed or the process ends. It is kept both by row, for
 * pages, and by column, for sorting and plotting.
 */
export class RowCache {
  rowCount = 0;
  readonly #database = new Sqlite('').exec(`
    PRAGMA journal_mode = MEMORY; PRAGMA cache_size = -4000;
    CREATE TABLE by_row (row INTEGER PRIMARY KEY, cells TEXT);
    CREATE TABLE by_column (column INTEGER, cells TEXT);
    CREATE INDEX columns ON by_column (column);`);
  readonly #addRow = this.#database.prepare('INSERT INTO by_row VALUES (?, ?)');
  readonly #addColumn = this.#database.prepare('INSERT INTO by_column VALUES (?, ?)');
  readonly #row = this.#database.prepare<[number], string>('SELECT cells FROM by_row WHERE row = ?').pluck();
  readonly #column = this.#database
    .prepare<[number], string>('SELECT cells FROM by_column WHERE column = ? ORDER BY rowid')
    .pluck();

  append(rows: Cell[][]): void {
    this.#database.transaction(() => {
      for (const [index, row] of rows.entries()) this.#addRow.run(this.rowCount + index, JSON.stringify(row));
      for (const column of rows[0]?.keys() ?? []) {
        this.#addColumn.run(column, JSON.stringify(rows.map((row) => row[column])));
      }
    })();
    this.rowCount += rows.length;
  }

  row(index: number): Cell[] {
    return JSON.parse(this.#row.get(index)!) as Cell[];
  }

  column(index: number): Cell[] {
    return this.#column.all(index).flatMap((cells) => JSON.parse(cells) as Cell[]);
  }

  close(): void {
    this.#database.close();
  }
}

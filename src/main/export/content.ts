import {
  type Format,
  isStructureFormat,
  type TableChoice,
  type TableFormat,
  type TableName,
} from '../../shared/model/exported-table.ts';
import { UserError } from '../../shared/model/problem.ts';
import type { Store } from '../store/store.ts';
import { sdfRecord, xyzFrame } from './formats/structures.ts';
import { writeDelimited, writeJsonLines } from './formats/text.ts';
import type { RunView } from './run-view.ts';
import { repeatable, type Table } from './table.ts';
import { openTable } from './tables.ts';
import { eachStructure } from './tables/conformers.ts';

export interface ExportChoice extends TableChoice {
  format: Format;
  systemId?: string;
  /** For SDF and XYZ. */
  conformerId?: string;
}

/** The bytes of an export, made as they are asked for. */
export interface Content {
  format: Format;
  /** Each pass starts anew. */
  chunks: Iterable<string | Uint8Array>;
  /** Rows or structures so far in the latest pass. */
  count(): number;
}

export async function openExport(store: Store, choice: ExportChoice): Promise<Content & { view: RunView }> {
  const { format } = choice;
  if (isStructureFormat(format) && choice.table !== 'conformers') {
    throw new UserError(
      `The format ${format} holds conformers, not the table ${choice.table}.`,
      'Leave out --table, or choose another format.',
    );
  }
  const { view, ...table } = await openTable(store, choice);
  if (!isStructureFormat(format)) return { ...(await encodeTable(table, format, choice.table)), view };
  const { items, count } = counted(repeatable(() => eachStructure(view, choice.conformerId)));
  const write = format === 'sdf' ? sdfRecord : xyzFrame;
  return { format, chunks: repeatable(() => Iterator.from(items).map(write)), count, view };
}

type Writer = (table: Table, name: TableName) => Iterator<string | Uint8Array>;

const writers: Record<TableFormat, () => Writer | Promise<Writer>> = {
  csv: () => (table) => writeDelimited(table, ','),
  tsv: () => (table) => writeDelimited(table, '\t'),
  jsonl: () => writeJsonLines,
  parquet: async () => (await import('./formats/parquet.ts')).writeParquet,
  xlsx: async () => (await import('./formats/xlsx.ts')).writeXlsx,
};

export async function encodeTable(
  { columns, rows }: Table,
  format: TableFormat,
  name: TableName,
): Promise<Content> {
  const write = await writers[format]();
  const { items, count } = counted(rows);
  return { format, chunks: repeatable(() => write({ columns, rows: items }, name)), count };
}

function counted<Item>(source: Iterable<Item>): { items: Iterable<Item>; count: () => number } {
  let count = 0;
  const items = repeatable(function* () {
    count = 0;
    for (const item of source) {
      count++;
      yield item;
    }
  });
  return { items, count: () => count };
}

/** Excel takes CSV and TSV for the local code page unless they begin with a byte-order mark. */
export const needsMark = (format: Format, chunk: string | Uint8Array): boolean =>
  (format === 'csv' || format === 'tsv') && typeof chunk === 'string' && /\P{ASCII}/u.test(chunk);

import type { Problem } from '../../shared/model/problem.ts';
import type { ReadingOptions } from '../../shared/model/table-columns.ts';
import { readDelimited } from './delimited.ts';
import { counted, quoted, refusal } from './refusal.ts';
import type { SourceTable } from './source-table.ts';
import { readStructures, structureFormatOf } from './structures/formats.ts';
import { tableFromStructures } from './structures/table.ts';
import { decodeText, readBytes } from './text.ts';
import { readWorkbook } from './workbook.ts';

/** By how they start: files that chemists have, and that are not read. */
const otherFormats: [start: RegExp, what: string, remedy: string][] = [
  [/^ÐÏ.à/s, 'an old Excel workbook (.xls), or one with a password', 'Save it as .xlsx without a password.'],
  [/^PK.{28}mimetype/s, 'an OpenDocument file', 'Save it as .xlsx or CSV.'],
  [/^(.\x8b|BZh9|ý7zXZ)/s, 'a compressed file', 'Unpack it first.'],
  [/^VjCD|<CDXML/, 'a ChemDraw drawing', 'Save it as SDF or MOL, or copy the molecules as SMILES.'],
  [/^@<TRIPOS>/m, 'a MOL2 file', 'Convert it to SDF.'],
  [/^\$RXN/, 'a reaction', 'Save its molecules as SDF.'],
  [/^PAR1/, 'a Parquet file', 'Save it as CSV.'],
  [/^%PDF/, 'a PDF', 'Copy its table into a spreadsheet.'],
  [/^\{\\rtf/, 'rich text', 'Save it as plain text.'],
  [/^\s*<(\?xml|html|!doctype)/i, 'an XML or HTML page', 'Save the table as .xlsx or CSV.'],
  [/^stages:/m, 'a workflow, not a table of molecules', 'Give the workflow first and the table second.'],
];

/** Reads a table or a structure file, known by its contents. Throws a `UserError` where it cannot. */
export async function readTable(file: string, options: ReadingOptions): Promise<SourceTable> {
  return tableFromBytes(await readBytes(file), file, options);
}

export function tableFromBytes(bytes: Buffer, file: string, options: ReadingOptions): SourceTable {
  const start = bytes.toString('latin1', 0, 1000);
  const other = otherFormats.find(
    ([pattern]) => pattern.test(start) && (start[1] !== '\x8b' || bytes[0] === 0x1f),
  );
  if (other) throw refusal(`This is ${other[1]}.`, other[2], { file });
  if (start.startsWith('PK\x03\x04')) {
    const table = readWorkbook(bytes, file, options.sheet);
    return withSummary(table, `from the sheet ${quoted(table.sheets?.chosen ?? '')}`);
  }
  if (options.sheet !== undefined)
    throw refusal('Only a workbook has sheets.', 'Leave out --sheet.', { file });
  const { text, encoding, problems } = decodeText(bytes, file, options.encoding);
  const table = tableFromText(text, file, encoding);
  const isCertain = problems.length === 0 && options.encoding === undefined;
  return { ...table, encoding: isCertain ? undefined : encoding, problems: [...problems, ...table.problems] };
}

export function tableFromText(text: string, file?: string, encoding?: string): SourceTable {
  const format = structureFormatOf(text, file);
  if (format)
    return withSummary(tableFromStructures(readStructures(text, format, file), file), `as ${format}`);
  const { table, layout } = readDelimited(text, file);
  return withSummary(table, encoding ? `of ${encoding} text, ${layout}` : layout);
}

function withSummary(table: SourceTable, how: string): SourceTable {
  const message = `Read ${counted(table.rows.length, 'row')} ${how}.`;
  const summary: Problem = { severity: 'note', file: table.file, message };
  return { ...table, problems: [summary, ...table.problems] };
}

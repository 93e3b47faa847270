import { posix } from 'node:path';
import { unzipSync } from 'fflate';
import { type Problem, UserError } from '../../shared/model/problem.ts';
import { suggestName } from '../../shared/model/spelling.ts';
import { formatNumber } from './cell-formats.ts';
import { checkSize, findNamedHeader, holdsMolecule, ROWS_SAMPLED, tableFromGrid } from './grid.ts';
import { inMegabytes, inWords, limits } from './limits.ts';
import { listed, quoted, refusal } from './refusal.ts';
import type { GridRow, SourceTable } from './source-table.ts';
import { attribute, elements, textOf } from './xml.ts';

/** Reads the cells of an .xlsx workbook as text. Formulas count by the value that was saved with them. */
export function readWorkbook(bytes: Uint8Array, file: string, wantedSheet?: string): SourceTable {
  const part = partReader(bytes, file);
  const targets = (folder: string, name: string) =>
    elements(part(posix.join(folder, '_rels', `${name}.rels`)), 'Relationship')
      .map(({ tag }) => ({
        id: attribute(tag, 'Id'),
        type: posix.basename(attribute(tag, 'Type') ?? ''),
        path: posix.resolve('/', folder, attribute(tag, 'Target') ?? '').slice(1),
      }))
      .toArray();
  const bookPath = targets('', '').find(({ type }) => type === 'officeDocument')?.path ?? 'xl/workbook.xml';
  const book = bookPath.endsWith('.xml') ? part(bookPath) : '';
  const links = targets(posix.dirname(bookPath), posix.basename(bookPath));
  const sheets = elements(book, 'sheet')
    .map(({ tag }) => ({
      name: attribute(tag, 'name') ?? '',
      isHidden: (attribute(tag, 'state') ?? 'visible') !== 'visible',
      link: links.find(({ id }) => id === attribute(tag, '\\w+:id')),
    }))
    .filter(({ link }) => link?.type === 'worksheet')
    .toArray();
  if (sheets.length === 0) {
    throw refusal(
      'This is a zip archive, but not an .xlsx workbook.',
      'Unpack it, or save it as .xlsx or CSV.',
      { file },
    );
  }

  const linked = (wanted: string) => part(links.find(({ type }) => type === wanted)?.path ?? '');
  const styles = linked('styles');
  const customFormats = new Map(
    elements(styles, 'numFmt').map(({ tag }) => [attribute(tag, 'numFmtId'), attribute(tag, 'formatCode')]),
  );
  const context: CellContext = {
    file,
    strings: elements(linked('sharedStrings'), 'si')
      .map(({ body }) => richText(body))
      .toArray(),
    formats: elements(elements(styles, 'cellXfs').next().value?.body ?? '', 'xf')
      .map(({ tag }) => attribute(tag, 'numFmtId'))
      .map((id) => customFormats.get(id) ?? Number(id))
      .toArray(),
    from1904: /date1904=["'](1|true)/.test(book),
  };

  type Sheet = (typeof sheets)[number];
  const xmlOf = (sheet: Sheet) => part(sheet.link?.path ?? '');
  const names = sheets.map(({ name }) => name);
  const problems: Problem[] = [];
  let sheet: Sheet | undefined;
  if (wantedSheet === undefined) {
    const visible = sheets.filter(({ isHidden }) => !isHidden);
    const samples = visible.length < 2 ? [] : visible.map((one) => gridOf(xmlOf(one), context, ROWS_SAMPLED));
    const having = (test: (rows: GridRow[]) => boolean) =>
      visible.filter((_, index) => test(samples[index] ?? []));
    const named = having((rows) => findNamedHeader(rows) >= 0);
    [sheet] = [
      ...named,
      ...having((rows) => rows.some(({ cells }) => cells.some(holdsMolecule))),
      ...having((rows) => rows.length > 0),
      ...visible,
      ...sheets,
    ];
    if (named.length > 1) {
      problems.push({
        severity: 'warning',
        file,
        message: `Only the sheet ${quoted(sheet.name)} was read, though ${listed(named.slice(1).map(({ name }) => quoted(name)))} also ${named.length > 2 ? 'hold' : 'holds'} molecules.`,
        remedy: 'To read another, choose it (--sheet NAME).',
      });
    }
  } else {
    const isWanted = (name: string) => name.trim().toLowerCase() === wantedSheet.trim().toLowerCase();
    sheet = sheets[names.findIndex(isWanted)] ?? sheets[Number(wantedSheet) - 1];
    if (!sheet)
      throw refusal(`No sheet is named ${quoted(wantedSheet)}.`, suggestName(wantedSheet, names), { file });
  }
  const table = tableFromGrid(gridOf(xmlOf(sheet), context), file);
  return { ...table, sheets: { names, chosen: sheet.name }, problems: [...problems, ...table.problems] };
}

/** Unpacks parts by name, each once. Only what is read counts towards the limit. A missing part is empty. */
function partReader(bytes: Uint8Array, file: string): (path: string) => string {
  const parts = new Map<string, string>();
  let unpackedBytes = 0;
  const unpack = (path: string) =>
    unzipSync(bytes, {
      filter({ name, size, originalSize }) {
        if (name.replaceAll('\\', '/').toLowerCase() !== path.toLowerCase()) return false;
        if (size > 2 * originalSize + 1024) throw new RangeError('The stated size cannot be true');
        unpackedBytes += originalSize;
        if (unpackedBytes <= limits.unpackedWorkbookBytes) return true;
        const message = `Unpacked, the workbook is larger than the limit of ${inMegabytes(limits.unpackedWorkbookBytes)}.`;
        throw refusal(message, 'Save the sheet as CSV, or split it.', { file });
      },
    });
  return (path) => {
    try {
      if (!parts.has(path)) {
        const xml = new TextDecoder().decode(Object.values(unpack(path))[0]);
        const root = /<([^?!\s>/]+)/.exec(xml)?.[1];
        const isWhole = !root || xml.slice(-200).includes(`</${root}>`) || xml.length < 1000;
        if (!isWhole) throw new RangeError('A part is cut short');
        parts.set(path, xml);
      }
      return parts.get(path) ?? '';
    } catch (error) {
      if (error instanceof UserError) throw error;
      throw refusal('The workbook is damaged or incomplete.', 'Open it in a spreadsheet and save it again.', {
        file,
      });
    }
  };
}

interface CellContext {
  file: string;
  strings: string[];
  /** By style: a format code, or the number of a built-in one. */
  formats: (string | number)[];
  from1904: boolean;
}

function richText(xml: string): string {
  const phonetic = xml.search(/<(\w+:)?rPh\b/);
  let text = '';
  for (const { body } of elements(phonetic < 0 ? xml : xml.slice(0, phonetic), 't')) text += textOf(body);
  return text
    .replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    .replace(/\r\n?/g, '\n');
}

function columnOf(reference: string): number {
  let column = 0;
  for (const letter of /^[A-Z]*/.exec(reference)?.[0] ?? '') column = column * 26 + letter.charCodeAt(0) - 64;
  return column - 1;
}

function gridOf(xml: string, context: CellContext, maxRows = Infinity): GridRow[] {
  const rows: GridRow[] = [];
  let line = 0;
  let cellCount = 0;
  for (const { tag: rowTag, body: rowBody } of elements(xml, 'row')) {
    line = Number(attribute(rowTag, 'r')) || line + 1;
    const row: GridRow = { cells: [], line };
    let column = -1;
    for (const { tag, body } of elements(rowBody, 'c')) {
      const reference = attribute(tag, 'r');
      column = reference ? Math.max(0, columnOf(reference)) : column + 1;
      checkSize(rows.length, column + 1, line, context.file);
      const text = body && cellText(tag, body, context);
      if (text === undefined) {
        row.fault = {
          severity: 'error',
          message: `The cell ${reference ?? `in column ${column + 1}`} holds a formula without a saved value.`,
          remedy: 'Open the workbook in a spreadsheet and save it again.',
        };
      }
      if (text === '') continue;
      while (row.cells.length < column) row.cells.push('');
      row.cells[column] = text ?? '#N/A';
    }
    if ((cellCount += row.cells.length) > limits.cells) {
      throw refusal(`The sheet has more than ${inWords(limits.cells)} cells.`, 'Split it.', {
        file: context.file,
      });
    }
    if (row.cells.length > 0 && rows.push(row) >= maxRows) break;
  }
  fillMergedCells(xml, rows);
  // A sheet has no separators to go astray: a cell beyond the header is just a column without a name.
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  for (const { cells } of rows.slice(0, ROWS_SAMPLED)) while (cells.length < width) cells.push('');
  return rows;
}

function cellText(
  tag: string,
  body: string,
  { strings, formats, from1904 }: CellContext,
): string | undefined {
  const type = attribute(tag, 't') ?? 'n';
  if (type === 'inlineStr') return richText(body);
  const value = textOf(elements(body, 'v').next().value?.body ?? '');
  if (value === '') return type !== 'str' && !elements(body, 'f').next().done ? undefined : '';
  if (type === 's') return strings[Number(value)] ?? '';
  if (type === 'b') return value === '1' ? 'TRUE' : 'FALSE';
  if (type !== 'n' || !Number.isFinite(Number(value))) return value;
  return formatNumber(value, formats[Number(attribute(tag, 's') ?? 0)] ?? 0, from1904);
}

/** A cell merged down a column, such as one entry beside its systems, belongs to each of its rows. */
function fillMergedCells(xml: string, rows: GridRow[]): void {
  const merges = elements(xml.slice(Math.max(0, xml.lastIndexOf('sheetData>'))), 'mergeCell').toArray();
  const indexOfLine = new Map(merges.length > 0 ? rows.map(({ line }, index) => [line, index]) : []);
  for (const { tag } of merges) {
    const [, letters, top, bottom] = /^([A-Z]{1,3})(\d+):\1(\d+)$/.exec(attribute(tag, 'ref') ?? '') ?? [];
    const first = indexOfLine.get(Number(top));
    const column = columnOf(letters ?? '');
    const text = first === undefined ? undefined : rows[first].cells[column];
    if (first === undefined || !text) continue;
    for (let index = first + 1; rows[index]?.line <= Number(bottom) && !rows[index].cells[column]; index++) {
      while (rows[index].cells.length < column) rows[index].cells.push('');
      rows[index].cells[column] = text;
    }
  }
}

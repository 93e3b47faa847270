import { Zip, ZipDeflate } from 'fflate';
import type { Cell } from '../../../shared/model/exported-table.ts';
import { UserError } from '../../../shared/model/problem.ts';
import { inBatches, type Table } from '../table.ts';

// Excel's own limits, and that of a zip file without its 64-bit extension.
const MAX_ROWS = 1_048_576;
const MAX_COLUMNS = 16_384;
const MAX_CELL_CHARACTERS = 32_767;
const MAX_PART_BYTES = 2 ** 32 - 1;

const CELLS_PER_CHUNK = 4000;
/** Fixed, so that the same table always gives the same bytes. */
const MODIFIED = new Date(2000, 0, 1);

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;

const tooLarge = (what: string) =>
  new UserError(`This table does not fit an Excel sheet: ${what}.`, 'Export it as parquet or csv instead.');

/** A workbook of one sheet, after ECMA-376. Text is written inline, so nothing is kept between rows. */
export function* writeXlsx(table: Table, sheetName: string): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    ready.push(bytes);
  });
  const parts = { ...fixedParts(sheetName), 'xl/worksheets/sheet1.xml': sheet(table) };
  for (const [name, content] of Object.entries(parts)) {
    const part = Object.assign(new ZipDeflate(name, { level: 1 }), { mtime: MODIFIED });
    zip.add(part);
    part.push(Buffer.from(DECLARATION));
    for (const chunk of typeof content === 'string' ? [content] : content) {
      part.push(Buffer.from(chunk));
      if (part.size > MAX_PART_BYTES) throw tooLarge('it is larger than 4 GB');
      yield* ready.splice(0);
    }
    part.push(new Uint8Array(), true);
  }
  zip.end();
  yield* ready;
}

function* sheet(table: Table): Generator<string> {
  const { columns } = table;
  if (columns.length > MAX_COLUMNS) throw tooLarge('it has more than 16,384 columns');
  const letters = columns.map((_, index) => columnLetters(index));
  const widths = columns.map(
    ({ name }, index) =>
      `<col min="${index + 1}" max="${index + 1}" width="${Math.min(Math.max(name.length + 3, 14), 60)}" customWidth="1"/>`,
  );
  const header = columns.map(({ name }, index) => textCell(`r="${letters[index]}1" s="1"`, name));
  yield (
    `<worksheet xmlns="${MAIN}"><sheetViews><sheetView workbookViewId="0">` +
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>' +
    `<cols>${widths.join('')}</cols><sheetData><row r="1">${header.join('')}</row>`
  );

  let rowNumber = 1;
  const cellXml = (cell: Cell, index: number) => {
    if (cell === null) return '';
    const place = `r="${letters[index]}${rowNumber}"`;
    return columns[index].type === 'text' ? textCell(place, String(cell)) : `<c ${place}><v>${cell}</v></c>`;
  };
  for (const batch of inBatches(table, CELLS_PER_CHUNK)) {
    if (rowNumber + batch.length > MAX_ROWS) throw tooLarge('it has more than 1,048,575 rows');
    yield batch.map((row) => `<row r="${++rowNumber}">${row.map(cellXml).join('')}</row>`).join('');
  }
  yield '</sheetData></worksheet>';
}

const columnLetters = (index: number): string =>
  (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));

function textCell(attributes: string, text: string): string {
  if (text.length > MAX_CELL_CHARACTERS) throw tooLarge('a cell has more than 32,767 characters');
  // Excel writes what XML cannot hold as _xHHHH_, so text of that shape has its underscore escaped.
  const escaped = text
    .replace(
      /_(?=x[\dA-Fa-f]{4}_)|(?![\t\n\r\x7f-\x9f])[\p{Cc}\p{Cs}\ufffe\uffff]/gu,
      (character) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
    )
    .replace(/[&<>\r]/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<c ${attributes} t="inlineStr"><is><t xml:space="preserve">${escaped}</t></is></c>`;
}

function fixedParts(sheetName: string): Record<string, string> {
  const relationships = (targets: Record<string, string>) =>
    `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">` +
    Object.entries(targets)
      .map(
        ([type, target]) => `<Relationship Id="${type}" Type="${RELATIONSHIPS}/${type}" Target="${target}"/>`,
      )
      .join('') +
    '</Relationships>';
  const override = (part: string, type: string) =>
    `<Override PartName="/xl/${part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;
  const font = (weight: string) => `<font>${weight}<sz val="11"/><name val="Calibri"/></font>`;
  return {
    '[Content_Types].xml':
      `<Types xmlns="${SCHEMAS}/package/2006/content-types">` +
      '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
      '<Default Extension="xml" ContentType="application/xml"/>' +
      override('workbook', 'sheet.main') +
      override('styles', 'styles') +
      override('worksheets/sheet1', 'worksheet') +
      '</Types>',
    '_rels/.rels': relationships({ officeDocument: 'xl/workbook.xml' }),
    'xl/_rels/workbook.xml.rels': relationships({ worksheet: 'worksheets/sheet1.xml', styles: 'styles.xml' }),
    'xl/workbook.xml':
      `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONSHIPS}"><bookViews><workbookView/></bookViews>` +
      `<sheets><sheet name="${sheetName}" sheetId="1" r:id="worksheet"/></sheets></workbook>`,
    'xl/styles.xml':
      `<styleSheet xmlns="${MAIN}"><fonts count="2">${font('')}${font('<b/>')}</fonts>` +
      '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>' +
      '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>' +
      '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>' +
      '<cellXfs count="2"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>' +
      '<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/></cellXfs>' +
      '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>',
  };
}

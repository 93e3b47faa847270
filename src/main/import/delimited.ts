import { unguardFormula } from '../../shared/model/text-escapes.ts';
import { isUsualHeader } from './columns.ts';
import { checkSize, findNamedHeader, holdsMolecule, ROWS_SAMPLED, tableFromGrid } from './grid.ts';
import { limits } from './limits.ts';
import { refusal } from './refusal.ts';
import type { GridRow, SourceTable } from './source-table.ts';

const separatorNames: Record<string, string> = {
  '\t': 'tabs',
  ';': 'semicolons',
  ',': 'commas',
  ' ': 'spaces',
  '|': 'bars',
};

/** Reads CSV and its kin, and lists of SMILES. Lines end in a line feed. */
export function readDelimited(written: string, file?: string): { table: SourceTable; layout: string } {
  const declaration = /^"?sep=(.)"?[,;\t ]*(?=\n)/i.exec(written);
  const text = written.slice(declaration?.[0].length);
  const separator = declaration?.[1] ?? detectSeparator(text, file);
  const grid = separator === ' ' ? splitAtSpaces(text, file) : splitRecords(text, separator, file);
  const isSmilesList = separator === ' ' || /\.(smi|smiles|cxsmiles|ism|can)$/i.test(file ?? '');
  const table = tableFromGrid(grid, file, isSmilesList);
  const name = separatorNames[separator] ?? `"${separator}"`;
  return { table, layout: table.headers.length > 1 ? `separated by ${name}` : 'in one column' };
}

/** The separator under which a header shows the most known names, or else the most rows show a molecule. */
function detectSeparator(text: string, file?: string): string {
  const start = text.slice(0, 200_000);
  const scoreOf = (separator: string): number => {
    const split = separator === ' ' ? splitLines(start, ROWS_SAMPLED) : records(start, separator, true);
    const rows = split
      .filter((row) => row.cells.some((cell) => cell.trim()))
      .take(ROWS_SAMPLED)
      .toArray();
    const header = rows[findNamedHeader(rows)] as GridRow | undefined;
    const molecules = rows.filter(({ cells }) => cells.some(holdsMolecule)).length;
    if (!header) return molecules;
    // Spaces would also part the words of a title, or of a header such as "Canonical SMILES".
    const line = start.split('\n', header.line)[header.line - 1];
    if (separator === ' ' && (/[,;\t]/.test(line) || !isSpacedHeader(header, rows))) return molecules;
    return (
      1000 * (1 + header.cells.filter((cell) => isUsualHeader(cell)).length) +
      2 * header.cells.length +
      molecules
    );
  };
  const separators = Object.keys(separatorNames);
  const scores = separators.map(scoreOf);
  if (Math.max(...scores) > 0) return separators[scores.indexOf(Math.max(...scores))];
  const firstLine = start.trimStart().split('\n', 1)[0];
  return (
    ['\t', ';', ','].find((mark) => firstLine.includes(mark)) ?? (/\.csv$/i.test(file ?? '') ? ',' : ' ')
  );
}

const isSpacedHeader = (header: GridRow, rows: GridRow[]): boolean =>
  header.cells.length > 1 &&
  rows.some(({ cells, line }) => line > header.line && cells.length > 1 && cells.some(holdsMolecule));

/** Undoes the two ways of keeping a spreadsheet from reinterpreting text: '=1+1 and ="007". */
const unguarded = (cell: string): string =>
  cell.startsWith('="') ? (/^="([^"]*)"$/.exec(cell)?.[1] ?? cell) : unguardFormula(cell);

function splitRecords(text: string, separator: string, file?: string): GridRow[] {
  const rows: GridRow[] = [];
  for (const row of records(text, separator, false, file)) {
    checkSize(rows.length, row.cells.length, row.line, file);
    if (row.cells.length > 1 || row.cells[0] !== '') rows.push(row);
  }
  return rows;
}

/**
 * RFC 4180, except that a quote counts only around a whole cell, and padding outside quotes is dropped.
 * It is ours for its speed (tests/bench/import.bench.ts), and to name the line on which a quote opened.
 */
function* records(text: string, separator: string, isSample: boolean, file?: string): Generator<GridRow> {
  const isPadding = (at: number) => text[at] === ' ' || text[at] === '\u00a0';
  let at = 0;
  let line = 1;
  while (at < text.length) {
    const row: GridRow = { cells: [], line };
    for (let ended = false; !ended && row.cells.length <= limits.columns; at++) {
      while (isPadding(at)) at++;
      let cell: string | undefined;
      if (text[at] === '"') {
        let close = text.indexOf('"', at + 1);
        while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
        let after = close + 1;
        while (isPadding(after)) after++;
        if (close >= 0 && (after >= text.length || text[after] === separator || text[after] === '\n')) {
          cell = text.slice(at + 1, close).replaceAll('""', '"');
          if (cell.includes('\n')) line += cell.split('\n').length - 1;
          at = after;
        } else if (!isSample && (close < 0 || text.lastIndexOf('\n', close) > at)) {
          const remedy = 'Close it, and write a quote inside a quoted cell twice.';
          throw refusal('A quote opens a cell here and is never closed.', remedy, { file, line });
        }
      }
      if (cell === undefined) {
        const start = at;
        while (at < text.length && text[at] !== separator && text[at] !== '\n') at++;
        cell = text.slice(start, at);
        // The extension of a CXSMILES holds commas, and few programs put it in quotes.
        const extension = / \|[^|]*$/.test(cell) && /^[^|\n]*\|/.exec(text.slice(at, at + 100_000));
        if (extension && separator !== '|' && holdsMolecule(cell.split(' ', 1)[0])) {
          at += extension[0].length;
          while (at < text.length && text[at] !== separator && text[at] !== '\n') at++;
        }
        cell = text.slice(start, at).trim();
      }
      row.cells.push(unguarded(cell));
      ended = text[at] !== separator;
    }
    line++;
    yield row;
  }
}

function* splitLines(text: string, maxRows = Infinity): Generator<GridRow> {
  let count = 0;
  for (let start = 0, line = 1; start < text.length && count < maxRows; line++) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    const words = text.slice(start, end).matchAll(/"[^"]*"(?!\S)|\S+(?: +\|[^|]*\|(?!\S))?/g);
    const cells = words
      .take(limits.columns + 1)
      .map(([word]) => word.replace(/^"(.*)"$/, '$1'))
      .toArray();
    start = end;
    if (cells.length === 0) continue;
    count++;
    yield { cells, line };
  }
}

/** A name may hold spaces, so the words beyond the last column belong to it. */
function splitAtSpaces(text: string, file?: string): GridRow[] {
  const rows = splitLines(text, limits.rows + ROWS_SAMPLED + 1).toArray();
  const header = rows[findNamedHeader(rows)] as GridRow | undefined;
  if (header?.cells[0] === '#') header.cells.shift();
  const startsWithMolecule = rows.slice(0, ROWS_SAMPLED).some(({ cells }) => holdsMolecule(cells[0]));
  const endsWithName = header ? isUsualHeader(header.cells.at(-1) ?? '', 'system_id') : startsWithMolecule;
  const width = endsWithName ? (header?.cells.length ?? 2) : Infinity;
  for (const { cells, line } of rows) {
    checkSize(rows.length, cells.length, line, file);
    if (cells.length > width) cells.push(cells.splice(width - 1).join(' '));
  }
  return rows;
}

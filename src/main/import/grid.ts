import type { Problem } from '../../shared/model/problem.ts';
import {
  isUsualHeader,
  looksLikeLabel,
  looksLikeSmiles,
  looksLikeStructureFile,
  mentionsSmiles,
} from './columns.ts';
import { withGuessedRoles } from './headerless.ts';
import { inWords, limits } from './limits.ts';
import { counted, listed, quoted, refusal } from './refusal.ts';
import { claimName, type GridRow, type SourceRow, type SourceTable } from './source-table.ts';

/** How many rows are searched for the header. */
export const ROWS_SAMPLED = 100;

const isFilled = (cell: string) => cell.trim() !== '';
const filledCount = ({ cells }: GridRow) => cells.filter(isFilled).length;
/** Not "#5", nor a spreadsheet's error such as #N/A or #REF!. */
const isComment = (row: GridRow) =>
  /^\s*(#|\/\/)(?!\d|N\/A$|[A-Z/0]+[!?]$)/.test(row.cells[0] ?? '') && !row.cells.some(holdsMolecule);
export const holdsMolecule = (cell: string): boolean => looksLikeSmiles(cell) || looksLikeStructureFile(cell);

export function checkSize(rows: number, columns: number, line: number, file?: string): void {
  if (rows > limits.rows + ROWS_SAMPLED) {
    throw refusal(`The table has more than ${inWords(limits.rows)} rows.`, 'Split it into parts.', { file });
  }
  if (columns > limits.columns) {
    const message = `This row has more than ${inWords(limits.columns)} columns.`;
    throw refusal(message, 'Remove the columns that you do not need.', { file, line });
  }
}

/** The index of the row that names a SMILES or structure column, or −1. */
export function findNamedHeader(rows: GridRow[]): number {
  const sample = rows.slice(0, ROWS_SAMPLED);
  const names = (row: GridRow) =>
    row.cells.some((cell) => isUsualHeader(cell, 'smiles', 'structure')) ||
    (filledCount(row) > 1 && row.cells.some((cell) => cell.length < 40 && mentionsSmiles(cell)));
  const first = sample.findIndex(names);
  if (first < 0) return -1;
  // A title can say "SMILES" too. The header is the last such row before the molecules start.
  const data = sample.findIndex(
    (row, index) => index > first && !names(row) && row.cells.some(holdsMolecule),
  );
  const moleculesBefore = sample.slice(0, first).filter((row) => row.cells.some(holdsMolecule)).length;
  if (data < 0) return moleculesBefore > first / 2 ? -1 : first;
  const candidates = sample.slice(first, data).filter(names);
  const usual = (row: GridRow) => row.cells.filter((cell) => isUsualHeader(cell)).length;
  return sample.indexOf(candidates.reduce((best, row) => (usual(row) > usual(best) ? row : best)));
}

/** Without a usual header: the column with the most molecules, and the row in which they start. */
function findMolecules(rows: GridRow[]): { column: number; start: number } | undefined {
  const sample = rows.slice(0, ROWS_SAMPLED);
  const scores: number[] = [];
  for (const { cells } of sample) {
    cells.forEach((cell, column) => {
      if (holdsMolecule(cell)) scores[column] = (scores[column] ?? 0) + (looksLikeLabel(cell) ? 0.4 : 1);
    });
  }
  const column = scores.indexOf(Math.max(...scores.filter(Boolean)));
  if (column < 0) return undefined;
  return { column, start: sample.findIndex(({ cells }) => holdsMolecule(cells[column] ?? '')) };
}

/** Finds the header, and tidies away what spreadsheets leave around a table. */
export function tableFromGrid(grid: GridRow[], file: string | undefined, isSmilesList = false): SourceTable {
  const problems: Problem[] = [];
  const note = (message: string) => problems.push({ severity: 'note', file, message });
  let rows = grid.filter((row) => row.cells.some(isFilled) && !/^```\w*$/.test(row.cells[0]));
  if (rows.length === 0) throw refusal('The table is empty.', 'Add a column named "smiles".', { file });

  let headerAt = findNamedHeader(rows);
  let found: ReturnType<typeof findMolecules>;
  if (headerAt < 0) {
    const uncommented = rows.filter((row) => !isComment(row));
    found = findMolecules(uncommented);
    const start = found ? rows.indexOf(uncommented[found.start]) : 1;
    const above = rows[start - 1] as GridRow | undefined;
    // In a list of SMILES, a line above the first good one is more likely a bad one than a header.
    const isHeader =
      above &&
      !isComment(above) &&
      (!found ||
        above.cells.some((cell) => isUsualHeader(cell)) ||
        (!isSmilesList && isAllWords(above, rows[start])));
    if (isHeader) headerAt = start - 1;
  }
  const header = rows[headerAt] as GridRow | undefined;
  if (header && headerAt > 0) problems.push({ file, ...skippedAbove(header, rows.slice(0, headerAt)) });
  rows = rows.slice(headerAt + 1);

  const headerText = header?.cells.join('\t');
  const isSkipped = (row: GridRow) =>
    (isComment(row) && (!header || filledCount(row) === 1)) ||
    (row.cells[0] === header?.cells[0] && row.cells.join('\t') === headerText) ||
    (row === rows[0] && row.cells.every((cell) => /^[\s:=-]*$/.test(cell)));
  const skipped = rows.filter(isSkipped).map(({ line }) => line);
  if (skipped.length > 0) {
    note(
      `Skipped comments, rules or repeats of the header on ${skipped.length > 1 ? 'lines' : 'line'} ${listed(skipped)}.`,
    );
    rows = rows.filter((row) => !isSkipped(row));
  }
  if (rows.length === 0) throw refusal('The table has a header but no rows.', 'Add a molecule.', { file });
  checkSize(rows.length + ROWS_SAMPLED, 0, 1, file);

  const names = header ? namesOf(header, rows) : [];
  const width = header ? names.length : rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  if (rows.length * width > limits.cells) {
    throw refusal(`The table has more than ${inWords(limits.cells)} cells.`, 'Split it into parts.', {
      file,
    });
  }
  const valuesIn = (column: number) => rows.map(({ cells }) => cells[column]?.trim() ?? '');
  let columns = Array.from({ length: width }, (_, column) => column).filter(
    (column) => names[column] || rows.some(({ cells }) => isFilled(cells[column] ?? '')),
  );
  const countsRows = (column: number) =>
    [0, 1].some((first) => valuesIn(column).every((value, index) => value === String(first + index)));
  if (header && !names[columns[0]] && countsRows(columns[0])) {
    note('Left out the unnamed first column, which only numbers the rows.');
    columns = columns.slice(1);
  }

  const taken = new Map<string, number>();
  const headers = columns.map((column) => {
    const name = claimName(names[column] || `column_${column + 1}`, taken);
    if (names[column] && name !== names[column])
      note(`A second column ${quoted(names[column])} is now ${quoted(name)}.`);
    return name;
  });
  const toRow = ({ cells, line, fault }: GridRow): SourceRow => ({
    cells: columns.map((column) => cells[column] ?? ''),
    line,
    fault: fault ?? (cells.length > width ? overflow(cells, width) : undefined),
  });
  const table: SourceTable = { file, headers, rows: rows.map(toRow), guessed: {}, problems };
  if (header || !found) return table;
  return withGuessedRoles(table, { column: columns.indexOf(found.column), start: found.start }, isSmilesList);
}

function skippedAbove(header: GridRow, above: GridRow[]): Problem {
  const message = `Skipped ${counted(above.length, 'line')} above the header on line ${header.line}.`;
  const column = header.cells.findIndex((cell) => isUsualHeader(cell, 'smiles', 'structure'));
  const lost = above.find(({ cells }) => holdsMolecule(cells[column] ?? ''));
  if (!lost) return { severity: 'note', message };
  const remedy = `If ${quoted(lost.cells[column])} is one of your molecules, move the header above it.`;
  return { severity: 'warning', line: lost.line, message, remedy };
}

/** Whether a row could be the header of the one below: as wide, and without numbers or SMILES punctuation. */
const isAllWords = (row: GridRow, below: GridRow): boolean =>
  filledCount(row) >= filledCount(below) - 1 &&
  row.cells.every((cell) => !isFilled(cell) || (/^\s*[^\d\s+-]/.test(cell) && !/^\S*[=@]\S*$/.test(cell)));

function namesOf(header: GridRow, rows: GridRow[]): string[] {
  const names = header.cells.map((cell) =>
    cell
      .replace(/\s+/g, ' ')
      .trim()
      .replace(/^Unnamed: \d+$/, ''),
  );
  // R writes no header cell above its row names.
  const smiles = names.findIndex((name) => isUsualHeader(name, 'smiles'));
  const isShifted = ({ cells }: GridRow) => cells.length === names.length + 1 && /^\d+$/.test(cells[0]);
  const startsRight = rows
    .slice(0, ROWS_SAMPLED)
    .some(({ cells }) => looksLikeSmiles(cells[smiles + 1] ?? ''));
  return smiles >= 0 && startsRight && rows.every(isShifted) ? ['', ...names] : names;
}

function overflow(cells: string[], width: number): Problem | undefined {
  const extra = cells.slice(width).filter(isFilled);
  if (extra.length === 0) return undefined;
  return {
    severity: 'error',
    message: `The row has more cells than the header's ${width}: ${listed(extra.map(quoted))} ${extra.length > 1 ? 'are' : 'is'} left over.`,
    remedy: 'Put quotes around a cell that holds the separator, such as "1,2-diol", or add a header.',
  };
}

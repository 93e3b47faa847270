import { styleText } from 'node:util';
import { formatProblem, isError, type Problem } from '../../../shared/model/problem.ts';

type Style = Parameters<typeof styleText>[0];

/** Plain where the stream is no terminal, or `NO_COLOR` is set. */
export const styled = (style: Style, text: string, stream: NodeJS.WriteStream = process.stderr): string =>
  styleText(style, text, { stream });

/** Users' and programs' text must not steer the terminal. */
export const printable = (text: string): string => text.replaceAll(/[^\P{Cc}\n]/gu, ' ');

/** A message, on standard error. */
export const say = (line = ''): void => void process.stderr.write(`${line}\n`);

/** A result, on standard output. */
export const print = (line = ''): void => void process.stdout.write(`${line}\n`);

export const printJson = (value: unknown): void => print(JSON.stringify(value, null, 2));

export const plural = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

const colours = { error: 'red', warning: 'yellow', note: 'dim' } as const;

/** Errors come last, where the eye lands, and always in full. */
export function printProblems(problems: readonly Problem[], { maxWarnings = Infinity } = {}): void {
  const others = problems.filter((problem) => !isError(problem));
  const show = (problem: Problem) =>
    say(`${styled(colours[problem.severity], `${problem.severity}:`)} ${printable(formatProblem(problem))}`);
  others.slice(0, maxWarnings).forEach(show);
  if (others.length > maxWarnings) {
    say(`${plural(others.length - maxWarnings, 'more warning')}; "molsemble check" lists them all.`);
  }
  problems.filter(isError).forEach(show);
}

/** Columns of numbers go to the right. */
export function printTable(header: string[], rows: (string | number)[][]): void {
  const cells = rows.map((row) => row.map((cell) => printable(String(cell)).replaceAll('\n', ' ')));
  const columns = header.map((title, column) => ({
    width: Math.max(title.length, ...cells.map((row) => row[column].length)),
    isNumeric: cells.every((row) => /^(≤ )?[-\d.,]*$/.test(row[column])),
  }));
  const line = (row: string[]) =>
    columns
      .map(({ width, isNumeric }, column) =>
        isNumeric ? row[column].padStart(width) : row[column].padEnd(width),
      )
      .join('  ')
      .trimEnd();
  print(styled('bold', line(header), process.stdout));
  for (const row of cells) print(line(row));
}

/** A command that the user can paste, as they would have to type it from here. */
export function commandLine(...words: string[]): string {
  const name = process.env.npm_lifecycle_event ? 'npx molsemble' : 'molsemble';
  return printable([name, ...words.map(process.platform === 'win32' ? windowsWord : unixWord)].join(' '));
}

const unixWord = (word: string) => (/^[\w./:-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);

/** Tab completion ends a folder with a backslash, which would escape the closing quote. */
const windowsWord = (word: string) =>
  /^[\w./:\\-]+$/.test(word) ? word : `"${word.replace(/\\+$/, '$&$&')}"`;

/** Something wrong with, or worth knowing about, the user's input: its place, cause and remedy. */
export interface Problem {
  severity: 'error' | 'warning' | 'note';
  /** The cause, as a sentence. */
  message: string;
  /** What to do, as a sentence. */
  remedy?: string;
  file?: string;
  /** From 1. */
  line?: number;
  /** The data row of a table, from 1. */
  row?: number;
  column?: string;
  systemId?: string;
  /** The place in a YAML document, such as `['stages', 1, 'settings', 'solvent']`. */
  path?: (string | number)[];
  /** A value for the cell or key that would settle it. */
  fix?: { label: string; value: string };
}

export const isError = (problem: Problem): boolean => problem.severity === 'error';

export function formatProblem(problem: Problem): string {
  const place = [
    problem.file,
    problem.line !== undefined ? `line ${problem.line}` : undefined,
    problem.row !== undefined ? `row ${problem.row}` : undefined,
    problem.column !== undefined ? `column ${problem.column}` : undefined,
    problem.systemId !== undefined ? `system ${JSON.stringify(problem.systemId)}` : undefined,
  ]
    .filter((part) => part !== undefined)
    .join(', ');
  return [place && `${place}:`, problem.message, problem.remedy].filter(Boolean).join(' ');
}

/** A refusal that the user can act on. Hosts show its problems and never its stack. */
export class UserError extends Error {
  readonly problems: Problem[];

  constructor(problems: Problem[]);
  constructor(message: string, remedy?: string);
  constructor(cause: Problem[] | string, remedy?: string) {
    const problems: Problem[] =
      typeof cause === 'string' ? [{ severity: 'error', message: cause, remedy }] : cause;
    super(problems.filter(isError).slice(0, 20).map(formatProblem).join('\n'));
    this.problems = problems;
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

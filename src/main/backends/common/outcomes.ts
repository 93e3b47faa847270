import type { ArtifactContract } from '../../../shared/model/contract.ts';
import type { AttemptFiles, JobFailure, Outcome } from '../backend.ts';

export type Failed = Extract<Outcome, { ok: false }>;

export const failed = (reason: string, message: string, rest: Partial<JobFailure> = {}): Failed => ({
  ok: false,
  reason,
  message,
  ...rest,
});

export const missingOutput = (program: string, what: string): Failed =>
  failed('missing_output', `${program} ended normally, but its output lacks ${what}.`);

export const notFinite = (program: string, what: string): Failed =>
  failed('not_finite', `${program} gave something other than a finite number for ${what}.`);

/** How a wrapper script reports that its program was ended by SIGKILL or SIGTERM. */
export const wasKilled = (exitCode: number): boolean => exitCode === 137 || exitCode === 143;

export const streamArtifacts = (program: string): ArtifactContract[] => [
  { name: 'job.out', role: 'log', description: `The output of ${program}.` },
  { name: 'job.err', role: 'output', description: `What ${program} wrote to standard error.` },
];

const LONGEST_QUOTED_LINE = 300;

/** Keeps the last few lines that say something, to quote in a failure. */
export class LastLines {
  readonly #lines: string[] = [];
  readonly #count: number;

  constructor(count: number) {
    this.#count = count;
  }

  add(line: string): void {
    if (!/[A-Za-z]/.test(line)) return;
    if (this.#lines.push(line) > this.#count) this.#lines.shift();
  }

  toString(): string {
    return this.#lines.map((line) => line.trim().slice(0, LONGEST_QUOTED_LINE)).join('\n');
  }
}

/** The end of standard error, without Fortran's routine notes and stack frames. */
export async function lastErrorLines(files: AttemptFiles): Promise<string> {
  const last = new LastLines(6);
  for await (const line of files.lines('job.err')) {
    if (!/^(Note: The following floating|#\d+ +0x|\s+at |Backtrace for)/.test(line)) last.add(line);
  }
  return last.toString();
}

import type { Findings } from '../backend.ts';
import { fieldsOf } from '../common/xyz.ts';

export const orbitalTableHeading = /^\s*#\s+Occupation\s+Energy\/Eh\s+Energy\/eV/;

/** Whether a line after the heading still belongs to the table. */
export const inOrbitalTable = (line: string): boolean => /^\s*(\d+\s|\.\.\.|-{10})/.test(line);

/**
 * The unbroken run of levels around the frontier; xtb skips others with `...`. Its own marks decide which
 * are occupied, because smearing spreads the occupations.
 */
export function readOrbitalTable(rows: readonly string[]): Findings['orbitalsEv'] {
  const runs = rows.join('\n').split(/^\s*\.\.\..*$/m);
  const frontier = runs.find((run) => /\((HOMO|LUMO)\)/.test(run));
  if (!frontier) return undefined;
  const levels = frontier.split('\n').filter((row) => /^\s*\d+\s/.test(row));
  const energiesEv = levels.map((row) => Number(fieldsOf(row.replace(/\(\w+\)/, '')).at(-1)));
  const occupiedCount = levels.findIndex((row) => row.includes('(HOMO)')) + 1;
  return { occupied: energiesEv.slice(0, occupiedCount), empty: energiesEv.slice(occupiedCount) };
}

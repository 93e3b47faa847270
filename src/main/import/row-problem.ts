import { type Problem, UserError } from '../../shared/model/problem.ts';
import type { ColumnRole } from '../../shared/model/table-columns.ts';
import { IndefiniteMolecule } from '../perception/graph.ts';
import { RdkitError } from '../perception/rdkit.ts';
import { TooManyRings } from '../perception/ring-count.ts';
import { inWords, limits } from './limits.ts';
import { listed } from './refusal.ts';

/** A problem before it has a row. Without a role, it is about the molecule, wherever that came from. */
export type RowProblem = Pick<Problem, 'severity' | 'message' | 'remedy' | 'fix'> & { role?: ColumnRole };

/** Ends the check of a row whose molecule cannot be had. */
export class RowFault extends Error {
  readonly problem: RowProblem;

  constructor(message: string, remedy: string, fix?: Problem['fix']) {
    super(message);
    this.problem = { severity: 'error', message, remedy, fix };
  }
}

/** Puts what stopped the check of a row into the user's words, with atoms numbered from 1. */
export function problemOf(error: unknown): RowProblem {
  if (error instanceof RowFault) return error.problem;
  const [message, remedy] = explain(error);
  return { severity: 'error', message, remedy };
}

function explain(error: unknown): [message: string, remedy: string] {
  if (error instanceof UserError) {
    const [{ file, line, message, remedy = '' }] = error.problems;
    return [`${file ?? 'The file'}${line ? `, line ${line}` : ''}: ${message}`, remedy];
  }
  if (error instanceof IndefiniteMolecule) return [error.message, 'Write out one definite molecule.'];
  if (error instanceof TooManyRings) {
    return [
      `The molecule has more than the limit of ${inWords(limits.rings)} rings, counting each way round a macrocycle that runs through smaller rings.`,
      'Use a model with fewer units, or remove the row.',
    ];
  }
  if (!(error instanceof RdkitError)) throw error;

  const log = error.message;
  const valence = /valence for atom # ?(\d+) (\w+), (?:(\d+), )?/.exec(log);
  if (valence) {
    return [
      `Atom ${Number(valence[1]) + 1} (${valence[2]}) has ${valence[3] ?? 'more'} bonds, which is too many for its charge.`,
      'Remove a bond or a hydrogen, or give the atom its charge, as in [N+].',
    ];
  }
  const unpaired = /Unkekulized atoms: ([\d ]+)/.exec(log)?.[1].trim().split(' ');
  if (unpaired) {
    return [
      `The aromatic atoms ${listed(unpaired.map((atom) => Number(atom) + 1))} cannot be given alternating bonds.`,
      'An aromatic nitrogen may lack its hydrogen or charge: write [nH] or [n+].',
    ];
  }
  const outside = /non-ring atom (\d+) marked aromatic/.exec(log);
  if (outside) {
    return [
      `Atom ${Number(outside[1]) + 1} is written as aromatic but is not in a ring.`,
      'Write it with a capital letter.',
    ];
  }
  if (/unclosed ring/.test(log)) {
    return ['A ring is opened but never closed.', 'Each ring digit must appear twice, as in C1CC1.'];
  }
  if (/parenthes/.test(log)) return ['The parentheses do not pair up.', 'Close every branch that is opened.'];
  const position = /around position (\d+)/.exec(log)?.[1];
  if (/SMILES/i.test(log) || log === '') {
    return [
      `This is not a valid SMILES${position ? `: it goes wrong near character ${position}` : ''}.`,
      'Copy it again from where it was drawn. Names and formulas are not looked up.',
    ];
  }
  return [
    `The molecule cannot be read: ${log.split('\n')[0].slice(0, 160).replace(/\.$/, '')}.`,
    'Draw it again and save it anew.',
  ];
}

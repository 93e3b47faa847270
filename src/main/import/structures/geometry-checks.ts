import { distance } from '../../../shared/chem/geometry.ts';
import type { Coordinates } from '../../../shared/model/molecule.ts';
import { inWords, limits } from '../limits.ts';
import { RowFault } from '../row-problem.ts';

/** The shortest bond there is, in H2, is 0.74 Å. */
const CLOSEST_ATOMS_A = 0.5;

export function checkAtomCount(count: number): void {
  if (count <= limits.atoms) return;
  const message = `The molecule has ${inWords(count)} atoms, more than the limit of ${inWords(limits.atoms)}.`;
  throw new RowFault(message, 'Use a smaller model of it.');
}

/** To be called before RDKit sees the molecule. */
export function checkHeavyAtomCount(count: number): void {
  if (count <= limits.heavyAtoms) return;
  const message = `The molecule has ${inWords(count)} atoms besides hydrogen, more than the limit of ${limits.heavyAtoms}.`;
  throw new RowFault(message, 'Use a smaller model of it.');
}

export function checkSpacing(xyz: Coordinates): void {
  for (let a = 0; a < xyz.length / 3; a++) {
    for (let b = 0; b < a; b++) {
      const length = distance(xyz, a, b);
      if (length >= CLOSEST_ATOMS_A) continue;
      throw new RowFault(
        `Atoms ${b + 1} and ${a + 1} are only ${length.toFixed(2)} Å apart.`,
        'Remove a doubled or disordered atom, and check that the coordinates are in Å.',
      );
    }
  }
}

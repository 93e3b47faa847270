import type { Molecule } from '../model/molecule.ts';
import { weightedMean } from './averages.ts';
import { norm, position, type Positions } from './geometry.ts';
import { comparedAtoms } from './shape-comparison.ts';

/**
 * Each atom's root-mean-square distance from its mean place, in Å, over geometries that are already laid on
 * one another. Null for hydrogens on carbon, which are not paired between conformers.
 */
export function fluctuations(
  molecule: Molecule,
  laid: readonly Positions[],
  weights: readonly number[],
): (number | null)[] {
  const compared = new Set(comparedAtoms(molecule));
  const mean = Array.from(laid[0], (_, at) =>
    weightedMean(
      laid.map((xyz) => xyz[at]),
      weights,
    ),
  );
  const offsets = laid.map((xyz) => mean.map((value, at) => xyz[at] - value));
  return molecule.atoms.map((_, atom) =>
    compared.has(atom)
      ? Math.sqrt(
          offsets.reduce((sum, offset, index) => sum + weights[index] * norm(position(offset, atom)) ** 2, 0),
        )
      : null,
  );
}

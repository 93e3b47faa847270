import type { Conformer } from '../model/ensemble.ts';
import type { Molecule } from '../model/molecule.ts';
import type { Drop } from '../model/product.ts';
import { isSameShape, shapeOf, type Shape } from './shape-comparison.ts';
import { KCAL_MOL_PER_HARTREE } from './units.ts';

type Member = Pick<Conformer, 'conformerId' | 'coordinates' | 'energyHartree'>;

// Wider than a loose optimisation leaves one minimum; narrower than a methyl group stuck on its barrier.
const SAME_ENERGY_HARTREE = 0.3 / KCAL_MOL_PER_HARTREE;

const agreeInEnergy = ({ energyHartree: a }: Member, { energyHartree: b }: Member) =>
  a === undefined || b === undefined || Math.abs(a - b) < SAME_ENERGY_HARTREE;

/** The members that have fallen onto an earlier one, or in an achiral system onto its mirror image. */
export function findDuplicates(molecule: Molecule, members: readonly Member[]): Drop[] {
  const kept: { member: Member; shape: Shape }[] = [];
  const drops: Drop[] = [];
  for (const member of members) {
    const shape = shapeOf(molecule, member.coordinates);
    const twin = kept.find((other) => agreeInEnergy(member, other.member) && isSameShape(other.shape, shape));
    if (!twin) kept.push({ member, shape });
    else {
      const message = `The same conformer as ${twin.member.conformerId}.`;
      drops.push({ conformerId: member.conformerId, reason: 'duplicate', message });
    }
  }
  return drops;
}

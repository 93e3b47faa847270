import { leastSquaredDistance } from '../../../shared/chem/alignment.ts';
import type { Positions } from '../../../shared/chem/geometry.ts';
import { comparedAtoms } from '../../../shared/chem/shape-comparison.ts';
import type { Topology } from '../topology.ts';
import { separation } from './fingerprint.ts';
import type { Member } from './pool.ts';

const LOWEST_EVERY = 3;
// This far above the lowest, a conformer's claim to be chosen for diversity is halved.
const HALVING_KCAL_MOL = 20;
// Outlines carry most of the comparison. Fingerprints add what symmetry hides from them, such as a phenyl's twist.
const FINGERPRINT_SHARE = 0.15;

/** The mean position of each set of equivalent atoms, about their own centre and weighted by the set's size. */
export function outliner({ molecule, classes }: Topology): (positions: Positions) => Float32Array {
  const atoms = comparedAtoms(molecule);
  const sets = [...Map.groupBy(atoms, (atom) => classes[atom]).values()];
  return (positions) => {
    const outline = new Float32Array(3 * sets.length);
    for (let axis = 0; axis < 3; axis++) {
      let centre = 0;
      for (const atom of atoms) centre += positions[3 * atom + axis] / atoms.length;
      for (let index = 0; index < sets.length; index++) {
        let sum = 0;
        for (const atom of sets[index]) sum += positions[3 * atom + axis] - centre;
        outline[3 * index + axis] = sum / Math.sqrt(sets[index].length);
      }
    }
    return outline;
  };
}

const sums = new Float64Array(10);

/** The least sum of squared distances between two outlines. */
function misfit(a: Float32Array, b: Float32Array, mayMirror: boolean): number {
  sums.fill(0);
  for (let at = 0; at < a.length; at += 3) {
    for (let axis = 0; axis < 3; axis++) {
      const value = a[at + axis];
      sums[3 * axis] += value * b[at];
      sums[3 * axis + 1] += value * b[at + 1];
      sums[3 * axis + 2] += value * b[at + 2];
      sums[9] += value * value + b[at + axis] * b[at + axis];
    }
  }
  const direct = leastSquaredDistance(sums);
  if (!mayMirror) return direct;
  for (let index = 0; index < 3; index++) sums[index] = -sums[index];
  return Math.min(direct, leastSquaredDistance(sums));
}

/**
 * The members in the order in which they join an ensemble: the lowest left, then two that are most unlike all
 * before them, and so on. No choice depends on how many are wanted. `members` must be sorted by energy.
 */
export function* lowestThenDiverse({ molecule }: Topology, members: readonly Member[]): Generator<Member> {
  const [lowest] = members;
  const share = (FINGERPRINT_SHARE * comparedAtoms(molecule).length) / Math.max(1, lowest.fingerprint.length);
  const left = members.map((member) => ({
    member,
    claim: 1 / (1 + (member.energyKcalMol - lowest.energyKcalMol) / HALVING_KCAL_MOL),
    /** From the nearest of the first `compared` chosen members. Comparing with more can only lessen it. */
    gap: Infinity,
    compared: 0,
  }));
  const chosen: Member[] = [];
  while (left.length > 0) {
    let winner = 0;
    let best = -1;
    for (let index = 0; chosen.length % LOWEST_EVERY > 0 && index < left.length; index++) {
      const entry = left[index];
      while (entry.gap * entry.claim > best && entry.compared < chosen.length) {
        const other = chosen[entry.compared++];
        const coarse = misfit(entry.member.outline, other.outline, molecule.achiral);
        if (coarse >= entry.gap) continue;
        entry.gap =
          coarse +
          share * separation(entry.member.fingerprint, other.fingerprint, (entry.gap - coarse) / share);
      }
      if (entry.gap * entry.claim <= best) continue;
      winner = index;
      best = entry.gap * entry.claim;
    }
    const [{ member }] = left.splice(winner, 1);
    chosen.push(member);
    yield member;
  }
}

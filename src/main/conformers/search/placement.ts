import { dot, position, relativeTo, vectorBetween, type Vector } from '../../../shared/chem/geometry.ts';
import { randomDirection, type Random } from '../random.ts';
import type { Relaxer } from '../relaxer.ts';
import type { Skeleton } from '../skeleton.ts';
import { rotated } from './crankshaft.ts';

const CONTACT_A = 3;

/** Turns some fragments at random and brings each up to the others from a random side, until they touch. */
export function placeFragments(
  { fragments }: Skeleton,
  relaxer: Relaxer,
  variables: Float64Array,
  moving: Skeleton['fragments'],
  random: Random,
): void {
  if (moving.length === 0) return;
  const placed = fragments.filter((fragment) => !moving.includes(fragment)).flatMap(({ atoms }) => atoms);
  for (const { root, atoms } of moving) {
    const own = variables.subarray(3 * root.firstSlot, 3 * (root.firstSlot + root.atoms.length));
    const centred = relativeTo(own, position(own, 0));
    const [w, ...axis] = randomDirection(random, 4);
    for (const index of root.atoms.keys())
      own.set(rotated(position(centred, index), w, axis as Vector), 3 * index);

    const positions = relaxer.positionsOf(variables);
    const direction = randomDirection(random) as Vector;
    // Aiming at an atom makes sure that the two meet.
    const aim = vectorBetween(positions, atoms[0], placed[Math.floor(random() * placed.length)]);
    let travel = 0;
    for (const atom of atoms) {
      for (const other of placed) {
        const gap = vectorBetween(positions, atom, other).map((value, index) => value - aim[index]) as Vector;
        const ahead = dot(gap, direction);
        const overlap = CONTACT_A ** 2 - (dot(gap, gap) - ahead ** 2);
        if (overlap > 0) travel = Math.max(travel, ahead + Math.sqrt(overlap));
      }
    }
    own.forEach((value, index) => (own[index] = value + aim[index % 3] + travel * direction[index % 3]));
    placed.push(...atoms);
  }
}

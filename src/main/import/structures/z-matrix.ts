import {
  across,
  cross,
  norm,
  perpendicularTo,
  position,
  unit,
  vectorBetween,
} from '../../../shared/chem/geometry.ts';
import type { Coordinates } from '../../../shared/model/molecule.ts';

const RADIANS_PER_DEGREE = Math.PI / 180;

/**
 * The position of the next atom, from its distance to `references[0]`, its angle with `references[1]` and its
 * dihedral with `references[2]`. The first three atoms have fewer. Empty where the references are not earlier atoms.
 */
export function placeAtom(
  placed: Coordinates,
  references: number[],
  [length, angle, dihedral]: number[],
): number[] {
  const needed = Math.min(placed.length / 3, 3);
  const used = references.slice(0, needed);
  const areEarlier = used.every((atom) => Number.isInteger(atom) && atom >= 0 && 3 * atom < placed.length);
  if (new Set(used).size < needed || !areEarlier) return [];
  if (needed === 0) return [0, 0, 0];
  const [a, b, c] = used;
  if (needed === 1) return [0, 0, length];

  const axis = unit(vectorBetween(placed, b, a));
  const towardsC = needed === 3 ? across(vectorBetween(placed, b, c), axis) : undefined;
  const inPlane = towardsC && norm(towardsC) > 1e-6 ? unit(towardsC) : perpendicularTo(axis);
  const normal = cross(axis, inPlane);
  const [theta, phi] = [angle, needed === 3 ? dihedral : 0].map((degrees) => degrees * RADIANS_PER_DEGREE);
  return position(placed, a).map(
    (origin, k) =>
      origin +
      length *
        (-Math.cos(theta) * axis[k] +
          Math.sin(theta) * (Math.cos(phi) * inPlane[k] + Math.sin(phi) * normal[k])),
  );
}

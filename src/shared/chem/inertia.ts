import { symmetricEigensystem } from './eigen.ts';
import {
  across,
  alongAxes,
  centroid,
  cross,
  norm,
  perpendicularTo,
  position,
  relativeTo,
  unit,
  type Positions,
  type Vector,
} from './geometry.ts';

interface PrincipalFrame {
  /** About the weighted centre, with x along the longest axis and z along the shortest. Never mirrored. */
  coordinates: number[];
  axes: [Vector, Vector, Vector];
  /** Σ w x², Σ w y² and Σ w z², so descending. */
  spreads: Vector;
  /** The moments of inertia about x, y and z, so ascending. */
  moments: Vector;
}

export function principalFrame(xyz: Positions, weights?: ArrayLike<number>): PrincipalFrame {
  const centred = relativeTo(xyz, centroid(xyz, weights));
  const tensor = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  for (let atom = 0; atom < centred.length / 3; atom++) {
    const weight = weights?.[atom] ?? 1;
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) tensor[3 * i + j] += weight * centred[3 * atom + i] * centred[3 * atom + j];
    }
  }
  const { values, vectors } = symmetricEigensystem(tensor);
  const [z, y, x] = values.map((value) => Math.max(0, value));
  const longest = position(vectors[2], 0);
  const middle = position(vectors[1], 0);
  const axes: PrincipalFrame['axes'] = [longest, middle, cross(longest, middle)];
  return { coordinates: alongAxes(centred, axes), axes, spreads: [x, y, z], moments: [y + z, x + z, x + y] };
}

/** Spreads closer than this fraction of the largest do not fix their axes against an optimiser's noise. */
const DEGENERATE_FRACTION = 2e-3;

/**
 * Coordinates along the principal axes, the same however the molecule was turned or numbered (up to the
 * sign of each axis). Where a symmetric top leaves axes open, they go through the outermost atom.
 */
export function standardOrientation(xyz: Positions, weights: readonly number[]): number[] {
  const { coordinates, spreads } = principalFrame(xyz, weights);
  const isOpen = (axis: number) => spreads[axis] - spreads[axis + 1] < DEGENERATE_FRACTION * spreads[0];
  if (!isOpen(0) && !isOpen(1)) return coordinates;
  const outermost = (points: Vector[], fallback: Vector) => {
    const point = points.reduce((best, next) => (norm(next) > norm(best) ? next : best));
    return norm(point) > 1e-6 ? unit(point) : fallback;
  };
  const points = weights.map((_, atom) => position(coordinates, atom));
  const fixed: Vector = !isOpen(0) ? [1, 0, 0] : !isOpen(1) ? [0, 0, 1] : outermost(points, [1, 0, 0]);
  const second = outermost(
    points.map((point) => across(point, fixed)),
    perpendicularTo(fixed),
  );
  const third = cross(fixed, second);
  return alongAxes(coordinates, isOpen(1) ? [fixed, second, third] : [second, third, fixed]);
}

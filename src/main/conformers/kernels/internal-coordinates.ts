import { div, max, mul, negate, sqrt, sub, type Address, type Real } from './assembler.ts';
import {
  combination,
  cross,
  difference,
  dot,
  lengthOf,
  loadVector,
  scaled,
  square,
  sum,
  TINY,
  type Vector,
} from './maths.ts';

export interface Arm {
  length: Real;
  inverseLength: Real;
  direction: Vector;
}

export function armBetween(from: Address, to: Address): Arm {
  const vector = difference(loadVector(to), loadVector(from));
  const length = lengthOf(vector);
  const inverseLength = div(1, length);
  return { length, inverseLength, direction: scaled(vector, inverseLength) };
}

export const sineFrom = (cosine: Real): Real => sqrt(max(sub(1, square(cosine)), 1e-6));

/** The gradient at the end of `arm`, given the slope with respect to its cosine with `other`. */
export function bendGradient(arm: Arm, other: Arm, cosine: Real, byCosine: Real): Vector {
  return scaled(difference(other.direction, scaled(arm.direction, cosine)), mul(byCosine, arm.inverseLength));
}

/**
 * For each of four atoms, their dihedral's gradient times a factor. Free of singularities at 0° and 180°: Blondel
 * and Karplus, J. Comput. Chem. 17, 1132 (1996).
 */
export function dihedralGradients(atoms: Address[], factor: Real): Vector[] {
  const [a, b, c, d] = atoms.map((atom) => loadVector(atom));
  const [first, axis, last] = [difference(a, b), difference(b, c), difference(d, c)];
  const axisSquared = max(dot(axis, axis), TINY);
  const size = mul(factor, sqrt(axisSquared));
  const [atA, atD] = [cross(axis, first), cross(last, axis)].map((normal) =>
    scaled(normal, div(size, max(dot(normal, normal), TINY))),
  );
  const lever = combination(
    [atA, atD],
    [first, last].map((arm) => div(dot(arm, axis), axisSquared)),
  );
  return [atA, sum(atA, lever).map((value) => negate(value)), difference(lever, atD), atD];
}

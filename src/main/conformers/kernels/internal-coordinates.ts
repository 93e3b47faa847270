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

/** The gradient at the end of `arm`, given the slopes with respect to its length and to its cosine with `other`. */
export function bendGradient(arm: Arm, other: Arm, cosine: Real, byCosine: Real, byLength: Real = 0): Vector {
  const sideways = mul(byCosine, arm.inverseLength);
  return combination([other.direction, arm.direction], [sideways, sub(byLength, mul(sideways, cosine))]);
}

export interface Dihedral {
  cosine: Real;
  sine: Real;
  /** For each of the four atoms, the angle's gradient times a factor. */
  gradients(factor: Real): Vector[];
}

/** Free of singularities at 0° and 180°: Blondel and Karplus, J. Comput. Chem. 17, 1132 (1996). */
export function dihedralOf(atoms: Address[]): Dihedral {
  const [a, b, c, d] = atoms.map((atom) => loadVector(atom));
  const [first, axis, last] = [difference(a, b), difference(b, c), difference(d, c)];
  const [normalA, normalD] = [cross(first, axis), cross(last, axis)];
  const [inverseA, inverseD] = [normalA, normalD].map((normal) => div(1, max(dot(normal, normal), TINY)));
  const axisSquared = max(dot(axis, axis), TINY);
  const axisLength = sqrt(axisSquared);
  const scale = sqrt(mul(inverseA, inverseD));
  const [shareA, shareD] = [first, last].map((arm) => div(dot(arm, axis), axisSquared));
  return {
    cosine: mul(dot(normalA, normalD), scale),
    sine: mul(mul(dot(normalA, last), axisLength), scale),
    gradients(factor) {
      const size = mul(factor, axisLength);
      const atA = scaled(normalA, negate(mul(size, inverseA)));
      const atD = scaled(normalD, mul(size, inverseD));
      const lever = combination([atA, atD], [shareA, shareD]);
      return [atA, sum(atA, lever).map((value) => negate(value)), difference(lever, atD), atD];
    },
  };
}

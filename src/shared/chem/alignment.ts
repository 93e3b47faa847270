// Least-squares superposition by quaternions: Horn, J. Opt. Soc. Am. A 4, 629 (1987).
import { symmetricEigensystem } from './eigen.ts';
import {
  alongAxes,
  centroid,
  pickAtoms,
  relativeTo,
  scaled,
  type Positions,
  type Vector,
} from './geometry.ts';

/** Without moving either. */
export function rmsdInPlace(a: Positions, b: Positions): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += (a[index] - b[index]) ** 2;
  return Math.sqrt((3 * sum) / a.length);
}

/** After the best proper superposition, atom for atom. See shape-comparison.ts for equivalent atoms. */
export const superposedRmsd = (a: Positions, b: Positions): number => rmsdInPlace(superpose(a, b), b);

/** All of `moving`, turned and shifted so that `fitAtoms` (by default all) lie best on those of `target`. */
export function superpose(moving: Positions, target: Positions, fitAtoms?: readonly number[]): number[] {
  const from = fitAtoms ? pickAtoms(moving, fitAtoms) : moving;
  const to = fitAtoms ? pickAtoms(target, fitAtoms) : target;
  const fromCentre = centroid(from);
  const toCentre = centroid(to);
  const centredFrom = relativeTo(from, fromCentre);
  const centredTo = relativeTo(to, toCentre);
  const sums = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  for (let index = 0; index < centredFrom.length; index += 3) {
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) sums[3 * i + j] += centredFrom[index + i] * centredTo[index + j];
    }
  }
  return relativeTo(alongAxes(relativeTo(moving, fromCentre), bestRotation(sums)), scaled(toCentre, -1));
}

function bestRotation([xx, xy, xz, yx, yy, yz, zx, zy, zz]: number[]): Vector[] {
  // prettier-ignore
  const [w, x, y, z] = symmetricEigensystem([
    xx + yy + zz, yz - zy, zx - xz, xy - yx,
    yz - zy, xx - yy - zz, xy + yx, zx + xz,
    zx - xz, xy + yx, yy - xx - zz, yz + zy,
    xy - yx, zx + xz, yz + zy, zz - xx - yy,
  ]).vectors[3];
  return [
    [1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)],
    [2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)],
    [2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)],
  ];
}

/**
 * The least sum of squared distances that a rotation about the origin can reach, without finding the
 * rotation: Theobald, Acta Cryst. A 61, 478 (2005). `sums` holds the nine Σ aᵢbⱼ, then Σ (a² + b²).
 */
export function leastSquaredDistance(sums: ArrayLike<number>): number {
  const xx = sums[0], xy = sums[1], xz = sums[2]; // prettier-ignore
  const yx = sums[3], yy = sums[4], yz = sums[5]; // prettier-ignore
  const zx = sums[6], zy = sums[7], zz = sums[8]; // prettier-ignore
  const rowX = xx * xx + xy * xy + xz * xz;
  const rowY = yx * yx + yy * yy + yz * yz;
  const rowZ = zx * zx + zy * zy + zz * zz;
  const squares = rowX + rowY + rowZ;
  const mixed =
    (xx * yx + xy * yy + xz * yz) ** 2 +
    (xx * zx + xy * zy + xz * zz) ** 2 +
    (yx * zx + yy * zy + yz * zz) ** 2;
  const determinant = xx * (yy * zz - yz * zy) - xy * (yx * zz - yz * zx) + xz * (yx * zy - yy * zx);
  const constant = 2 * (rowX * rowX + rowY * rowY + rowZ * rowZ + 2 * mixed) - squares * squares;
  // Newton's method comes down on the largest root from above, so stopping early never overestimates.
  let root = Math.min(sums[9] / 2, Math.sqrt(3 * squares));
  for (let iteration = 0; iteration < 50; iteration++) {
    const square = root * root;
    const value = (square - 2 * squares) * square - 8 * determinant * root + constant;
    if (value <= 1e-14 * square * square) break;
    root -= value / (4 * root * (square - squares) - 8 * determinant);
  }
  return Math.max(0, sums[9] - 2 * root);
}

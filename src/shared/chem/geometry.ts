export type Vector = [number, number, number];

/** x, y, z of each atom in turn, in Å. Typed arrays will do. */
export type Positions = ArrayLike<number>;

const DEGREES_PER_RADIAN = 180 / Math.PI;

export const position = (xyz: Positions, atom: number): Vector => [
  xyz[3 * atom],
  xyz[3 * atom + 1],
  xyz[3 * atom + 2],
];

export const vectorBetween = (xyz: Positions, from: number, to: number): Vector => [
  xyz[3 * to] - xyz[3 * from],
  xyz[3 * to + 1] - xyz[3 * from + 1],
  xyz[3 * to + 2] - xyz[3 * from + 2],
];

export const dot = (u: Vector, v: Vector): number => u[0] * v[0] + u[1] * v[1] + u[2] * v[2];

export const cross = (u: Vector, v: Vector): Vector => [
  u[1] * v[2] - u[2] * v[1],
  u[2] * v[0] - u[0] * v[2],
  u[0] * v[1] - u[1] * v[0],
];

export const norm = (v: Vector): number => Math.sqrt(dot(v, v));

export const scaled = (v: Vector, factor: number): Vector => [v[0] * factor, v[1] * factor, v[2] * factor];

export const unit = (v: Vector): Vector => scaled(v, 1 / norm(v));

/** What is left of `v` without its part along a unit axis. */
export function across(v: Vector, axis: Vector): Vector {
  const along = dot(v, axis);
  return [v[0] - along * axis[0], v[1] - along * axis[1], v[2] - along * axis[2]];
}

/** Some unit vector at right angles to a unit axis. */
export const perpendicularTo = (axis: Vector): Vector =>
  unit(across(Math.abs(axis[0]) < 0.6 ? [1, 0, 0] : [0, 1, 0], axis));

export function distance(xyz: Positions, a: number, b: number): number {
  const x = xyz[3 * a] - xyz[3 * b];
  const y = xyz[3 * a + 1] - xyz[3 * b + 1];
  const z = xyz[3 * a + 2] - xyz[3 * b + 2];
  return Math.sqrt(x * x + y * y + z * z);
}

// A search calls the next three for every minimum. Spelled out, they make no arrays and compile far sooner.

/** At `b`, in degrees. */
// prettier-ignore
export function angle(xyz: Positions, a: number, b: number, c: number): number {
  const ux = xyz[3 * a] - xyz[3 * b], uy = xyz[3 * a + 1] - xyz[3 * b + 1], uz = xyz[3 * a + 2] - xyz[3 * b + 2];
  const vx = xyz[3 * c] - xyz[3 * b], vy = xyz[3 * c + 1] - xyz[3 * b + 1], vz = xyz[3 * c + 2] - xyz[3 * b + 2];
  const nx = uy * vz - uz * vy, ny = uz * vx - ux * vz, nz = ux * vy - uy * vx;
  return Math.atan2(Math.sqrt(nx * nx + ny * ny + nz * nz), ux * vx + uy * vy + uz * vz) * DEGREES_PER_RADIAN;
}

/** From −180 to 180 degrees; positive when, looking from `b` to `c`, `a` turns clockwise onto `d` (IUPAC). */
// prettier-ignore
export function dihedral(xyz: Positions, a: number, b: number, c: number, d: number): number {
  const ux = xyz[3 * b] - xyz[3 * a], uy = xyz[3 * b + 1] - xyz[3 * a + 1], uz = xyz[3 * b + 2] - xyz[3 * a + 2];
  const vx = xyz[3 * c] - xyz[3 * b], vy = xyz[3 * c + 1] - xyz[3 * b + 1], vz = xyz[3 * c + 2] - xyz[3 * b + 2];
  const wx = xyz[3 * d] - xyz[3 * c], wy = xyz[3 * d + 1] - xyz[3 * c + 1], wz = xyz[3 * d + 2] - xyz[3 * c + 2];
  const nx = vy * wz - vz * wy, ny = vz * wx - vx * wz, nz = vx * wy - vy * wx;
  const sine = Math.sqrt(vx * vx + vy * vy + vz * vz) * (ux * nx + uy * ny + uz * nz);
  const cosine = (uy * vz - uz * vy) * nx + (uz * vx - ux * vz) * ny + (ux * vy - uy * vx) * nz;
  return Math.atan2(sine, cosine) * DEGREES_PER_RADIAN;
}

/** (a − centre) · ((b − centre) × (c − centre)), in Å³. Its sign is the hand of the centre. */
// prettier-ignore
export function signedVolume(xyz: Positions, centre: number, a: number, b: number, c: number): number {
  const x = xyz[3 * centre], y = xyz[3 * centre + 1], z = xyz[3 * centre + 2];
  const ux = xyz[3 * a] - x, uy = xyz[3 * a + 1] - y, uz = xyz[3 * a + 2] - z;
  const vx = xyz[3 * b] - x, vy = xyz[3 * b + 1] - y, vz = xyz[3 * b + 2] - z;
  const wx = xyz[3 * c] - x, wy = xyz[3 * c + 1] - y, wz = xyz[3 * c + 2] - z;
  return ux * (vy * wz - vz * wy) + uy * (vz * wx - vx * wz) + uz * (vx * wy - vy * wx);
}

/** The same direction, from above −180 up to 180 degrees. */
export const wrapDegrees = (degrees: number): number => degrees - 360 * Math.ceil((degrees - 180) / 360);

/** The mean direction in degrees. Undefined where the directions cancel. */
export function circularMean(degrees: readonly number[], weights?: readonly number[]): number | undefined {
  let x = 0;
  let y = 0;
  let total = 0;
  degrees.forEach((value, index) => {
    const weight = weights?.[index] ?? 1;
    x += weight * Math.cos(value / DEGREES_PER_RADIAN);
    y += weight * Math.sin(value / DEGREES_PER_RADIAN);
    total += weight;
  });
  return Math.hypot(x, y) > 0.02 * total ? Math.atan2(y, x) * DEGREES_PER_RADIAN : undefined;
}

export function centroid(xyz: Positions, weights?: ArrayLike<number>): Vector {
  const sum: Vector = [0, 0, 0];
  let total = 0;
  for (let atom = 0; atom < xyz.length / 3; atom++) {
    const weight = weights?.[atom] ?? 1;
    for (let axis = 0; axis < 3; axis++) sum[axis] += weight * xyz[3 * atom + axis];
    total += weight;
  }
  return scaled(sum, 1 / total);
}

export function relativeTo(xyz: Positions, origin: Vector): number[] {
  const moved: number[] = [];
  for (let index = 0; index < xyz.length; index++) moved.push(xyz[index] - origin[index % 3]);
  return moved;
}

/** The coordinates along three new axes; that is, times the matrix whose rows they are. */
export function alongAxes(xyz: Positions, axes: readonly Vector[]): number[] {
  const turned: number[] = [];
  for (let index = 0; index < xyz.length; index += 3) {
    for (const axis of axes) {
      turned.push(axis[0] * xyz[index] + axis[1] * xyz[index + 1] + axis[2] * xyz[index + 2]);
    }
  }
  return turned;
}

export function pickAtoms(xyz: Positions, atoms: Iterable<number>): number[] {
  const picked: number[] = [];
  for (const atom of atoms) picked.push(xyz[3 * atom], xyz[3 * atom + 1], xyz[3 * atom + 2]);
  return picked;
}

export function mirrorImage(xyz: Positions): number[] {
  const image: number[] = [];
  for (let index = 0; index < xyz.length; index += 3) image.push(-xyz[index], xyz[index + 1], xyz[index + 2]);
  return image;
}

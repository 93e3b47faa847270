import { superpose } from './alignment.ts';
import { across, alongAxes, cross, distance, norm, pickAtoms, position, unit } from './geometry.ts';

/** How far an atom may lie from its image, after the best fit. */
const TOLERANCE_A = 0.1;

interface Rotation {
  image: number[];
  errorA: number;
}

/**
 * The number of rotations that bring a geometry onto itself. `centred` is about the centre of mass, and
 * atoms of equal mass count as alike.
 */
export function symmetryNumber(
  centred: readonly number[],
  masses: readonly number[],
  linear: boolean,
): number {
  const atoms = [...masses.keys()];
  if (atoms.length === 1) return 1;
  const points = atoms.map((atom) => position(centred, atom));
  const radii = points.map(norm);
  const counterparts = atoms.map((atom) =>
    atoms.filter(
      (other) => masses[other] === masses[atom] && Math.abs(radii[other] - radii[atom]) < TOLERANCE_A,
    ),
  );
  if (linear) {
    const isOpposite = (a: number, b: number) => Math.abs(points[a][0] + points[b][0]) < TOLERANCE_A;
    return atoms.every((atom) => counterparts[atom].some((other) => isOpposite(atom, other))) ? 2 : 1;
  }

  // Two atoms fix a rotation; the farther out they lie, the less their noise turns it.
  const farthest = (reach: number[]) => reach.indexOf(Math.max(...reach));
  const first = farthest(radii);
  const second = farthest(points.map((point) => norm(cross(point, points[first]))));
  const inFrameOf = (a: number, b: number) => {
    const x = unit(points[a]);
    const y = unit(across(points[b], x));
    return alongAxes(centred, [x, y, cross(x, y)]);
  };
  const reference = inFrameOf(first, second);
  const rotations: Rotation[] = [];
  for (const a of counterparts[first]) {
    for (const b of counterparts[second]) {
      const stretch = Math.abs(distance(centred, a, b) - distance(centred, first, second));
      const rotation =
        a !== b && stretch < 2 * TOLERANCE_A && pairUp(reference, inFrameOf(a, b), counterparts);
      if (rotation && rotation.errorA < TOLERANCE_A) rotations.push(rotation);
    }
  }
  // Near the tolerance only some rotations of a larger group pass. The worst go until the rest form a group.
  const images = rotations.sort((p, q) => p.errorA - q.errorA).map((rotation) => rotation.image);
  const isClosed = () => {
    const known = new Set(images.map((image) => `${image[first]} ${image[second]}`));
    return images.every((p) => images.every((q) => known.has(`${p[q[first]]} ${p[q[second]]}`)));
  };
  while (!isClosed()) images.pop();
  return Math.max(1, images.length);
}

function pairUp(reference: number[], turned: number[], counterparts: number[][]): Rotation | undefined {
  const gap = (atom: number, xyz: number[], other: number) =>
    Math.hypot(...position(xyz, other).map((value, axis) => value - reference[3 * atom + axis]));
  const image: number[] = [];
  for (const [atom, others] of counterparts.entries()) {
    const near = others.find((other) => gap(atom, turned, other) < 3.5 * TOLERANCE_A);
    if (near === undefined) return undefined;
    image.push(near);
  }
  const fitted = superpose(pickAtoms(turned, image), reference);
  return { image, errorA: Math.max(...image.map((_, atom) => gap(atom, fitted, atom))) };
}

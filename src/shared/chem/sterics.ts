import { atomMassDa, element } from './elements.ts';
import {
  across,
  alongAxes,
  cross,
  distance,
  norm,
  perpendicularTo,
  pickAtoms,
  position,
  relativeTo,
  unit,
  vectorBetween,
  type Positions,
  type Vector,
} from './geometry.ts';
import { standardOrientation } from './inertia.ts';
import { unionVolume } from './spheres.ts';

/** Atoms with their places; no bonds are needed. */
export interface Cluster {
  atoms: readonly { element: string }[];
  coordinates: Positions;
}

export interface BuriedSphere {
  centre: number;
  radiusA: number;
  /** The atoms that may fill it. */
  occupants: readonly number[];
}

const STERIMOL_HYDROGEN_RADIUS_A = 1.09;
/** Verloop measured from a carbon's place, which lies this much farther out than a hydrogen's. */
const STERIMOL_LENGTH_OFFSET_A = 0.4;
const BURIED_RADIUS_SCALE = 1.17;

/** Verloop's length and widths of the `substituent` atoms, about the axis from `from` to `to`. */
export function sterimol(
  { atoms, coordinates }: Cluster,
  from: number,
  to: number,
  substituent: readonly number[],
) {
  const local = inFrame(coordinates, from, unit(vectorBetween(coordinates, from, to)));
  const balls = substituent.map((atom) => {
    const symbol = atoms[atom].element;
    const [x, y, z] = position(local, atom);
    return { x, y, z, radius: symbol === 'H' ? STERIMOL_HYDROGEN_RADIUS_A : element(symbol).vdwRadiusA };
  });
  let least = Infinity;
  const tryDirection = (direction: number) => {
    const [cos, sin] = [Math.cos(direction), Math.sin(direction)];
    const widthOf = ({ x, y, radius }: (typeof balls)[number]) => x * cos + y * sin + radius;
    if (balls.every((ball) => widthOf(ball) < least)) least = Math.max(...balls.map(widthOf));
  };
  // The narrowest side either faces straight away from one atom or touches two at once.
  balls.forEach((a, index) => {
    tryDirection(Math.atan2(-a.y, -a.x));
    for (const b of balls.slice(0, index)) {
      const opening = Math.acos((b.radius - a.radius) / Math.hypot(a.x - b.x, a.y - b.y));
      if (Number.isNaN(opening)) continue;
      for (const side of [opening, -opening]) tryDirection(Math.atan2(a.y - b.y, a.x - b.x) + side);
    }
  });
  return {
    lengthA: Math.max(...balls.map(({ z, radius }) => z + radius)) + STERIMOL_LENGTH_OFFSET_A,
    leastWidthA: least,
    greatestWidthA: Math.max(...balls.map(({ x, y, radius }) => Math.hypot(x, y) + radius)),
  };
}

/** Percent of the sphere that is filled: Falivene et al., Organometallics 35, 2286 (2016). */
export function buriedVolume(cluster: Cluster, sphere: BuriedSphere): number {
  const { inside, radii } = reachingInto(cluster, sphere);
  const oriented = standardOrientation(cluster.coordinates, cluster.atoms.map(atomMassDa));
  const local = relativeTo(oriented, position(oriented, sphere.centre));
  const empty = unionVolume([0, 0, 0], [sphere.radiusA]);
  const together = unionVolume(pickAtoms(local, [...inside, sphere.centre]), [...radii, sphere.radiusA]);
  return (100 * (empty + unionVolume(pickAtoms(local, inside), radii) - together)) / empty;
}

/**
 * The pocket as a substrate meets it: on a square grid across the sphere, by rows from −x, −y, the height of
 * the highest filled point in Å, or null. The atoms of `behind` lie down the z axis.
 */
export function stericMap(cluster: Cluster, sphere: BuriedSphere, behind: readonly number[], size: number) {
  const { coordinates } = cluster;
  const { inside, radii } = reachingInto(cluster, sphere);
  const up = behind.reduce<Vector>(
    (sum, atom) =>
      vectorBetween(coordinates, atom, sphere.centre).map((step, axis) => step + sum[axis]) as Vector,
    [0, 0, 0],
  );
  // Neighbours that cancel, as round a trigonal centre, leave the normal to their plane as the way in.
  const [a, b] = behind.map((atom) => vectorBetween(coordinates, sphere.centre, atom));
  const candidates: Vector[] = [up, ...(b ? [cross(a, b), perpendicularTo(unit(a))] : []), [0, 0, 1]];
  const axis = unit(candidates.find((candidate) => norm(candidate) > 0.3)!);
  const sideways = inside
    .map((atom) => across(vectorBetween(coordinates, sphere.centre, atom), axis))
    .reduce((widest, next) => (norm(next) > norm(widest) ? next : widest), [0, 0, 0]);
  const local = inFrame(coordinates, sphere.centre, axis, norm(sideways) > 0.1 ? unit(sideways) : undefined);
  const along = (step: number) => ((2 * (step + 0.5)) / size - 1) * sphere.radiusA;

  return Array.from({ length: size * size }, (_, cell) => {
    const [x, y] = [along(cell % size), along(Math.floor(cell / size))];
    const ceiling = Math.sqrt(sphere.radiusA ** 2 - x * x - y * y);
    const tops = inside.flatMap((atom, index) => {
      const [atX, atY, atZ] = position(local, atom);
      const half = Math.sqrt(radii[index] ** 2 - (x - atX) ** 2 - (y - atY) ** 2);
      return Math.abs(atZ) < ceiling + half ? [Math.min(atZ + half, ceiling)] : [];
    });
    return tops.length > 0 ? Math.max(...tops) : null;
  });
}

function reachingInto({ atoms, coordinates }: Cluster, { centre, radiusA, occupants }: BuriedSphere) {
  const radiusOf = (atom: number) => BURIED_RADIUS_SCALE * element(atoms[atom].element).vdwRadiusA;
  const inside = occupants.filter((atom) => distance(coordinates, centre, atom) < radiusA + radiusOf(atom));
  return { inside, radii: inside.map(radiusOf) };
}

const inFrame = (coordinates: Positions, origin: number, z: Vector, x = perpendicularTo(z)) =>
  alongAxes(relativeTo(coordinates, position(coordinates, origin)), [x, cross(z, x), z]);

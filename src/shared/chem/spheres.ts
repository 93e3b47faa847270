// Areas and volumes of overlapping spheres, cut into slices across z in which the exposed arcs are exact:
// Lee and Richards, J. Mol. Biol. 55, 379 (1971).
import type { Positions } from './geometry.ts';

const TURN = 2 * Math.PI;
const SLICES_PER_SPHERE = 32;
const VOLUME_SLICE_A = 0.1;

interface Neighbour {
  z: number;
  radius: number;
  /** Across z, with its direction. */
  distance: number;
  direction: number;
  /** Settles which of two coincident circles counts. */
  isEarlier: boolean;
}

/** The exposed area of each sphere. */
export function exposedAreas(centres: Positions, radii: readonly number[]): number[] {
  return radii.map((radius, sphere) => {
    const neighbours = neighboursOf(sphere, centres, radii);
    const thickness = (2 * radius) / SLICES_PER_SPHERE;
    let exposed = 0;
    for (let slice = 0; slice < SLICES_PER_SPHERE; slice++) {
      const height = (slice + 0.5) * thickness - radius;
      const circle = Math.sqrt(radius * radius - height * height);
      const arcs = exposedArcs(circle, centres[3 * sphere + 2] + height, neighbours);
      for (let at = 0; at < arcs.length; at += 2) exposed += arcs[at + 1] - arcs[at];
    }
    return exposed * radius * thickness;
  });
}

export function unionVolume(centres: Positions, radii: readonly number[]): number {
  let area = 0;
  radii.forEach((radius, sphere) => {
    const neighbours = neighboursOf(sphere, centres, radii);
    const z = centres[3 * sphere + 2];
    for (let slice = Math.ceil((z - radius) / VOLUME_SLICE_A); slice * VOLUME_SLICE_A < z + radius; slice++) {
      const circle = Math.sqrt(Math.max(0, radius * radius - (slice * VOLUME_SLICE_A - z) ** 2));
      area += sweptArea(centres, sphere, circle, exposedArcs(circle, slice * VOLUME_SLICE_A, neighbours));
    }
  });
  return area * VOLUME_SLICE_A;
}

/** The area of the shadow cast along an axis: 0 for x, 1 for y, 2 for z. */
export function shadowArea(centres: Positions, radii: readonly number[], axis: number): number {
  const flat = radii.flatMap((_, at) => [
    centres[3 * at + ((axis + 1) % 3)],
    centres[3 * at + ((axis + 2) % 3)],
    0,
  ]);
  return radii.reduce(
    (area, radius, sphere) =>
      area + sweptArea(flat, sphere, radius, exposedArcs(radius, 0, neighboursOf(sphere, flat, radii))),
    0,
  );
}

/** Nearest first, since those bury a circle soonest. */
function neighboursOf(sphere: number, centres: Positions, radii: readonly number[]): Neighbour[] {
  const neighbours: Neighbour[] = [];
  for (let other = 0; other < radii.length; other++) {
    const x = centres[3 * other] - centres[3 * sphere];
    const y = centres[3 * other + 1] - centres[3 * sphere + 1];
    const z = centres[3 * other + 2];
    const radius = radii[other];
    const across = x * x + y * y;
    if (other === sphere || across + (z - centres[3 * sphere + 2]) ** 2 >= (radii[sphere] + radius) ** 2)
      continue;
    neighbours.push({
      z,
      radius,
      distance: Math.sqrt(across),
      direction: Math.atan2(y, x),
      isEarlier: other < sphere,
    });
  }
  return neighbours.sort((a, b) => a.distance - b.distance);
}

/** The start and end angles, in turn, of the parts of a circle at height `z` that no neighbour covers. */
function exposedArcs(circle: number, z: number, neighbours: Neighbour[]): number[] {
  let arcs = [0, TURN];
  for (const neighbour of neighbours) {
    const squared = neighbour.radius * neighbour.radius - (z - neighbour.z) * (z - neighbour.z);
    if (squared <= 0) continue;
    const excess = circle * circle - squared;
    const { distance } = neighbour;
    if (distance < 1e-7 && Math.abs(excess) < 1e-6) {
      if (neighbour.isEarlier) return [];
      continue;
    }
    const cosine = (excess + distance * distance) / (2 * circle * distance);
    if (cosine >= 1) continue;
    if (cosine <= -1) return [];
    const half = Math.acos(cosine);
    const from = neighbour.direction - half + (neighbour.direction < half ? TURN : 0);
    arcs = without(arcs, from, from + 2 * half);
    if (from + 2 * half > TURN) arcs = without(arcs, 0, from + 2 * half - TURN);
    if (arcs.length === 0) break;
  }
  return arcs;
}

function without(arcs: number[], from: number, to: number): number[] {
  const left: number[] = [];
  for (let at = 0; at < arcs.length; at += 2) {
    if (arcs[at] < from) left.push(arcs[at], Math.min(arcs[at + 1], from));
    if (arcs[at + 1] > to) left.push(Math.max(arcs[at], to), arcs[at + 1]);
  }
  return left;
}

/** ½ ∫ (x dy − y dx) along the arcs. Over a whole outline that is the area inside, by Green's theorem. */
function sweptArea(centres: Positions, sphere: number, circle: number, arcs: number[]): number {
  let sum = 0;
  for (let at = 0; at < arcs.length; at += 2) {
    const from = arcs[at];
    const to = arcs[at + 1];
    sum +=
      circle * (to - from) +
      centres[3 * sphere] * (Math.sin(to) - Math.sin(from)) -
      centres[3 * sphere + 1] * (Math.cos(to) - Math.cos(from));
  }
  return (circle * sum) / 2;
}

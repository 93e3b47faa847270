import {
  cross,
  dot,
  position,
  scaled,
  unit,
  vectorBetween,
  type Vector,
} from '../../../shared/chem/geometry.ts';
import type { Piece } from '../skeleton.ts';
import { pairsOf, type Topology } from '../topology.ts';
import { isFlat } from './hybridisation.ts';

/** A stretch of a ring that can swing about the line through the atoms at its ends. */
export interface Crankshaft {
  pivots: [number, number];
  swinging: number[];
}

const LONGEST_ARC = 6;

/** Those of a piece's rings of seven atoms or more. */
export function crankshaftsOf(topology: Topology, { atoms, centres, joint }: Piece): Crankshaft[] {
  const { neighbours, ringNeighbours, ringsAt } = topology;
  const inPiece = new Set(joint ? [joint.anchor, joint.origin, ...atoms] : atoms);
  const canPivot = (atom: number) =>
    ringNeighbours[atom].length === 2 &&
    !isFlat(topology, atom) &&
    neighbours[atom].every((next) => ringNeighbours[atom].includes(next) || !centres.includes(next));
  const crankshafts: Crankshaft[] = [];
  for (const ring of new Set(centres.flatMap((atom) => ringsAt[atom]))) {
    if (ring.length < 7) continue;
    for (const [first, last] of pairsOf([...ring.keys()].filter((place) => canPivot(ring[place])))) {
      const arc = Math.min(last - first, ring.length - (last - first));
      if (arc < 2 || arc > LONGEST_ARC) continue;
      const pivots: [number, number] = [ring[first], ring[last]];
      const swinging = new Set([ring[first + 1]]);
      for (const atom of swinging) {
        for (const next of neighbours[atom])
          if (inPiece.has(next) && !pivots.includes(next)) swinging.add(next);
      }
      // A bridge ties the two sides together.
      if (!swinging.has(ring[(last + 1) % ring.length]))
        crankshafts.push({ pivots, swinging: [...swinging] });
    }
  }
  return crankshafts;
}

/** By the unit quaternion (w, axis). */
export function rotated(v: Vector, w: number, axis: Vector): Vector {
  const twice = scaled(cross(axis, v), 2);
  const inwards = cross(axis, twice);
  return v.map((value, index) => value + w * twice[index] + inwards[index]) as Vector;
}

/** Each pivot's other neighbours follow its two ring bonds, so that it keeps its hand. */
export function swing(
  topology: Topology,
  { pivots, swinging }: Crankshaft,
  radians: number,
  positions: Float64Array,
): void {
  const { neighbours, ringNeighbours } = topology;
  const put = (atom: number, from: number, arm: number[]) =>
    positions.set(
      position(positions, from).map((value, axis) => value + arm[axis]),
      3 * atom,
    );
  function axesAt(pivot: number): Vector[] {
    const [u, v] = ringNeighbours[pivot].map((next) => unit(vectorBetween(positions, pivot, next)));
    const bisector = unit([u[0] + v[0], u[1] + v[1], u[2] + v[2]]);
    const normal = unit(cross(u, v));
    return [bisector, normal, cross(bisector, normal)];
  }
  const before = pivots.map(axesAt);
  const axis = scaled(unit(vectorBetween(positions, ...pivots)), Math.sin(radians / 2));
  for (const atom of swinging)
    put(atom, pivots[0], rotated(vectorBetween(positions, pivots[0], atom), Math.cos(radians / 2), axis));
  pivots.forEach((pivot, index) => {
    const now = axesAt(pivot);
    for (const atom of neighbours[pivot]) {
      if (ringNeighbours[pivot].includes(atom)) continue;
      const local = before[index].map((old) => dot(old, vectorBetween(positions, pivot, atom))) as Vector;
      put(
        atom,
        pivot,
        [0, 1, 2].map((place) => dot(local, [now[0][place], now[1][place], now[2][place]])),
      );
    }
  });
}

import { areCis } from '../../perception/graph.ts';
import { RADIANS_PER_DEGREE } from '../force-field/terms.ts';
import type { Model } from '../model.ts';
import { mayBeStraight, type Piece } from '../skeleton.ts';
import { pairsOf, smallestRingWith, torsionsAbout, type Quadruple, type Triple } from '../topology.ts';
import { findStereoBond, positiveTriples, type Configuration } from './configuration.ts';
import { isFlat, isMetalAtom, preferredCis } from './hybridisation.ts';

/** What distance geometry knows about one piece. Weights are relative to that of a bond. */
export interface PieceBounds {
  /** The piece's atoms and those of its joint's bond. */
  atoms: number[];
  distances: [a: number, b: number, lowerA: number, upperA: number, weight: number][];
  volumes: [
    centre: number,
    a: number,
    b: number,
    c: number,
    lowerA3: number,
    upperA3: number,
    weight: number,
  ][];
}

const UNBOUNDED = 1000;
const LARGEST_CIS_RING = 7;

export function boundsOf(model: Model, configuration: Configuration, piece: Piece): PieceBounds {
  const { topology, forceField } = model;
  const { molecule, neighbours } = topology;
  const atoms = piece.joint ? [piece.joint.anchor, piece.joint.origin, ...piece.atoms] : piece.atoms;
  const bounds: PieceBounds = { atoms, distances: [], volumes: [] };
  const bounded = new Set<number>();
  const keyOf = (a: number, b: number) => Math.min(a, b) * neighbours.length + Math.max(a, b);
  function bound(a: number, b: number, lower: number, upper: number, weight: number): void {
    if (!bounded.has(keyOf(a, b))) bounds.distances.push([a, b, lower, upper, weight]);
    bounded.add(keyOf(a, b));
  }

  const lengths = new Map<number, number>();
  const lengthOf = (a: number, b: number) => lengths.get(keyOf(a, b))!;
  const centres = new Set(piece.centres);
  const innerBonds: [number, number][] = [];
  for (const [a, b, , rest] of forceField.stretches) {
    if (!centres.has(a) && !centres.has(b)) continue;
    if (centres.has(a) && centres.has(b)) innerBonds.push([a, b]);
    lengths.set(keyOf(a, b), rest);
    bound(a, b, rest, rest, 1);
  }

  for (const apex of centres) {
    const around = neighbours[apex];
    for (const [a, c] of pairsOf(around)) {
      const spanAt = (angle: number) => thirdSide(lengthOf(a, apex), lengthOf(apex, c), angle);
      const angle = angleOf(model, configuration, [a, apex, c]);
      if (angle !== undefined) bound(a, c, spanAt(angle), spanAt(angle), 0.5);
      else bound(a, c, spanAt((around.length > 6 ? 35 : 88) * RADIANS_PER_DEGREE), UNBOUNDED, 0.2);
    }
    if (around.length === 3 && isFlat(topology, apex))
      bounds.volumes.push([apex, ...(around as Triple), 0, 0, 0.05]);
  }

  for (const centre of configuration.stereoCentres) {
    if (!centres.has(centre.atom)) continue;
    for (const triple of positiveTriples(topology, centre)) {
      const box = triple.reduce((product, end) => product * lengthOf(centre.atom, end), 1);
      bounds.volumes.push([centre.atom, ...triple, 0.5 * box, UNBOUNDED, 1 / box ** 2]);
    }
  }

  for (const [b, c] of innerBonds) {
    const isStraight = [b, c].some((atom) => mayBeStraight(topology, forceField, atom));
    const isPlanar = !isStraight && isFlat(topology, b) && isFlat(topology, c);
    for (const torsion of torsionsAbout(topology, b, c)) {
      const [a, , , d] = torsion;
      const [first, second] = [
        angleOf(model, configuration, [a, b, c]),
        angleOf(model, configuration, [b, c, d]),
      ];
      if (first === undefined || second === undefined) continue;
      const spanAt = (degrees: number) =>
        torsionSpan(
          [lengthOf(a, b), lengthOf(b, c), lengthOf(c, d)],
          first,
          second,
          degrees * RADIANS_PER_DEGREE,
        );
      const known = isStraight ? undefined : knownSide(model, configuration, torsion, isPlanar);
      const mayEclipse =
        isFlat(topology, b) || isFlat(topology, c) || (smallestRingWith(topology, b, c)?.length ?? 0) < 6;
      if (known) bound(a, d, spanAt(known.cis ? 0 : 180), spanAt(known.cis ? 0 : 180), known.weight);
      else bound(a, d, spanAt(mayEclipse ? 0 : 45), spanAt(180), 0.1);
      const isStiff =
        known ??
        (isPlanar && (topology.bondBetween(b, c)!.order === 2 || topology.bondBetween(b, c)!.aromatic));
      if (isStiff) bounds.volumes.push([b, a, c, d, 0, 0, 0.01]);
    }
  }

  const radiusOf = (atom: number) => (molecule.atoms[atom].element === 'H' ? 1 : 1.45);
  for (const [a, b] of pairsOf(atoms)) bound(a, b, radiusOf(a) + radiusOf(b), UNBOUNDED, 0.05);
  return bounds;
}

// Whatever the force field would like, small rings fix their own angles.
const RING_DEGREES: Record<number, { flat: number; puckered: number }> = {
  3: { flat: 60, puckered: 60 },
  4: { flat: 90, puckered: 88 },
  5: { flat: 108, puckered: 103.5 },
};

function angleOf(model: Model, configuration: Configuration, [a, apex, c]: Triple): number | undefined {
  const { topology, forceField } = model;
  const settled = configuration.ligandAngles.find(
    ({ atoms }) => atoms[1] === apex && atoms.includes(a) && atoms.includes(c),
  );
  if (settled) return settled.degrees * RADIANS_PER_DEGREE;
  const rest = forceField.restAngle(a, apex, c);
  const isSideOn = (end: number) =>
    isMetalAtom(topology, end) && smallestRingWith(topology, apex, end)?.length === 3;
  if (rest === undefined || isSideOn(a) || isSideOn(c)) return undefined;
  const isTrigonal = topology.neighbours[apex].length === 3 && isFlat(topology, apex);
  const inRing = (p: number, q: number): number | undefined => {
    const ring = smallestRingWith(topology, apex, p, q);
    if (!ring || !['B', 'C', 'N', 'O'].includes(topology.molecule.atoms[apex].element)) return undefined;
    const degrees = RING_DEGREES[ring.length]?.[isFlat(topology, apex) ? 'flat' : 'puckered'];
    return degrees ? degrees * RADIANS_PER_DEGREE : undefined;
  };
  const own = inRing(a, c);
  if (own !== undefined || !isTrigonal) return own ?? rest;
  // The free angles of a flat centre share what its rings leave of the full circle.
  const fixed = pairsOf(topology.neighbours[apex]).flatMap(([p, q]) => inRing(p, q) ?? []);
  return fixed.reduce((left, angle) => left - angle, 2 * Math.PI) / (3 - fixed.length);
}

/** Whether the ends of a torsion are cis, where the stereo, a small ring or a strong habit decides it. */
function knownSide(
  { topology }: Model,
  configuration: Configuration,
  [a, b, c, d]: Quadruple,
  isPlanar: boolean,
): { cis: boolean; weight: number } | undefined {
  const stated = findStereoBond(configuration, b, c);
  if (stated)
    return { cis: stated.atoms[1] === b ? areCis(stated, a, d) : areCis(stated, d, a), weight: 0.5 };
  const ring = smallestRingWith(topology, b, c);
  if (!isPlanar || !ring) return undefined;
  const habit = preferredCis(topology, b, c);
  const { order, aromatic } = topology.bondBetween(b, c)!;
  if (ring.length <= LARGEST_CIS_RING) {
    const isStiff =
      order === 2 || aromatic || habit || ring.every((atom) => isFlat(topology, atom) && ring.length < 7);
    return isStiff ? { cis: ring.includes(a) === ring.includes(d), weight: 0.3 } : undefined;
  }
  return habit && { cis: (a === habit[0]) === (d === habit[1]), weight: 0.02 };
}

const thirdSide = (first: number, second: number, angle: number): number =>
  Math.sqrt(first ** 2 + second ** 2 - 2 * first * second * Math.cos(angle));

function torsionSpan([ab, bc, cd]: Triple, first: number, second: number, torsion: number): number {
  const along = bc - ab * Math.cos(first) - cd * Math.cos(second);
  return Math.hypot(along, thirdSide(ab * Math.sin(first), cd * Math.sin(second), torsion) || 0);
}

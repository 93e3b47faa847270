import type { Molecule } from '../model/molecule.ts';
import { leastSquaredDistance, superpose } from './alignment.ts';
import { automorphismChain, type Permutation } from './automorphism.ts';
import {
  angle,
  centroid,
  dihedral,
  mirrorImage,
  pickAtoms,
  relativeTo,
  wrapDegrees,
  type Positions,
  type Vector,
} from './geometry.ts';
import { graphOf, perMolecule } from './graph.ts';
import { principalFrame } from './inertia.ts';

/** A geometry made ready for many comparisons. */
export interface Shape {
  molecule: Molecule;
  /** Every atom, about the centroid of the compared ones. */
  coordinates: number[];
  /** The root of the compared atoms' spread along each principal axis. No renumbering changes it. */
  extents: Vector;
}

interface Match {
  rmsdA: number;
  /** Atom i of the first shape pairs with atom `image[i]` of the second. */
  image: Permutation;
  mirrored: boolean;
}

// RMSD alone dilutes a turned hydroxyl group in a large molecule, so torsions and single atoms are bounded too.
const SAME_SHAPE = { rmsdA: 0.3, shiftA: 0.7, torsionDegrees: 20 };

// Past this many partial superpositions the best pairing so far is taken, which can only overstate an RMSD.
const SUPERPOSITION_LIMIT = 3000;

/** All but hydrogens on carbon, whose places follow from the rest or differ by a methyl turn. */
export function comparedAtoms(molecule: Molecule): number[] {
  const { neighbours } = graphOf(molecule);
  const is = (atom: number, symbol: string) => molecule.atoms[atom].element === symbol;
  return [...neighbours.keys()].filter(
    (atom) => !(is(atom, 'H') && neighbours[atom].length === 1 && is(neighbours[atom][0], 'C')),
  );
}

const comparisonPlan = perMolecule((molecule) => {
  const graph = graphOf(molecule);
  const atoms = comparedAtoms(molecule);
  const identity = Int32Array.from(molecule.atoms.keys());
  const chain = [[identity], ...automorphismChain(graph, atoms)];
  const lastMovedBy = (atom: number) =>
    Math.max(
      0,
      chain.findLastIndex((link) => link.some((permutation) => permutation[atom] !== atom)),
    );
  const settledBy = Map.groupBy(atoms, lastMovedBy);
  const compared = new Set(atoms);
  const beside = (atom: number, not: number) =>
    graph.neighbours[atom].filter((next) => next !== not && compared.has(next));
  const torsions = molecule.bonds.flatMap(({ atoms: [b, c] }) =>
    beside(b, c).flatMap((a) => beside(c, b).flatMap((d) => (a === d ? [] : [[a, b, c, d]]))),
  );
  const links = chain.map((choices, index) => ({ choices, settled: settledBy.get(index) ?? [] }));
  return { atoms, identity, links, torsions };
});

export function shapeOf(molecule: Molecule, coordinates: Positions): Shape {
  const compared = pickAtoms(coordinates, comparisonPlan(molecule).atoms);
  return {
    molecule,
    coordinates: relativeTo(coordinates, centroid(compared)),
    extents: principalFrame(compared).spreads.map(Math.sqrt) as Vector,
  };
}

/**
 * The least RMSD in Å over all swaps of equivalent atoms and, in an achiral system, over the mirror image.
 * Infinity when it exceeds `limitA`, which is much quicker to learn.
 */
export const shapeRmsd = (a: Shape, b: Shape, limitA = Infinity): number =>
  bestMatch(a, b, limitA)?.rmsdA ?? Infinity;

/** Whether two geometries are one conformer. In an achiral system mirror images are. */
export const isSameShape = (a: Shape, b: Shape): boolean =>
  coincide(a, b, false) || (a.molecule.achiral && coincide(a, b, true));

/** 2 where the geometry of an achiral system also stands for a distinct mirror image. */
export function mirrorDegeneracy(molecule: Molecule, coordinates: Positions): 1 | 2 {
  if (!molecule.achiral) return 1;
  const shape = shapeOf(molecule, coordinates);
  return coincide(shape, shape, true) ? 1 : 2;
}

/** `moving` laid on `target`: its equivalent atoms renumbered and, in an achiral system, perhaps mirrored. */
export function overlay(molecule: Molecule, moving: Positions, target: Positions): number[] {
  const shape = shapeOf(molecule, moving);
  const match = bestMatch(shapeOf(molecule, target), shape, Infinity)!;
  return superpose(paired(shape, match), target, comparisonPlan(molecule).atoms);
}

function paired({ coordinates }: Shape, { image, mirrored }: Match): number[] {
  const renumbered = pickAtoms(coordinates, image);
  return mirrored ? mirrorImage(renumbered) : renumbered;
}

function bestMatch(a: Shape, b: Shape, limitA: number): Match | undefined {
  const direct = searchPairings(a, b, limitA, false);
  if (!a.molecule.achiral) return direct;
  // The margin keeps rounding from mirroring a shape that fits as well unmirrored.
  return searchPairings(a, b, direct ? Math.max(0, direct.rmsdA - 1e-5) : limitA, true) ?? direct;
}

function coincide(a: Shape, b: Shape, mirrored: boolean): boolean {
  const match = searchPairings(a, b, SAME_SHAPE.rmsdA, mirrored);
  if (!match) return false;
  const { atoms, torsions } = comparisonPlan(a.molecule);
  const first = a.coordinates;
  const second = paired(b, match);
  const agrees = ([i, j, k, l]: number[]) =>
    Math.abs(wrapDegrees(dihedral(first, i, j, k, l) - dihedral(second, i, j, k, l))) <
      SAME_SHAPE.torsionDegrees ||
    // A torsion about a nearly straight angle is noise.
    Math.max(angle(first, i, j, k), angle(first, j, k, l)) > 155;
  if (!torsions.every(agrees)) return false;
  const laid = superpose(second, first, atoms);
  const shift = (at: number) =>
    Math.hypot(laid[at] - first[at], laid[at + 1] - first[at + 1], laid[at + 2] - first[at + 2]);
  return atoms.every((atom) => shift(3 * atom) < SAME_SHAPE.shiftA);
}

/** Branch and bound along the chain: the best fit of the atoms paired so far bounds every completion. */
function searchPairings(a: Shape, b: Shape, limitA: number, mirrored: boolean): Match | undefined {
  const { atoms, identity, links } = comparisonPlan(a.molecule);
  let bound = limitA * limitA * atoms.length;
  let extentGap = 0;
  for (let axis = 0; axis < 3; axis++) extentGap += (a.extents[axis] - b.extents[axis]) ** 2;
  if (extentGap >= bound) return undefined;

  const first = a.coordinates;
  const second = b.coordinates;
  const hand = mirrored ? -1 : 1;
  let best: Permutation | undefined;
  let superpositions = 0;

  function descend(depth: number, image: Permutation, before: number[]): void {
    const { choices, settled } = links[depth];
    const options: { choice: Permutation; sums: number[]; least: number }[] = [];
    for (const choice of choices) {
      const sums = before.slice();
      for (const atom of settled) {
        const at = 3 * image[choice[atom]];
        const x = hand * second[at];
        const y = second[at + 1];
        const z = second[at + 2];
        sums[9] += x * x + y * y + z * z;
        for (let axis = 0; axis < 3; axis++) {
          const value = first[3 * atom + axis];
          sums[3 * axis] += value * x;
          sums[3 * axis + 1] += value * y;
          sums[3 * axis + 2] += value * z;
          sums[9] += value * value;
        }
      }
      const least = leastSquaredDistance(sums);
      if (least < bound) options.push({ choice, sums, least });
    }
    superpositions += choices.length;
    options.sort((p, q) => p.least - q.least);
    for (const [rank, { choice, sums, least }] of options.entries()) {
      if (least >= bound || (rank > 0 && superpositions > SUPERPOSITION_LIMIT)) return;
      const next = choice === choices[0] ? image : choice.map((atom) => image[atom]);
      if (depth + 1 < links.length) descend(depth + 1, next, sums);
      else [best, bound] = [next, least];
    }
  }

  descend(0, identity, [0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
  return best && { rmsdA: Math.sqrt(bound / atoms.length), image: best, mirrored };
}

import { cosinePolynomial, type Terms } from './force-field/terms.ts';
import type { Skeleton } from './skeleton.ts';
import { neighboursBut, piBondsAt, type Topology } from './topology.ts';

/** Terms that guide a minimisation where the force field alone gives nonsense. No reported energy includes them. */
export interface Restraints {
  /** k times the square of the distance beyond the limit. */
  tethers: [a: number, b: number, k: number, limitA: number][];
  torsions: Terms['torsions'];
}

export const restraintsOf = (topology: Topology, skeleton: Skeleton): Restraints => ({
  tethers: tethersOf(topology, skeleton),
  torsions: cumuleneTorsions(topology),
});

const LONG_BOND_A = 1.5;
const GAP_A = 4;

/** Ions of like charge would part for ever. Each fragment is tied to the first by a line too long to be felt in contact. */
function tethersOf({ distances }: Topology, { fragments }: Skeleton): Restraints['tethers'] {
  const middles = fragments.map(({ root }) => root.atoms[0]);
  const length = middles.reduce((sum, atom) => sum + LONG_BOND_A * Math.max(...distances[atom]) + GAP_A, 0);
  return middles.slice(1).map((atom) => [middles[0], atom, 1, length]);
}

// That of an ordinary double bond in MMFF, shared among its four torsions.
const CUMULENE_BARRIER = 12;

/**
 * Neither force field has a torsion across a straight angle, so the ends of an allene would turn freely.
 * These terms hold the ends of a cumulene at right angles or in one plane, and vanish there.
 */
function cumuleneTorsions(topology: Topology): Terms['torsions'] {
  const { neighbours, molecule } = topology;
  const isInner = (atom: number) => neighbours[atom].length === 2 && piBondsAt(topology, atom) === 2;
  const isEnd = (atom: number) => molecule.atoms[atom].element === 'C' && neighbours[atom].length === 3;
  const torsions: Terms['torsions'] = [];
  neighbours.forEach((around, start) => {
    const first = around.find((next) => isInner(next) && topology.bondBetween(start, next)!.order === 2);
    if (!isEnd(start) || first === undefined) return;
    let [before, end, doubleBonds] = [start, first, 1];
    for (; isInner(end); doubleBonds++) [before, end] = [end, neighboursBut(topology, end, before)[0]];
    if (!isEnd(end) || end <= start) return;
    const half = CUMULENE_BARRIER / 2;
    const coefficients = cosinePolynomial(7, [0, half], [2, doubleBonds % 2 ? -half : half]);
    for (const a of neighboursBut(topology, start, first)) {
      for (const d of neighboursBut(topology, end, before))
        torsions.push([a, start, end, d, ...coefficients]);
    }
  });
  return torsions;
}

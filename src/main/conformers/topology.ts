import { graphOf, perMolecule, type Graph } from '../../shared/chem/graph.ts';
import type { Bond, Molecule } from '../../shared/model/molecule.ts';

export type Triple = [number, number, number];
export type Quadruple = [number, number, number, number];

/** What the force fields and the search ask about a molecule's graph. */
export interface Topology extends Graph {
  molecule: Molecule;
  /** Each in order around the ring, the smallest first. */
  rings: number[][];
  /** For each atom, the smallest first. */
  ringsAt: number[][][];
  /** The apex is in the middle. */
  angles: Triple[];
  bondBetween(a: number, b: number): Bond | undefined;
}

export const topologyOf = perMolecule((molecule): Topology => {
  const graph = graphOf(molecule);
  const bondsAt = molecule.atoms.map(() => new Map<number, Bond>());
  for (const bond of molecule.bonds) {
    const [a, b] = bond.atoms;
    bondsAt[a].set(b, bond);
    bondsAt[b].set(a, bond);
  }
  const rings = findRings(graph.ringNeighbours);
  return {
    ...graph,
    molecule,
    rings,
    ringsAt: molecule.atoms.map((_, atom) => rings.filter((ring) => ring.includes(atom))),
    angles: graph.neighbours.flatMap((around, apex) => pairsOf(around).map(([a, c]): Triple => [a, apex, c])),
    bondBetween: (a, b) => bondsAt[a].get(b),
  };
});

export function pairsOf<Item>(items: readonly Item[]): [Item, Item][] {
  const pairs: [Item, Item][] = [];
  for (let i = 0; i < items.length; i++) {
    for (let j = i + 1; j < items.length; j++) pairs.push([items[i], items[j]]);
  }
  return pairs;
}

export const neighboursBut = ({ neighbours }: Topology, atom: number, not: number): number[] =>
  neighbours[atom].filter((next) => next !== not);

export function torsionsAbout(topology: Topology, b: number, c: number): Quadruple[] {
  const torsions: Quadruple[] = [];
  for (const a of topology.neighbours[b]) {
    for (const d of topology.neighbours[c]) if (a !== c && d !== b && a !== d) torsions.push([a, b, c, d]);
  }
  return torsions;
}

export const smallestRingWith = ({ ringsAt }: Topology, ...atoms: number[]): number[] | undefined =>
  ringsAt[atoms[0]].find((ring) => atoms.every((atom) => ring.includes(atom)));

/** Bond orders beyond single, summed over an atom's bonds. */
export const piBondsAt = (topology: Topology, atom: number): number =>
  topology.neighbours[atom].reduce((sum, next) => sum + topology.bondBetween(atom, next)!.order - 1, 0);

/** The shortest ring through each pair of adjacent ring bonds, unless a bond cuts across it. */
function findRings(ringNeighbours: number[][]): number[][] {
  const rings = new Map<string, number[]>();
  ringNeighbours.forEach((around, apex) => {
    for (const [from, to] of pairsOf(around)) {
      const cameFrom = new Map([[from, apex]]);
      for (const atom of cameFrom.keys()) {
        if (cameFrom.has(to)) break;
        for (const next of ringNeighbours[atom]) {
          if (next !== apex && !cameFrom.has(next)) cameFrom.set(next, atom);
        }
      }
      if (!cameFrom.has(to)) continue;
      const ring = [apex];
      for (let atom = to; atom !== apex; atom = cameFrom.get(atom)!) ring.push(atom);
      if (around.filter((next) => ring.includes(next)).length > 2) continue;
      const key = ring.toSorted((a, b) => a - b).join();
      if (!rings.has(key)) rings.set(key, ring);
    }
  });
  const isChordless = (ring: number[]) =>
    ring.every((atom) => ringNeighbours[atom].filter((next) => ring.includes(next)).length === 2);
  return [...rings.values()].filter(isChordless).sort((a, b) => a.length - b.length);
}

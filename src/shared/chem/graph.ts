import type { Molecule } from '../model/molecule.ts';

/** The connectivity of a molecule, without bond orders or formal charges. */
export interface Graph {
  neighbours: number[][];
  /** In bonds; `UNCONNECTED` between fragments. */
  distances: Int16Array[];
  /** For each atom, the neighbours that it shares a ring with. */
  ringNeighbours: number[][];
  /**
   * Atoms of different classes are never equivalent. Unlike `symmetryClass` these ignore the resonance
   * form that was drawn, so the oxygens of a carboxylate or a nitro group share one.
   */
  classes: number[];
}

export const UNCONNECTED = -1;

const REMEMBERED_MOLECULES = 16;

/** Remembers work on the last few molecules by content, since each job brings its own copy of one. */
export function perMolecule<Result>(compute: (molecule: Molecule) => Result): (molecule: Molecule) => Result {
  const byIdentity = new WeakMap<Molecule, Result>();
  const byContent = new Map<string, Result>();
  return (molecule) => {
    const known = byIdentity.get(molecule);
    if (known !== undefined) return known;
    const content = JSON.stringify(molecule);
    const result = byContent.get(content) ?? compute(molecule);
    byContent.delete(content);
    byContent.set(content, result);
    if (byContent.size > REMEMBERED_MOLECULES) byContent.delete(byContent.keys().next().value!);
    byIdentity.set(molecule, result);
    return result;
  };
}

export const graphOf = perMolecule((molecule): Graph => {
  const neighbours = molecule.atoms.map((): number[] => []);
  for (const { atoms } of molecule.bonds) {
    neighbours[atoms[0]].push(atoms[1]);
    neighbours[atoms[1]].push(atoms[0]);
  }
  return {
    neighbours,
    distances: neighbours.map((_, atom) => distancesFrom(atom, neighbours)),
    ringNeighbours: findRingNeighbours(neighbours),
    classes: refineClasses(molecule, neighbours),
  };
});

/** Such as "C3", numbered from 1. */
export const atomLabel = (molecule: Molecule, atom: number): string =>
  `${molecule.atoms[atom].element}${atom + 1}`;

function distancesFrom(start: number, neighbours: number[][]): Int16Array {
  const distances = new Int16Array(neighbours.length).fill(UNCONNECTED);
  distances[start] = 0;
  const queue = [start];
  for (const atom of queue) {
    for (const next of neighbours[atom]) {
      if (distances[next] !== UNCONNECTED) continue;
      distances[next] = distances[atom] + 1;
      queue.push(next);
    }
  }
  return distances;
}

/** A bond lies in a ring unless it is a bridge, which a depth-first walk shows (Tarjan). */
function findRingNeighbours(neighbours: number[][]): number[][] {
  const inRing = neighbours.map((list) => new Set(list));
  const depths = neighbours.map(() => -1);
  function shallowestReach(atom: number, parent: number, depth: number): number {
    depths[atom] = depth;
    let reach = depth;
    for (const next of neighbours[atom]) {
      if (next === parent) continue;
      reach = Math.min(reach, depths[next] >= 0 ? depths[next] : shallowestReach(next, atom, depth + 1));
    }
    if (parent >= 0 && reach === depth) {
      inRing[atom].delete(parent);
      inRing[parent].delete(atom);
    }
    return reach;
  }
  for (const atom of neighbours.keys()) if (depths[atom] < 0) shallowestReach(atom, -1, 0);
  return inRing.map((set) => [...set]);
}

function refineClasses(molecule: Molecule, neighbours: number[][]): number[] {
  let labels = molecule.atoms.map(({ element, isotope }) => `${isotope ?? ''}${element}`);
  for (let count = 0; ;) {
    const numbers = new Map([...new Set(labels)].sort().map((label, index) => [label, index]));
    const classes = labels.map((label) => numbers.get(label)!);
    if (numbers.size === count) return classes;
    count = numbers.size;
    labels = neighbours.map((list, atom) => {
      const around = list.map((next) => classes[next]).sort((a, b) => a - b);
      return `${classes[atom]}:${around.join()}`;
    });
  }
}

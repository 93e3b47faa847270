import type { Graph } from './graph.ts';

/** For each atom, the atom that it is sent to. */
export type Permutation = Int32Array;

/** An atom, and where it must be sent. */
export type Pin = readonly [number, number];

/** Asked about each atom once it and its neighbours are placed. Atoms not yet placed are −1 in `image`. */
export type Condition = (atom: number, image: Permutation) => boolean;

// Molecules need a few steps an atom. The limit only ends the search on a contrived, highly regular graph.
const STEP_LIMIT = 200_000;

/** A renumbering that keeps every bond and honours the pins and the condition, if there is one. */
export function findAutomorphism(
  { neighbours, ringNeighbours, distances, classes }: Graph,
  pins: readonly Pin[],
  accepts?: Condition,
): Permutation | undefined {
  const fitsPins = (atom: number, target: number) =>
    classes[atom] === classes[target] &&
    pins.every(([from, to]) => distances[atom][from] === distances[target][to]);
  if (!pins.every(([from, to]) => fitsPins(from, to))) return undefined;

  const image = new Int32Array(classes.length).fill(-1);
  const placed: number[] = [];
  let stepsLeft = STEP_LIMIT;

  function place(atom: number, targets: Iterable<number>, goOn: () => boolean): boolean {
    const mark = placed.length;
    const own = distances[atom];
    // Trying the atom itself first keeps whatever need not move in its place.
    for (const target of [...targets].sort((a, b) => Number(b === atom) - Number(a === atom))) {
      if (!fitsPins(atom, target) || stepsLeft-- <= 0) continue;
      const theirs = distances[target];
      if (!placed.every((other) => own[other] === theirs[image[other]])) continue;
      image[atom] = target;
      placed.push(atom);
      if (goOn()) return true;
      for (const undone of placed.splice(mark)) image[undone] = -1;
    }
    return false;
  }

  // A branch that hangs on one bond is solved apart and never revisited, or n methyl groups would cost 3ⁿ.
  function grow([atom, ...waiting]: number[]): boolean {
    if (atom === undefined) return true;
    const open = neighbours[atom].filter((next) => image[next] < 0);
    const inRing = open.filter((next) => ringNeighbours[atom].includes(next));
    const placeFrom = (index: number): boolean =>
      index < open.length
        ? place(open[index], neighbours[image[atom]], () => placeFrom(index + 1))
        : (accepts?.(atom, image) ?? true) &&
          open.every((next) => inRing.includes(next) || grow([next])) &&
          grow([...waiting, ...inRing]);
    return placeFrom(0);
  }

  for (const root of [...pins.map(([from]) => from), ...classes.keys()]) {
    if (image[root] < 0 && !place(root, classes.keys(), () => grow([root]))) return undefined;
  }
  return image;
}

/**
 * All the ways to renumber `atoms`, as a chain of choices (a stabiliser chain): each is the product of one
 * permutation from every link, the first link applied last. n phenyl groups take n links, not 2ⁿ entries.
 */
export function automorphismChain(
  graph: Graph,
  atoms: readonly number[],
  accepts?: Condition,
): Permutation[][] {
  const identity = Int32Array.from(graph.classes.keys());
  const reach = graph.distances.map((row) => Math.max(...row));
  const pins: Pin[] = [];
  const chain: Permutation[][] = [];
  for (const atom of atoms.toSorted((a, b) => reach[a] - reach[b])) {
    const moves = atoms
      .filter((other) => other !== atom && graph.classes[other] === graph.classes[atom])
      .map((other) => findAutomorphism(graph, [[atom, other], ...pins], accepts))
      .filter((permutation) => permutation !== undefined);
    if (moves.length === 0) continue;
    chain.push([identity, ...moves]);
    pins.push([atom, atom]);
  }
  return chain;
}

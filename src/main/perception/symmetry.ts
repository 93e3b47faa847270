import { element } from '../../shared/chem/elements.ts';
import { areCis, type Graph, isRightHanded, neighboursIn } from './graph.ts';

function scramble(value: number): number {
  const once = Math.imul(value + 1, 0x9e3779b1);
  const twice = Math.imul(once ^ (once >>> 15), 0x85ebca6b);
  return Math.imul(twice ^ (twice >>> 13), 0xc2b2ae35) >>> 0;
}

function rank(keys: number[]): { ranks: number[]; count: number } {
  const distinct = new Map<number, number>();
  for (const key of Float64Array.from(keys).sort()) if (!distinct.has(key)) distinct.set(key, distinct.size);
  return { ranks: keys.map((key) => distinct.get(key) ?? 0), count: distinct.size };
}

/** A digest of how far the other inner atoms lie. It splits cages, such as C70, whose atoms all look alike nearby. */
function distanceDigests(neighbours: number[][]): number[] {
  const distance = new Int32Array(neighbours.length);
  return neighbours.map((own, start) => {
    if (own.length < 2) return 0;
    distance.fill(0);
    distance[start] = 1;
    let digest = 0;
    const queue = [start];
    for (const atom of queue) {
      for (const next of neighbours[atom]) {
        if (distance[next] || neighbours[next].length < 2) continue;
        distance[next] = distance[atom] + 1;
        digest += scramble(distance[next]);
        queue.push(next);
      }
    }
    return digest >>> 0;
  });
}

/**
 * Sets each atom's class from elements, isotopes and connections. Bond orders and charges stay out, so
 * resonance partners, such as the oxygens of a carboxylate, share a class. The numbers do not depend on
 * the order of the atoms.
 */
export function withSymmetryClasses(graph: Graph): Graph {
  const neighbours = neighboursIn(graph);
  const digests = distanceDigests(neighbours);
  let classes = rank(
    graph.atoms.map(
      (atom, index) =>
        (element(atom.element).atomicNumber * 1024 + ((atom.isotope ?? 0) % 1024)) * 2 ** 32 + digests[index],
    ),
  );
  for (let count = 0; classes.count > count;) {
    const { ranks } = classes;
    count = classes.count;
    classes = rank(
      neighbours.map(
        (around, atom) =>
          ranks[atom] * 2 ** 32 + (around.reduce((sum, next) => sum + scramble(ranks[next]), 0) >>> 0),
      ),
    );
  }
  return {
    ...graph,
    atoms: graph.atoms.map((atom, index) => ({ ...atom, symmetryClass: classes.ranks[index] })),
  };
}

/** Each atom follows a neighbour, and the atoms that carry stereo come first, so that a wrong hand fails early. */
function searchOrder(graph: Graph, neighbours: number[][]): number[] {
  const order = new Set<number>();
  const wanted = [
    ...graph.stereoCentres.flatMap(({ atom, neighbours: triple }) => [atom, ...triple]),
    ...graph.stereoBonds.flatMap(({ atoms }) => atoms),
  ];
  for (const target of wanted) {
    const towardsTarget = new Map([[target, -1]]);
    let start = target;
    for (const atom of towardsTarget.keys()) {
      if (order.has(atom)) {
        start = atom;
        break;
      }
      for (const next of neighbours[atom]) if (!towardsTarget.has(next)) towardsTarget.set(next, atom);
    }
    for (let atom = start; atom >= 0; atom = towardsTarget.get(atom) ?? -1) order.add(atom);
  }
  // Depth first from here: a ring is closed before the search moves on to other choices.
  const extend = (atom: number) => {
    for (const next of neighbours[atom]) {
      if (order.has(next)) continue;
      order.add(next);
      extend(next);
    }
  };
  for (const atom of Array.from(order)) extend(atom);
  neighbours.forEach((_, atom) => {
    if (order.has(atom)) return;
    order.add(atom);
    extend(atom);
  });
  return [...order];
}

const MAX_SEARCH_STEPS = 200_000;

/**
 * For each atom of `from`, its counterpart in `to`, such that bonds and all the stereo that `from` states
 * carry over; an atom keeps its number where it can. Undefined when there is no such pairing. Both graphs
 * need their symmetry classes.
 */
export function matchAtoms(from: Graph, to: Graph): number[] | undefined {
  if (from.atoms.length !== to.atoms.length || from.bonds.length !== to.bonds.length) return undefined;
  const census = ({ atoms }: Graph) =>
    Int32Array.from(atoms, (atom) => atom.symmetryClass)
      .sort()
      .join();
  if (from.atoms !== to.atoms && census(from) !== census(to)) return undefined;
  const [fromNeighbours, toNeighbours] = [neighboursIn(from), neighboursIn(to)];
  const order = searchOrder(from, fromNeighbours);
  const image = from.atoms.map(() => -1);
  const taken = new Uint8Array(image.length);

  const depthOf = new Map(order.map((atom, depth) => [atom, depth]));
  const checks = order.map((): (() => boolean)[] => []);
  const checkOnceMatched = (atoms: number[], check: () => boolean) =>
    checks[Math.max(...atoms.map((atom) => depthOf.get(atom) ?? 0))].push(check);
  for (const { atom, neighbours } of from.stereoCentres) {
    checkOnceMatched([atom, ...neighbours], () => {
      const centre = to.stereoCentres.find((other) => other.atom === image[atom]);
      const triple = neighbours.map((next) => image[next]);
      return centre !== undefined && isRightHanded(centre, triple);
    });
  }
  for (const { atoms, cis } of from.stereoBonds) {
    checkOnceMatched(atoms, () => {
      const [a, b, c, d] = atoms.map((atom) => image[atom]);
      return to.stereoBonds.some(
        (bond) =>
          (bond.atoms[1] === b && bond.atoms[2] === c && areCis(bond, a, d) === cis) ||
          (bond.atoms[1] === c && bond.atoms[2] === b && areCis(bond, d, a) === cis),
      );
    });
  }

  let steps = 0;
  const everyAtom = to.atoms.map((_, atom) => atom);
  const place = (depth: number): boolean => {
    if (depth === order.length) return true;
    const atom = order[depth];
    const { symmetryClass, element: symbol, isotope } = from.atoms[atom];
    const anchors = fromNeighbours[atom].map((next) => image[next]).filter((next) => next >= 0);
    const nearby = anchors.length > 0 ? toNeighbours[anchors[0]] : everyAtom;
    for (const candidate of nearby.includes(atom) ? new Set([atom, ...nearby]) : nearby) {
      const other = to.atoms[candidate];
      if (taken[candidate] || other.symmetryClass !== symmetryClass) continue;
      if (other.element !== symbol || other.isotope !== isotope) continue;
      if (!anchors.every((anchor) => toNeighbours[candidate].includes(anchor))) continue;
      if (++steps > MAX_SEARCH_STEPS) return false;
      image[atom] = candidate;
      taken[candidate] = 1;
      if (checks[depth].every((check) => check()) && place(depth + 1)) return true;
      image[atom] = -1;
      taken[candidate] = 0;
    }
    return false;
  };
  return place(0) ? image : undefined;
}

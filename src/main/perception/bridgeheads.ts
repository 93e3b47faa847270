import type { StereoCentre } from '../../shared/model/molecule.ts';
import { isRightHanded } from './graph.ts';

/** Two bridgeheads whose rings are so small that both must point outward, as in camphor or an epoxide. */
export interface BridgeheadPair {
  atoms: [number, number];
  /** For each of the two, its neighbours on the three bridges, in the same order. */
  bridges: [number[], number[]];
  /** The atoms of the three bridges together. */
  size: number;
}

// Bicyclo[3.3.2] and [4.3.1] are the largest bridged systems taken to be rigid, and bicyclo[4.1.0] and
// [3.2.0] the largest fused ones. Larger ones have known in,out or trans isomers.
const LARGEST_BRIDGED = 8;
const LARGEST_FUSED = 5;

export function bridgeheadPairs(neighbours: number[][], centres: number[]): BridgeheadPair[] {
  const isCentre = new Set(centres);
  const pairs: BridgeheadPair[] = [];
  for (const start of centres) {
    if (neighbours[start].filter((next) => neighbours[next].length > 1).length < 3) continue;
    const pathsTo = new Map<number, number[][]>();
    const walk = (atom: number, inner: number[]) => {
      for (const next of neighbours[atom]) {
        // A metal that holds a ring face on would multiply the paths.
        if (next === start || neighbours[next].length > 4 || inner.includes(next)) continue;
        if (next > start && isCentre.has(next)) pathsTo.set(next, [...(pathsTo.get(next) ?? []), inner]);
        if (neighbours[next].length > 1 && inner.length < LARGEST_BRIDGED - 2) walk(next, [...inner, next]);
      }
    };
    walk(start, []);
    for (const [end, paths] of pathsTo) {
      const bridges = threeBridges(neighbours, paths);
      if (!bridges) continue;
      pairs.push({
        atoms: [start, end],
        bridges: [bridges.map((path) => path[0] ?? end), bridges.map((path) => path.at(-1) ?? start)],
        size: bridges.flat().length,
      });
    }
  }
  return pairs.sort((a, b) => a.size - b.size);
}

function threeBridges(neighbours: number[][], paths: number[][]): number[][] | undefined {
  const areApart = (a: number[], b: number[]) =>
    a.every((atom) => !b.includes(atom) && !neighbours[atom].some((next) => b.includes(next)));
  paths.sort((a, b) => a.length - b.length);
  for (const [i, first] of paths.entries()) {
    const largest = first.length === 0 ? LARGEST_FUSED : LARGEST_BRIDGED;
    const others = paths.slice(i + 1).filter((path) => areApart(first, path));
    for (const [j, second] of others.entries()) {
      const room = largest - first.length - second.length;
      const third = others.slice(j + 1).find((path) => path.length <= room && areApart(second, path));
      if (third) return [first, second, third];
    }
  }
  return undefined;
}

/** Outward bridgeheads mirror each other, so they see the three bridges with opposite hands. */
export const pointOutward = (
  { bridges }: BridgeheadPair,
  first: StereoCentre,
  second: StereoCentre,
): boolean => isRightHanded(first, bridges[0]) !== isRightHanded(second, bridges[1]);

import type { Mol } from '@rdkit/rdkit';
import { fragmentsOf, neighboursIn } from './graph.ts';
import { type Rdkit, withMol } from './rdkit.ts';

/**
 * RDKit lists every way round a macrocycle, 2ⁿ of them in [n]cycloparaphenylene, and then compares them in
 * pairs. This admits n = 10.
 */
export const MAX_RINGS = 1_500;

export class TooManyRings extends Error {}

type Pair = [number, number];

/** Throws `TooManyRings`. To be called before RDKit sees the molecule, with its bonds other than dative ones. */
export function checkRingCount(bonds: Pair[]): void {
  if (isSurelyFew(independentRings(bonds))) return;
  if (countRings(bonds, MAX_RINGS) > MAX_RINGS) throw new TooManyRings();
}

/** Throws `TooManyRings`, or `RdkitError` for bad syntax. */
export function checkRingsOfSmiles(rdkit: Rdkit, smiles: string): void {
  // Each ring closure takes two digits.
  if (isSurelyFew(smiles.replace(/\D/g, '').length / 2)) return;
  // With these options RDKit only parses, and looks for no rings.
  const unprocessed = { sanitize: false, assignStereo: false, kekulize: false };
  checkRingCount(withMol(rdkit, smiles, (mol) => covalentBonds(rdkit, mol), unprocessed));
}

/** Every ring is a sum of some of the independent ones. */
const isSurelyFew = (independent: number): boolean => 2 ** independent <= MAX_RINGS;

/** By a search, since all that writes a molecule out looks for its rings first. */
function covalentBonds(rdkit: Rdkit, mol: Mol): Pair[] {
  const query = rdkit.get_qmol('*-,=,#,:*')!;
  try {
    const options = JSON.stringify({ maxMatches: 2 * mol.get_num_bonds() });
    const matches = JSON.parse(mol.get_substruct_matches(query, options)) as { atoms: Pair }[] | object;
    return Array.isArray(matches) ? matches.map(({ atoms }) => atoms) : [];
  } finally {
    query.delete();
  }
}

const skeletonOf = (bonds: Pair[]) => ({
  atoms: Array.from({ length: bonds.reduce((count, [a, b]) => Math.max(count, a + 1, b + 1), 0) }),
  bonds: bonds.map((atoms) => ({ atoms })),
});

function independentRings(bonds: Pair[]): number {
  const skeleton = skeletonOf(bonds);
  return bonds.length - skeleton.atoms.length + fragmentsOf(skeleton).length;
}

/** Rings of one size that differ only in which shortest paths they take. */
interface Family {
  size: number;
  /** Those of one member, a bit for each. */
  bonds: bigint;
  members: number;
}

/**
 * The number of rings that are no sum of smaller ones, found without listing them (Vismara, Electron. J.
 * Combin. 1997, 4, R9). It stops counting once past `limit`.
 */
export function countRings(bonds: Pair[], limit = Infinity): number {
  const independent = independentRings(bonds);
  if (independent > limit) return independent;
  // By its lowest bit, each ring of a basis in echelon form.
  const basis = new Map<bigint, bigint>();
  const remainder = (ring: bigint) => {
    while (basis.has(ring & -ring)) ring ^= basis.get(ring & -ring)!;
    return ring;
  };
  const families = ringFamilies(bonds).sort((a, b) => a.size - b.size);
  let count = 0;
  for (const ofOneSize of Map.groupBy(families, ({ size }) => size).values()) {
    for (const family of ofOneSize.filter((candidate) => remainder(candidate.bonds) !== 0n)) {
      if ((count += family.members) > limit) return count;
      const rest = remainder(family.bonds);
      if (rest !== 0n) basis.set(rest & -rest, rest);
    }
    if (basis.size === independent) break;
  }
  return count;
}

/** Each ring is found from its highest atom, as two shortest paths that meet in a bond or in an atom. */
function ringFamilies(bonds: Pair[]): Family[] {
  const neighbours = neighboursIn(skeletonOf(bonds));
  const keyOf = (a: number, b: number) => Math.max(a, b) * neighbours.length + Math.min(a, b);
  const bits = new Map(bonds.map(([a, b], index) => [keyOf(a, b), 1n << BigInt(index)]));
  const bit = (a: number, b: number) => bits.get(keyOf(a, b))!;

  const families: Family[] = [];
  for (const root of neighbours.keys()) {
    // For each atom reached, one shortest path from the root, and how many there are.
    const paths = new Map([[root, { length: 0, firstStep: root, bonds: 0n, count: 1 }]]);
    const close = (a: number, b: number, link: bigint, linkLength: number) => {
      const [one, other] = [paths.get(a)!, paths.get(b)!];
      if (one.firstStep === other.firstStep) return;
      families.push({
        size: one.length + other.length + linkLength,
        bonds: one.bonds | other.bonds | link,
        members: one.count * other.count,
      });
    };
    for (const [atom, path] of paths) {
      const nearer: number[] = [];
      for (const next of neighbours[atom].filter((other) => other <= root)) {
        const known = paths.get(next);
        if (!known) {
          const firstStep = atom === root ? next : path.firstStep;
          const walked = path.bonds | bit(atom, next);
          paths.set(next, { length: path.length + 1, firstStep, bonds: walked, count: path.count });
        } else if (known.length > path.length) known.count += path.count;
        else if (known.length < path.length) {
          for (const other of nearer) close(next, other, bit(atom, next) | bit(atom, other), 2);
          nearer.push(next);
        } else if (next < atom) close(atom, next, bit(atom, next), 1);
      }
    }
  }
  return families;
}

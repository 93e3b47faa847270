import type { Ensemble } from '../model/ensemble.ts';
import type { Molecule } from '../model/molecule.ts';
import type { Permutation } from './automorphism.ts';
import { weightedMean, weightsOf } from './averages.ts';
import { exchangesOf, matchRoles } from './equivalent-nuclei.ts';
import { graphOf, UNCONNECTED } from './graph.ts';

/** A set of equivalent nuclei. Atom indices are those of the most stable conformer. */
export interface NmrSignal {
  element: string;
  atoms: number[];
  shieldingPpm: number;
  shiftPpm?: number;
}

/** A set of equivalent pairs of nuclei, named by its first. */
export interface NmrCoupling {
  atoms: [number, number];
  pairCount: number;
  /** Absent between fragments. */
  bondCount?: number;
  couplingHz: number;
}

/** The shieldings of tetramethylsilane by element, and the stage that made them. */
export interface NmrReference {
  stageId: string;
  shieldingsPpm: Record<string, number>;
}

/**
 * Weighted over the conformers and averaged over equivalent nuclei. The user's scaling gives the shifts;
 * failing that the reference does, if it comes from the same stage and so the same level and solvent.
 */
export function summariseNmr(
  { members }: Ensemble,
  molecule: Molecule,
  reference?: NmrReference,
): { signals: NmrSignal[]; couplings: NmrCoupling[] } {
  const weights = weightsOf(members);
  if (!weights || !members.every((member) => member.properties.atomValues.shielding_ppm)) {
    return { signals: [], couplings: [] };
  }
  const [lowest] = members;
  const exchanges = exchangesOf(molecule, lowest.coordinates);
  const roles = members.map((member) => matchRoles(molecule, lowest.coordinates, member.coordinates));
  function average(group: number[][], read: (member: number, atoms: number[]) => number | null | undefined) {
    const means = roles.map((role, member) => {
      const values = group.map(
        (atoms) =>
          read(
            member,
            atoms.map((atom) => role[atom]),
          ) ?? NaN,
      );
      return values.reduce((sum, value) => sum + value) / values.length;
    });
    return means.some(Number.isNaN) ? undefined : weightedMean(means, weights!);
  }

  const tms =
    reference?.stageId === lowest.sources.shielding_ppm?.stageId ? reference?.shieldingsPpm : undefined;
  const nuclei = molecule.atoms.map((_, atom) => [atom]);
  const signals = orbits(nuclei, exchanges).flatMap((group): NmrSignal[] => {
    const averageOf = (name: string) =>
      average(group, (member, [atom]) => members[member].properties.atomValues[name]?.[atom]);
    const atoms = group.flat().sort((a, b) => a - b);
    const { element } = molecule.atoms[atoms[0]];
    const shieldingPpm = averageOf('shielding_ppm');
    if (shieldingPpm === undefined) return [];
    const referenced = tms?.[element] === undefined ? undefined : tms[element] - shieldingPpm;
    return [{ element, atoms, shieldingPpm, shiftPpm: averageOf('shift_ppm') ?? referenced }];
  });

  const pairsOf = (member: number) => members[member].properties.pairValues.coupling_hz ?? [];
  const byPair = members.map(
    (_, member) => new Map(pairsOf(member).map(([a, b, hz]) => [keyOf([a, b]), hz])),
  );
  const pairs = pairsOf(0)
    .map(([a, b]) => [a, b])
    .sort((p, q) => p[0] - q[0] || p[1] - q[1]);
  const couplings = orbits(pairs, exchanges).flatMap((group): NmrCoupling[] => {
    const couplingHz = average(group, (member, atoms) => byPair[member].get(keyOf(atoms)));
    if (couplingHz === undefined) return [];
    const [a, b] = group[0];
    const path = graphOf(molecule).distances[a][b];
    return [
      {
        atoms: [a, b],
        pairCount: group.length,
        bondCount: path === UNCONNECTED ? undefined : path,
        couplingHz,
      },
    ];
  });
  return { signals, couplings };
}

const keyOf = (atoms: number[]) => atoms.toSorted((a, b) => a - b).join();

/** Groups sets of atoms that the exchanges turn into each other. */
function orbits(sets: number[][], exchanges: Permutation[]): number[][][] {
  const seen = new Set<string>();
  const isNew = (atoms: number[]) => seen.size < seen.add(keyOf(atoms)).size;
  const groups: number[][][] = [];
  for (const start of sets) {
    if (!isNew(start)) continue;
    const group = [start];
    for (const atoms of group) {
      const images = exchanges
        .filter((exchange) => atoms.some((atom) => exchange[atom] !== atom))
        .map((exchange) => atoms.map((atom) => exchange[atom]));
      group.push(...images.filter(isNew));
    }
    groups.push(group);
  }
  return groups;
}

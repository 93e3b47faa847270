import { dihedral, type Positions } from '../../../shared/chem/geometry.ts';
import { comparedAtoms } from '../../../shared/chem/shape-comparison.ts';
import { RADIANS_PER_DEGREE } from '../force-field/terms.ts';
import { pairsOf, torsionsAbout, type Topology } from '../topology.ts';
import { isFlat } from './hybridisation.ts';

/** Numbers, in Å, that describe a shape whatever its orientation and however equivalent atoms are numbered. */
export type Fingerprint = Float32Array;

// In Å for a torsion's sine.
const HAND_WEIGHT = 1.5;

/**
 * A fingerprint holds the distances between atoms, sorted within each set of equivalent pairs. Mirror images
 * share those, so for a chiral molecule the sines of its torsions follow. Each call overwrites the last one's.
 */
export function fingerprinter(topology: Topology): (positions: Positions) => Fingerprint {
  const { molecule, classes, distances } = topology;
  const atoms = comparedAtoms(molecule);
  const isCompared = new Set(atoms);
  const kindOf = (path: readonly number[]) => {
    const labels = path.map((atom) => classes[atom]);
    return [labels.join(), labels.toReversed().join()].sort()[0];
  };
  // The furthest pairs differ most, so with those first a comparison ends soonest.
  const farPairs = pairsOf(atoms)
    .filter(([a, b]) => distances[a][b] !== 1 && distances[a][b] !== 2)
    .sort(([a, b], [c, d]) => distances[c][d] - distances[a][b]);
  const pairKind = ([a, b]: number[]) =>
    (Math.min(classes[a], classes[b]) * classes.length + Math.max(classes[a], classes[b])) * classes.length +
    distances[a][b];
  const pairSets = [...Map.groupBy(farPairs, pairKind).values()];
  const torsions = molecule.achiral
    ? []
    : molecule.bonds
        .filter(
          ({ atoms: ends, aromatic }) =>
            !aromatic &&
            !(ends.every((end) => isFlat(topology, end)) && topology.ringsAt[ends[0]][0]?.includes(ends[1])),
        )
        .flatMap(({ atoms: [b, c] }) => torsionsAbout(topology, b, c))
        .filter((torsion) => torsion.every((atom) => isCompared.has(atom)));
  const torsionSets = [...Map.groupBy(torsions, kindOf).values()];

  const pairs = Int32Array.from(pairSets.flat(2), (atom) => 3 * atom);
  const quadruples = Int32Array.from(torsionSets.flat(2));
  const runs: number[] = [];
  let length = 0;
  for (const set of [...pairSets, ...torsionSets]) {
    if (set.length > 1) runs.push(length, length + set.length);
    length += set.length;
  }

  const fingerprint = new Float32Array(length);
  return (positions) => {
    let count = 0;
    for (let index = 0; index < pairs.length; index += 2) {
      const a = pairs[index];
      const b = pairs[index + 1];
      const x = positions[a] - positions[b];
      const y = positions[a + 1] - positions[b + 1];
      const z = positions[a + 2] - positions[b + 2];
      fingerprint[count++] = Math.sqrt(x * x + y * y + z * z);
    }
    for (let at = 0; at < quadruples.length; at += 4) {
      const degrees = dihedral(
        positions,
        quadruples[at],
        quadruples[at + 1],
        quadruples[at + 2],
        quadruples[at + 3],
      );
      fingerprint[count++] = HAND_WEIGHT * Math.sin(RADIANS_PER_DEGREE * degrees);
    }
    for (let run = 0; run < runs.length; run += 2) sortRange(fingerprint, runs[run], runs[run + 1]);
    return fingerprint;
  };
}

/** Insertion sort, since most sets have two or four members. */
function sortRange(values: Float32Array, from: number, to: number): void {
  for (let next = from + 1; next < to; next++) {
    const value = values[next];
    let place = next;
    for (; place > from && values[place - 1] > value; place--) values[place] = values[place - 1];
    values[place] = value;
  }
}

export function agreeWithin(a: Fingerprint, b: Fingerprint, toleranceA: number): boolean {
  for (let index = 0; index < a.length; index++) if (Math.abs(a[index] - b[index]) > toleranceA) return false;
  return true;
}

/** The sum of squared differences, or `limit` if that is less. */
export function separation(a: Fingerprint, b: Fingerprint, limit: number): number {
  let sum = 0;
  for (let index = 0; index < a.length && sum < limit; index++) sum += (a[index] - b[index]) ** 2;
  return Math.min(sum, limit);
}

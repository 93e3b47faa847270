// MMFF's rules for parameters that its tables lack: Halgren, J. Comput. Chem. 17, 616 (1996).
import type { BondKind } from './mmff-sites.ts';
import { mmffTables, type MmffType } from './mmff-tables.ts';
import { RADIANS_PER_DEGREE } from './terms.ts';

// Tables VI and X of that paper, by atomic number.
// prettier-ignore
const BEND_Z: Record<number, number> = {
  1: 1.395, 6: 2.494, 7: 2.711, 8: 3.045, 9: 2.847, 14: 2.35, 15: 2.35, 16: 2.98, 17: 2.909, 35: 3.017, 53: 3.086,
};
const BEND_C: Record<number, number> = {
  6: 1.016,
  7: 1.113,
  8: 1.337,
  14: 0.811,
  15: 1.068,
  16: 1.249,
  17: 1.078,
};
const TORSION_U: Record<number, number> = { 6: 2, 7: 2, 8: 2, 14: 1.25, 15: 1.25, 16: 1.25 };
const TORSION_V: Record<number, number> = { 6: 2.12, 7: 1.5, 8: 0.2, 14: 1.22, 15: 2.4, 16: 0.49 };
const TORSION_W: Record<number, number> = { 8: 2, 16: 8 };

/** 0 for hydrogen, 1 for lithium to neon, and so on. */
export const periodOf = ({ atomicNumber }: MmffType): number =>
  [2, 10, 18, 36, 54].findIndex((last) => atomicNumber <= last);

/** The force constant in md/Å and the rest length. */
export function estimateBond(a: MmffType, b: MmffType): number[] {
  const [light, heavy] = a.atomicNumber <= b.atomicNumber ? [a, b] : [b, a];
  const [[radiusA, pullA], [radiusB, pullB]] = [light, heavy].map(({ atomicNumber }) =>
    mmffTables.radiusAndElectronegativity(atomicNumber)!,
  );
  const rest = radiusA + radiusB - (light.atomicNumber === 1 ? 0.05 : 0.085) * Math.abs(pullA - pullB) ** 1.4;
  const reference = mmffTables.bondByElements(light.atomicNumber, heavy.atomicNumber);
  if (reference) return [reference[1] * (reference[0] / rest) ** 6, rest];
  const [offset, scale] = mmffTables.bondByPeriods(periodOf(light), periodOf(heavy))!;
  return [10 ** ((offset - rest) / scale), rest];
}

export function estimateRestDegrees(apex: MmffType, smallRing: number): number {
  if (smallRing) return smallRing === 3 ? 60 : 90;
  if (apex.coordination === 4) return 109.45;
  if (apex.coordination === 2) return apex.atomicNumber === 8 ? 105 : apex.linear ? 180 : 120;
  if (apex.valence === 3 && apex.multipleBond === 0) return apex.atomicNumber === 7 ? 107 : 92;
  return 120;
}

export function estimateBendConstant(
  [a, apex, c]: MmffType[],
  [restA, restC]: number[],
  restDegrees: number,
  smallRing: number,
): number {
  const scale = 1.75 * (smallRing === 3 ? 0.05 : smallRing === 4 ? 0.85 : 1);
  const imbalance = ((restA - restC) / (restA + restC)) ** 2;
  return (
    (scale * BEND_Z[a.atomicNumber] * BEND_C[apex.atomicNumber] * BEND_Z[c.atomicNumber]) /
    ((restA + restC) * (restDegrees * RADIANS_PER_DEGREE) ** 2 * Math.exp(2 * imbalance))
  );
}

/** V1, V2 and V3 about the bond between j and k. */
export function estimateTorsion(j: MmffType, k: MmffType, bond: BondKind): number[] {
  const mean = (values: Record<number, number>) =>
    Math.sqrt((values[j.atomicNumber] ?? 0) * (values[k.atomicNumber] ?? 0));
  const twofold = (piOrder: number) => [0, 6 * piOrder * mean(TORSION_U), 0];
  const threefold = [0, 0, mean(TORSION_V) / ((j.coordination - 1) * (k.coordination - 1))];
  const free = [0, 0, 0];
  const ends = [j, k];

  if (bond === 'aromatic' && j.aromatic && k.aromatic) {
    const piOrder = j.hasPiLonePair || k.hasPiLonePair ? 0.3 : 0.5;
    return twofold(j.valence + k.valence === 7 ? piOrder / 2 : piOrder);
  }
  if (bond === 2) return twofold(j.multipleBond === 2 && k.multipleBond === 2 ? 1 : 0.4);
  if (j.coordination === 4 || k.coordination === 4) {
    const isUnsaturated = ({ coordination, valence, multipleBond }: MmffType) =>
      coordination < 4 && (valence > coordination || multipleBond > 0);
    return ends.some(isUnsaturated) ? free : threefold;
  }
  const donor = j.hasPiLonePair && k.multipleBond ? j : k.hasPiLonePair && j.multipleBond ? k : undefined;
  if (donor) {
    if (j.hasPiLonePair && k.hasPiLonePair) return free;
    return twofold(donor.multipleBond === 1 ? 0.5 : ends.every((end) => periodOf(end) === 2) ? 0.3 : 0.15);
  }
  if (bond === 1 && j.multipleBond && k.multipleBond) {
    const isStrong = ends.some((end) => end.multipleBond === 1) && ends.some((end) => end.atomicNumber !== 6);
    return twofold(isStrong ? 0.4 : 0.15);
  }
  return mean(TORSION_W) > 0 ? [0, -mean(TORSION_W), 0] : threefold;
}

import type { Vibrations } from '../../../shared/model/product.ts';

/**
 * xtb projects the rotations out before it weights by mass. In a solvent, whose grid is not the same in every
 * direction, that shifts each force constant by up to that of a mode this soft.
 */
const NOISE_PER_CM = 100;

const signedSquare = (wavenumber: number): number => wavenumber * Math.abs(wavenumber);

/** The 2 % allow for xtb's average atomic masses against a heavy atom's isotope. */
const isSameMode = (ours: number, theirs: number): boolean =>
  Math.abs(signedSquare(ours) - signedSquare(theirs)) <= NOISE_PER_CM ** 2 + 0.02 * ours ** 2;

/**
 * xtb gives no dipole derivatives, only the intensities of its own modes. They are taken over where those
 * modes are ours. They are not for an isotope, or for linear water, whose imaginary bends xtb discards.
 */
export function withIntensities(vibrations: Vibrations, vibspectrum: string): Vibrations {
  const rows = [...vibspectrum.matchAll(/^ *\d+ +[a-z]\S* +(-?\d+\.\d+) +(\d+\.\d+) /gim)]
    .map(([, wavenumber, intensity]) => [Number(wavenumber), Number(intensity)])
    .sort(([a], [b]) => a - b);
  const { wavenumbersPerCm } = vibrations;
  const agree =
    rows.length === wavenumbersPerCm.length &&
    rows.every(([wavenumber], mode) => isSameMode(wavenumbersPerCm[mode], wavenumber));
  return agree ? { ...vibrations, intensitiesKmMol: rows.map(([, intensity]) => intensity) } : vibrations;
}

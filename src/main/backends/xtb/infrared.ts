import type { Vibrations } from '../../../shared/model/product.ts';

/** Wide enough for xtb's average atomic masses against our isotopes. */
const isSameMode = (ours: number, theirs: number): boolean =>
  Math.abs(ours - theirs) <= 3 + 0.01 * Math.abs(ours);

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

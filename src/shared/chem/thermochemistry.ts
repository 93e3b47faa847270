// An ideal gas of rigid rotors and harmonic oscillators. Atomic units throughout; entropies in units of k.
import type { thermochemistrySettings } from '../model/job-settings.ts';
import type { Frequencies } from '../model/product.ts';
import type { SettingsOf } from '../model/setting.ts';
import {
  ANGSTROM_PER_BOHR,
  AVOGADRO_PER_MOL,
  BOLTZMANN_HARTREE_PER_K,
  ELECTRON_MASSES_PER_DA,
  GAS_CONSTANT_CAL_MOL_K,
  PASCAL_PER_ATOMIC_UNIT,
  PER_CM_PER_HARTREE,
} from './units.ts';

interface Conditions {
  energyHartree: number;
  temperatureK: number;
  multiplicity: number;
  settings: SettingsOf<typeof thermochemistrySettings>;
}

type Rotor = Pick<Frequencies, 'principalMomentsDaA2' | 'symmetryNumber'>;

const ONE_ATMOSPHERE = 101325 / PASCAL_PER_ATOMIC_UNIT;
const VOLUME_AT_ONE_MOLAR = 1e27 / AVOGADRO_PER_MOL / ANGSTROM_PER_BOHR ** 3;
const ATOMIC_UNITS_PER_DA_A2 = ELECTRON_MASSES_PER_DA / ANGSTROM_PER_BOHR ** 2;
/** Grimme's 10⁻⁴⁴ kg m², which bounds the moment of inertia given to a very soft mode. */
const LIMITING_MOMENT = 602.214076 * ATOMIC_UNITS_PER_DA_A2;
/** The harmonic entropy has no limit at zero. */
const LEAST_WAVENUMBER_PER_CM = 1;

export function thermochemistry(
  frequencies: Rotor & Pick<Frequencies, 'wavenumbersPerCm' | 'massDa'>,
  { energyHartree, temperatureK, multiplicity, settings }: Conditions,
): Record<string, number> {
  const kT = BOLTZMANN_HARTREE_PER_K * temperatureK;
  const { wavenumbersPerCm } = frequencies;
  const counted = wavenumbersPerCm.filter((wavenumber) => wavenumber >= -settings.imaginary_threshold);

  const volume = settings.standard_state === '1M' ? VOLUME_AT_ONE_MOLAR : kT / ONE_ATMOSPHERE;
  const mass = frequencies.massDa * ELECTRON_MASSES_PER_DA;
  const rotation = rotationOf(frequencies, kT);
  let entropy =
    Math.log(volume * ((mass * kT) / (2 * Math.PI)) ** 1.5) + 2.5 + rotation.entropy + Math.log(multiplicity);
  // Translation, pV and rotation.
  let thermal = (1.5 + 1 + rotation.axes / 2) * kT;
  let zeroPoint = 0;
  for (const wavenumber of counted) {
    const quantum = Math.max(Math.abs(wavenumber), LEAST_WAVENUMBER_PER_CM) / PER_CM_PER_HARTREE;
    zeroPoint += quantum / 2;
    thermal += quantum / Math.expm1(quantum / kT);
    entropy += modeEntropy(quantum, kT, settings.rotor_cutoff / PER_CM_PER_HARTREE);
  }

  const gibbsCorrection = zeroPoint + thermal - kT * entropy;
  return {
    zpe_hartree: zeroPoint,
    enthalpy_hartree: energyHartree + zeroPoint + thermal,
    gibbs_hartree: energyHartree + gibbsCorrection,
    gibbs_correction_hartree: gibbsCorrection,
    entropy_cal_mol_k: entropy * GAS_CONSTANT_CAL_MOL_K,
    n_imaginary: wavenumbersPerCm.length - counted.length,
    symmetry_number: frequencies.symmetryNumber,
    ...(wavenumbersPerCm.length > 0 && { lowest_frequency_per_cm: Math.min(...wavenumbersPerCm) }),
  };
}

function rotationOf({ principalMomentsDaA2, symmetryNumber }: Rotor, kT: number) {
  const [a, b, c] = principalMomentsDaA2.map((moment) => 2 * moment * ATOMIC_UNITS_PER_DA_A2 * kT);
  if (c === 0) return { axes: 0, entropy: 0 };
  if (a === 0) return { axes: 2, entropy: Math.log(c / symmetryNumber) + 1 };
  return { axes: 3, entropy: Math.log(Math.sqrt(Math.PI * a * b * c) / symmetryNumber) + 1.5 };
}

/** Quasi-RRHO: Grimme, Chem. Eur. J. 18, 9955 (2012). */
function modeEntropy(quantum: number, kT: number, cutoff: number): number {
  const x = quantum / kT;
  const harmonic = x / Math.expm1(x) - Math.log(-Math.expm1(-x));
  const moment = 1 / (2 * quantum + 1 / LIMITING_MOMENT);
  const freeRotor = (1 + Math.log(2 * Math.PI * moment * kT)) / 2;
  const harmonicShare = 1 / (1 + (cutoff / quantum) ** 4);
  return harmonicShare * harmonic + (1 - harmonicShare) * freeRotor;
}

import type { Coordinates } from './molecule.ts';

/** Two atom indices, the lower first, and their value. */
export type PairValue = [number, number, number];

/**
 * Named numbers, keyed by exported column name (see property.ts). What could not be computed is left
 * out, or null for one atom; it is never zero.
 */
export interface Properties {
  /** Such as `dipole_debye`. */
  values: Record<string, number>;
  /** One value per atom: `mulliken_charge`, `shielding_ppm` and the like. */
  atomValues?: Record<string, (number | null)[]>;
  /** `bond_order` and `coupling_hz`. */
  pairValues?: Record<string, PairValue[]>;
}

export interface Vibrations {
  /** The 3N − 6 (linear: 3N − 5) wavenumbers, ascending. An imaginary one is negative. */
  wavenumbersPerCm: number[];
  /** For each, the Cartesian displacements of the atoms, of length 1. */
  modes: number[][];
  intensitiesKmMol?: number[];
}

/** All that thermochemistry needs, so that a new temperature or cut-off reruns nothing. */
export interface Frequencies extends Vibrations {
  massDa: number;
  /** Ascending. */
  principalMomentsDaA2: [number, number, number];
  symmetryNumber: number;
}

/** Why a conformer left its ensemble. */
export interface Drop {
  conformerId: string;
  reason: string;
  message: string;
}

export type Product =
  | {
      type: 'geometry';
      coordinates: Coordinates;
      /** 2 where the conformer also stands for its distinct mirror image. */
      degeneracy: number;
    }
  | { type: 'energy'; energyHartree: number }
  | ({ type: 'frequencies' } & Frequencies)
  | ({ type: 'properties' } & Properties)
  | { type: 'selection'; dropped: Drop[] };

/** The recorded verdict of a check. */
export interface Validation {
  /** Such as `connectivity`. */
  check: string;
  verdict: 'passed' | 'warning' | 'rejected';
  /** A stable code, such as `connectivity_changed`. Absent when passed. */
  reason?: string;
  /** Names the atoms, numbered from 1. Absent when passed. */
  message?: string;
}

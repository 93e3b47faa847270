import type { Coordinates } from './molecule.ts';
import type { Frequencies, Properties } from './product.ts';

/** The job behind a value. */
export interface Source {
  stageId: string;
  jobId: string;
}

/** A conformer as it stands after some stage: each thing from the latest stage that made it. */
export interface Conformer {
  conformerId: string;
  coordinates: Coordinates;
  degeneracy: number;
  energyHartree?: number;
  frequencies?: Frequencies;
  /** `values` also holds `energy_hartree` and, after a frequency stage, the thermochemistry. */
  properties: Required<Properties>;
  /** By property name, and for `geometry` and `frequencies`. */
  sources: Record<string, Source>;
  /** Set once it has left its ensemble. */
  dropped?: { stageId: string; reason: string; message: string };
}

export interface WeightedConformer extends Conformer {
  /** On the scale that the weights use. Absent, like `weight`, without energies or once dropped. */
  relativeEnergyKcalMol?: number;
  weight?: number;
}

export interface Ensemble {
  /** Still in the ensemble, most stable first. */
  members: WeightedConformer[];
  dropped: Conformer[];
  /** What the weights rest on. */
  weightedBy: 'electronic_energy' | 'free_energy' | 'nothing';
}

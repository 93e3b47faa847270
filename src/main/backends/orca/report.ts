import type { PairValue } from '../../../shared/model/product.ts';
import type { Findings } from '../backend.ts';
import type { Frame } from '../common/xyz.ts';

type OrcaOutcome =
  | 'ok'
  | 'memory'
  | 'scf_not_converged'
  | 'opt_not_converged'
  | 'input_error'
  | 'mpi'
  | 'other_error'
  | 'truncated';

export interface OrcaVerdict {
  outcome: OrcaOutcome;
  /** With ORCA's own words. Absent when ok. */
  message?: string;
  /** The figures that a remedy needs. */
  details?: Record<string, number>;
  /** The driver outlives a module that is killed, and reports that as an error of the module. */
  moduleWasKilled?: boolean;
}

/** The last block of each kind in an output. They are results only when the outcome is `ok`. */
export interface Blocks {
  version?: string;
  charge?: number;
  multiplicity?: number;
  atomCount?: number;
  geometry?: Frame;
  /** Every energy in turn, in Eh; the last is the final one. */
  energiesHartree: number[];
  /** What follows the last energy on its line, such as "(SCF not fully converged!)". */
  energyRemark?: string;
  /** The energy takes in atoms outside the geometry, as in QM/MM. */
  isMultiscale?: boolean;
  /** The next energy is the first of another job. */
  startsJob?: boolean;
  optimizationConverged?: boolean;
  orbitalsEv?: Findings['orbitalsEv'];
  /** By column name, as in `Properties`. */
  values: Record<string, number>;
  /** By atom index, with holes for the atoms that ORCA left out. */
  atomValues: Record<string, number[]>;
  pairValues: Record<string, PairValue[]>;
  /** All 3N, with zeros for the translations and rotations. */
  wavenumbersPerCm?: number[];
  /** Numbered like the wavenumbers. */
  modes?: number[][];
  intensitiesKmMol?: number[];
  /** Where the wavenumbers were taken: an optimisation may print some on its way. */
  geometryOfWavenumbers?: Frame;
  /** ORCA's own, by column name. Campaigns compute theirs from the Hessian. */
  thermochemistry: Record<string, number>;
  /** Sentences for the user, on figures that are easily mistaken. */
  caveats: Set<string>;
}

export type OrcaReport = Blocks & OrcaVerdict;

const noResults = () => ({
  energiesHartree: [],
  orbitalsEv: undefined,
  values: {},
  atomValues: {},
  pairValues: {},
  wavenumbersPerCm: undefined,
  thermochemistry: {},
});

export const noBlocks = (): Blocks => ({ ...noResults(), caveats: new Set() });

/** A later job may be of other atoms, charge or spin, and must not inherit the results of the one before. */
export function describeSystem(
  blocks: Blocks,
  change: Pick<Blocks, 'geometry' | 'charge' | 'multiplicity'>,
): void {
  const identity = () => [blocks.charge, blocks.multiplicity, blocks.geometry?.elements.join()];
  const before = identity();
  Object.assign(blocks, change);
  const isAnother = identity().some((part, at) => part !== (before[at] ?? part));
  if (isAnother) Object.assign(blocks, noResults());
}

/** One value for each atom, null where there is none. */
export const perAtom = (values: number[], atomCount: number): (number | null)[] =>
  Array.from({ length: atomCount }, (_, atom) => values[atom] ?? null);

/** The printed modes without the translations and rotations. */
export function printedVibrations({ wavenumbersPerCm = [], modes = [], intensitiesKmMol = [] }: Blocks) {
  return wavenumbersPerCm.flatMap((wavenumberPerCm, index) =>
    wavenumberPerCm === 0
      ? []
      : { wavenumberPerCm, mode: modes.at(index), intensityKmMol: intensitiesKmMol.at(index) },
  );
}

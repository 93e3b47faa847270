// What the engine does with geometries that it did not find itself. Each function may throw `EngineFailure`.
import { superpose } from '../../shared/chem/alignment.ts';
import { mirrorDegeneracy } from '../../shared/chem/shape-comparison.ts';
import type { Coordinates, Molecule } from '../../shared/model/molecule.ts';
import { CartesianModel } from './cartesian.ts';
import { rounded, type FoundConformer } from './ensemble.ts';
import { EngineFailure, refuseIfTooLarge } from './failure.ts';
import { chooseForceField, type ForceFieldOptions } from './force-field/choose.ts';
import type { ForceField } from './force-field/terms.ts';
import { placeHydrogens } from './hydrogens.ts';
import { claimMachine } from './kernels/machine.ts';
import { modelOf } from './model.ts';
import { seededRandom, within } from './random.ts';
import { Relaxer, TIGHT } from './relaxer.ts';
import { variablesOf } from './skeleton.ts';
import { topologyOf } from './topology.ts';

const energyOf = (forceField: ForceField, coordinates: Coordinates): number =>
  new CartesianModel(claimMachine('double'), forceField, coordinates.length / 3).energyKcalMol(coordinates);

export function singlePointEnergy(
  molecule: Molecule,
  coordinates: Coordinates,
  options: ForceFieldOptions,
): { energyKcalMol: number; fallback?: string } {
  refuseIfTooLarge(molecule, 'forceField');
  const { forceField, fallback } = chooseForceField(topologyOf(molecule), options);
  return { energyKcalMol: energyOf(forceField, coordinates), fallback };
}

// Enough to break the symmetry of a saddle point, such as flat ammonia.
const NUDGE_A = 0.01;
const PASSES = 3;

/** The nearest minimum, laid over the start. */
export function optimiseGeometry(
  molecule: Molecule,
  start: Coordinates,
  options: ForceFieldOptions,
): { coordinates: Coordinates; energyKcalMol: number; fallback?: string } {
  refuseIfTooLarge(molecule, 'forceField');
  const model = modelOf(molecule, options);
  const relaxer = new Relaxer(claimMachine('double'), model);
  const random = seededRandom(1);
  let positions: ArrayLike<number> = start;
  for (let pass = 0; pass < PASSES; pass++) {
    const nudged = Array.from(positions, (value) => value + within(random, NUDGE_A));
    const [relaxed] = relaxer.relax([variablesOf(model.skeleton, nudged)], TIGHT);
    positions = relaxed.positions;
    if (!relaxed.converged) continue;
    const coordinates = rounded(superpose(positions, start));
    return { coordinates, energyKcalMol: energyOf(model.forceField, coordinates), fallback: model.fallback };
  }
  throw new EngineFailure(
    'opt_not_converged',
    'The force field reached no minimum from this geometry. Check it for atoms that overlap.',
  );
}

/** The geometries as they are, with any missing hydrogens placed. */
export function adoptGeometries(
  molecule: Molecule,
  geometries: (number | null)[][],
  options: ForceFieldOptions,
): { conformers: FoundConformer[]; fallback?: string } {
  refuseIfTooLarge(molecule, 'forceField');
  const topology = topologyOf(molecule);
  const { forceField, fallback } = chooseForceField(topology, options);
  const conformers = geometries.map((given) => {
    const coordinates = placeHydrogens(topology, forceField, given);
    return {
      coordinates,
      energyKcalMol: energyOf(forceField, coordinates),
      degeneracy: mirrorDegeneracy(molecule, coordinates),
    };
  });
  return { conformers, fallback };
}

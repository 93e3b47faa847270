import type { Coordinates, Molecule } from '../../shared/model/molecule.ts';
import { Ensemble, type FoundConformer } from './ensemble.ts';
import { EngineFailure, refuseIfTooLarge } from './failure.ts';
import type { ForceFieldOptions } from './force-field/choose.ts';
import { claimMachine } from './kernels/machine.ts';
import { modelOf } from './model.ts';
import { polish } from './polish.ts';
import { seededRandom } from './random.ts';
import { Relaxer } from './relaxer.ts';
import { statedConfiguration } from './search/configuration.ts';
import { placeFragments } from './search/placement.ts';
import { variablesOf } from './skeleton.ts';

/** Minimises and checks the geometries that another program embedded, keeping their order. Throws `EngineFailure`. */
export function refineEmbedded(
  molecule: Molecule,
  geometries: Coordinates[],
  options: ForceFieldOptions,
  energyWindowKcalMol: number | null,
): { conformers: FoundConformer[]; fallback?: string } {
  refuseIfTooLarge(molecule, 'forceField');
  const model = modelOf(molecule, options);
  const { skeleton } = model;
  const ensemble = new Ensemble(molecule);
  const machine = claimMachine('double');
  const relaxer = new Relaxer(machine, model);
  geometries.forEach((geometry, index) => {
    // Each is treated alone, so that its bits do not depend on how many follow.
    const random = seededRandom(index);
    const variables = variablesOf(skeleton, geometry);
    // RDKit embeds the fragments of a salt on top of each other.
    placeFragments(skeleton, relaxer, variables, skeleton.fragments.slice(1), random);
    const [found] = polish(
      { machine, relaxer, model },
      statedConfiguration(molecule),
      [variables].values(),
      random,
    );
    if (found) ensemble.offer(found.coordinates, found.energyKcalMol);
  });
  if (ensemble.conformers.length === 0) {
    throw new EngineFailure(
      'embedding_failed',
      'ETKDGv3 found no shape with the stated stereo. Check the stereo in the SMILES, or try the builtin backend.',
    );
  }
  const lowest = Math.min(...ensemble.conformers.map(({ energyKcalMol }) => energyKcalMol));
  const ceiling = lowest + (energyWindowKcalMol ?? Infinity);
  return {
    conformers: ensemble.conformers.filter(({ energyKcalMol }) => energyKcalMol <= ceiling),
    fallback: model.fallback,
  };
}

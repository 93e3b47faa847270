import type { Molecule } from '../../shared/model/molecule.ts';
import { chooseForceField, type ForceFieldOptions } from './force-field/choose.ts';
import type { ForceField } from './force-field/terms.ts';
import { springsOf, type PieceSprings } from './preconditioner.ts';
import { restraintsOf, type Restraints } from './restraints.ts';
import { skeletonOf, type Skeleton } from './skeleton.ts';
import { topologyOf, type Topology } from './topology.ts';

/** All that is worked out once about a molecule before any geometry is touched. */
export interface Model {
  topology: Topology;
  forceField: ForceField;
  /** Says why UFF stepped in. */
  fallback?: string;
  skeleton: Skeleton;
  springs: PieceSprings[];
  restraints: Restraints;
}

export function modelOf(molecule: Molecule, options: ForceFieldOptions): Model {
  const topology = topologyOf(molecule);
  const { forceField, fallback } = chooseForceField(topology, options);
  const skeleton = skeletonOf(topology, forceField);
  const springs = springsOf(topology, forceField, skeleton);
  return { topology, forceField, fallback, skeleton, springs, restraints: restraintsOf(topology, skeleton) };
}

import type { Topology } from '../topology.ts';
import { mmffFor } from './mmff.ts';
import { MissingParameters, type ForceField } from './terms.ts';
import { uffFor } from './uff.ts';

export interface ForceFieldOptions {
  method: 'mmff94s' | 'uff';
  dielectric: number;
}

/** The force field asked for, or UFF in its place, with a note that says why. */
export function chooseForceField(
  topology: Topology,
  { method, dielectric }: ForceFieldOptions,
): { forceField: ForceField; fallback?: string } {
  if (method === 'uff') return { forceField: uffFor(topology) };
  try {
    return { forceField: mmffFor(topology, dielectric) };
  } catch (error) {
    if (!(error instanceof MissingParameters)) throw error;
    return { forceField: uffFor(topology), fallback: `UFF: MMFF94s has no parameters for ${error.message}.` };
  }
}

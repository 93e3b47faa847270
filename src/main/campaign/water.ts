import type { Settings } from '../../shared/model/setting.ts';
import type { JobInput } from '../backends/backend.ts';
import { perceiveMolecule } from '../perception/molecule.ts';

/** A job on water at its experimental geometry: 0.957 Å and 104.5°. */
export async function waterInput(settings: Settings): Promise<JobInput> {
  return {
    molecule: await perceiveMolecule({ smiles: 'O' }),
    charge: 0,
    multiplicity: 1,
    settings,
    coordinates: [0, 0, 0.1173, 0, 0.7572, -0.4692, 0, -0.7572, -0.4692],
  };
}

import { generateEnsemble } from '../../src/main/conformers/generate.ts';
import { perceiveMolecule } from '../../src/main/perception/molecule.ts';

export const mmff = { method: 'mmff94s', dielectric: 1 };

export async function conformersOf(smiles, options = {}) {
  const molecule = await perceiveMolecule({ smiles });
  const defaults = { ...mmff, maxConformers: 50, energyWindowKcalMol: null, seed: 1, effort: 1 };
  const { conformers, fallback } = generateEnsemble(molecule, { ...defaults, ...options });
  const energies = conformers.map(({ energyKcalMol }) => energyKcalMol).sort((a, b) => a - b);
  return { molecule, conformers, fallback, energies, lowest: conformers[0].coordinates };
}

/** One geometry, quickly. */
export const anyConformerOf = (smiles, options = {}) =>
  conformersOf(smiles, { maxConformers: 1, effort: 0.1, ...options });

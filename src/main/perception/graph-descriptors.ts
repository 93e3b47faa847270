import { atomMassDa } from '../../shared/chem/elements.ts';
import { graphOf, UNCONNECTED } from '../../shared/chem/graph.ts';
import type { Molecule } from '../../shared/model/molecule.ts';
import { type Rdkit, withMol } from './rdkit.ts';

const rdkitNames = {
  logp: 'CrippenClogP',
  tpsa_angstrom2: 'tpsa',
  n_rotatable_bonds: 'NumRotatableBonds',
  n_hbond_donors: 'NumHBD',
  n_hbond_acceptors: 'NumHBA',
};

export function graphDescriptors(rdkit: Rdkit, molecule: Molecule): Record<string, number> {
  const computed = withMol(
    rdkit,
    molecule.smiles,
    (mol) => JSON.parse(mol.get_descriptors()) as Record<string, number>,
    { removeHs: true },
  );
  const heavy = [...molecule.atoms.keys()].filter((atom) => molecule.atoms[atom].element !== 'H');
  const { distances } = graphOf(molecule);
  const paths = heavy.flatMap((a, index) => heavy.slice(0, index).map((b) => distances[a][b]));
  return {
    mass_da: Number(molecule.atoms.reduce((sum, atom) => sum + atomMassDa(atom), 0).toFixed(6)),
    n_heavy_atoms: heavy.length,
    ...Object.fromEntries(
      Object.entries(rdkitNames).map(([name, theirs]) => [name, Number(computed[theirs].toFixed(5))]),
    ),
    ...(!paths.includes(UNCONNECTED) && { wiener_index: paths.reduce((sum, path) => sum + path, 0) }),
  };
}

/** The standard InChIKey of a checked SMILES. Undefined for the few molecules that InChI cannot describe. */
export function inchiKey(rdkit: Rdkit, smiles: string): string | undefined {
  const inchi = withMol(rdkit, smiles.replace(/:\d+\]/g, ']'), (mol) => mol.get_inchi());
  return (inchi && rdkit.get_inchikey_for_inchi(inchi)) || undefined;
}

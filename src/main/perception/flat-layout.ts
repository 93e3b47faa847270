import type { Molecule } from '../../shared/model/molecule.ts';
import { loadRdkit, withMol } from './rdkit.ts';
import { traceableSmiles } from './smarts.ts';

/** x and y of every atom in a 2D drawing, hydrogens too, with y downwards. */
export async function layFlat(molecule: Molecule): Promise<[number, number][]> {
  const rdkit = await loadRdkit();
  const { smiles, places } = traceableSmiles(rdkit, molecule);
  const json = withMol(rdkit, smiles, (mol) => {
    mol.add_hs_in_place();
    mol.set_new_coords(false);
    return mol.get_json();
  });
  const { molecules } = JSON.parse(json) as { molecules: { conformers: { coords: number[][] }[] }[] };
  const points: [number, number][] = [];
  places.forEach((place, atom) => {
    const [x, y] = molecules[0].conformers[0].coords[atom];
    points[place] = [x, -y];
  });
  return points;
}

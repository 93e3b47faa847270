import type { Molecule } from '../../../shared/model/molecule.ts';
import { isRightHanded, neighboursIn } from '../../perception/graph.ts';

/** The same for every job: all that comes from the user is in job.json. */
export const embedScript = `"""Embeds the molecule of job.json with ETKDGv3 and writes the geometries to geometries.json."""
import json
import os

from rdkit import Chem, __version__
from rdkit.Chem import AllChem

with open("job.json", encoding="utf-8") as file:
    job = json.load(file)

mol = Chem.RWMol()
for given in job["atoms"]:
    atom = Chem.Atom(given["element"])
    atom.SetFormalCharge(given["charge"])
    atom.SetNumRadicalElectrons(given["radicals"])
    atom.SetNoImplicit(True)
    mol.AddAtom(atom)
for first, second, kind in job["bonds"]:
    mol.AddBond(first, second, Chem.BondType.names[kind])
Chem.SanitizeMol(mol)
for index, tag in job["centres"]:
    mol.GetAtomWithIdx(index).SetChiralTag(Chem.ChiralType.names[tag])
for (a, b, c, d), stereo in job["doubleBonds"]:
    bond = mol.GetBondBetweenAtoms(b, c)
    bond.SetStereoAtoms(*((a, d) if bond.GetBeginAtomIdx() == b else (d, a)))
    bond.SetStereo(Chem.BondStereo.names[stereo])

print("RDKit", __version__, flush=True)
parameters = AllChem.ETKDGv3()
geometries = []
for index in range(job["count"]):
    # A seed for each geometry, so that asking for more leaves the first ones as they were.
    parameters.randomSeed = (job["seed"] * 1000003 + index * 7919) % 2147483646 + 1
    for from_random_coordinates in (False, True):
        parameters.useRandomCoords = from_random_coordinates
        if AllChem.EmbedMolecule(mol, parameters) >= 0:
            geometries.append([round(value, 6) for row in mol.GetConformer().GetPositions().tolist() for value in row])
            break
    print("Embedded", len(geometries), "of", index + 1, flush=True)
    if not geometries:
        break

with open("geometries.tmp", "w", encoding="utf-8") as file:
    json.dump(geometries, file)
os.replace("geometries.tmp", "geometries.json")
`;

const BOND_TYPES = { 1: 'SINGLE', 2: 'DOUBLE', 3: 'TRIPLE' };

/** The molecule atom by atom, since a SMILES would lose their order. */
export function describeJob(molecule: Molecule, count: number, seed: number): string {
  const neighbours = neighboursIn(molecule);
  return JSON.stringify({
    count,
    seed,
    atoms: molecule.atoms.map(({ element, formalCharge, radicalElectrons }) => ({
      element,
      charge: formalCharge,
      radicals: radicalElectrons,
    })),
    bonds: molecule.bonds.map(({ atoms, order, dative }) => [
      ...atoms,
      dative ? 'DATIVE' : BOND_TYPES[order],
    ]),
    centres: molecule.stereoCentres.map((centre) => [
      centre.atom,
      isRightHanded(centre, neighbours[centre.atom].slice(0, 3))
        ? 'CHI_TETRAHEDRAL_CCW'
        : 'CHI_TETRAHEDRAL_CW',
    ]),
    doubleBonds: molecule.stereoBonds.map(({ atoms, cis }) => [atoms, cis ? 'STEREOCIS' : 'STEREOTRANS']),
  });
}

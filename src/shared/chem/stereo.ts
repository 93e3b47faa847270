import type { Molecule } from '../model/molecule.ts';
import { dihedral, signedVolume, type Positions } from './geometry.ts';

type StereoChange =
  | { kind: 'centre'; atoms: [number] }
  /** `cis` is what the geometry shows, between the outer atoms of the molecule's stereo bond. */
  | { kind: 'bond'; atoms: [number, number]; cis: boolean };

export const isCis = (xyz: Positions, atoms: readonly number[]): boolean =>
  Math.abs(dihedral(xyz, atoms[0], atoms[1], atoms[2], atoms[3])) < 90;

/** The centres (ring cis/trans too) and double bonds where a geometry departs from the molecule's stereo. */
export function findStereoChanges(molecule: Molecule, coordinates: Positions): StereoChange[] {
  const changes: StereoChange[] = [];
  for (const { atom, neighbours } of molecule.stereoCentres) {
    if (!(signedVolume(coordinates, atom, neighbours[0], neighbours[1], neighbours[2]) > 0))
      changes.push({ kind: 'centre', atoms: [atom] });
  }
  for (const { atoms, cis } of molecule.stereoBonds) {
    if (isCis(coordinates, atoms) !== cis)
      changes.push({ kind: 'bond', atoms: [atoms[1], atoms[2]], cis: !cis });
  }
  return changes;
}

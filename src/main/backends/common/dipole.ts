import { element } from '../../../shared/chem/elements.ts';
import { centroid, type Vector } from '../../../shared/chem/geometry.ts';
import { ANGSTROM_PER_BOHR, DEBYE_PER_ATOMIC_UNIT } from '../../../shared/chem/units.ts';
import type { Coordinates, Molecule } from '../../../shared/model/molecule.ts';

/**
 * The dipole of an ion depends on the origin. This turns a vector about the origin of the coordinates, in
 * atomic units, into the magnitude about the centre of mass, which is what ORCA prints.
 */
export function dipoleAboutCentreOfMassDebye(
  dipoleAu: Vector,
  system: { molecule: Molecule; charge: number; coordinates: Coordinates },
): number {
  const masses = system.molecule.atoms.map((atom) => element(atom.element).massDa);
  const centre = centroid(system.coordinates, masses);
  const moved = dipoleAu.map((value, axis) => value - (system.charge * centre[axis]) / ANGSTROM_PER_BOHR);
  return Math.hypot(...moved) * DEBYE_PER_ATOMIC_UNIT;
}

import type { Molecule } from '../model/molecule.ts';
import { atomMassDa, element } from './elements.ts';
import type { Positions } from './geometry.ts';
import { graphOf } from './graph.ts';
import { principalFrame, standardOrientation } from './inertia.ts';
import { exposedAreas, shadowArea, unionVolume } from './spheres.ts';

const WATER_RADIUS_A = 1.4;

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

export function shapeDescriptors(molecule: Molecule, coordinates: Positions): Record<string, number> {
  const masses = molecule.atoms.map(atomMassDa);
  const radii = molecule.atoms.map((atom) => element(atom.element).vdwRadiusA);
  const { spreads, moments } = principalFrame(coordinates, masses);
  const oriented = standardOrientation(coordinates, masses);
  const areas = exposedAreas(
    oriented,
    radii.map((radius) => radius + WATER_RADIUS_A),
  );
  const isNitrogenOrOxygen = (atom: number) => ['N', 'O'].includes(molecule.atoms[atom].element);
  const isPolar = (atom: number) =>
    isNitrogenOrOxygen(atom) ||
    (molecule.atoms[atom].element === 'H' && graphOf(molecule).neighbours[atom].some(isNitrogenOrOxygen));
  return {
    volume_angstrom3: unionVolume(oriented, radii),
    sasa_angstrom2: sum(areas),
    polar_sasa_angstrom2: sum(areas.filter((_, atom) => isPolar(atom))),
    radius_of_gyration_angstrom: Math.sqrt(sum(spreads) / sum(masses)),
    pmi1_da_angstrom2: moments[0],
    pmi2_da_angstrom2: moments[1],
    pmi3_da_angstrom2: moments[2],
    shadow_xy_angstrom2: shadowArea(oriented, radii, 2),
    shadow_xz_angstrom2: shadowArea(oriented, radii, 1),
    shadow_yz_angstrom2: shadowArea(oriented, radii, 0),
  };
}

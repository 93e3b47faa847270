import { isMetal } from '../../../shared/chem/elements.ts';
import { angle, distance, signedVolume, type Positions } from '../../../shared/chem/geometry.ts';
import { findStereoChanges, isCis } from '../../../shared/chem/stereo.ts';
import type { Molecule, StereoBond, StereoCentre } from '../../../shared/model/molecule.ts';
import type { Model } from '../model.ts';
import { neighboursBut, type Topology, type Triple } from '../topology.ts';
import { inverts, isFlat } from './hybridisation.ts';

/** What all conformers of a system have in common: its stereo, and perhaps more. */
export interface Configuration extends Molecule {
  /** The angles at each square-planar, octahedral or crowded centre, which tell cis from trans. */
  ligandAngles: { atoms: Triple; degrees: number }[];
}

export const statedConfiguration = (molecule: Molecule): Configuration => ({ ...molecule, ligandAngles: [] });

/** C=NH and the C=N⁺ of an amidinium ion turn freely or by resonance, unless their stereo is stated. */
function isLabileDoubleBond({ molecule, neighbours }: Topology, ends: readonly number[]): boolean {
  const { atoms } = molecule;
  return ends.some(
    (end) =>
      atoms[end].element === 'N' &&
      (atoms[end].formalCharge > 0 || neighbours[end].some((next) => atoms[next].element === 'H')),
  );
}

/**
 * Adds to the stated stereo the arrangement that a geometry has at every other centre and double bond. An atom
 * number then means the same pro-R hydrogen or cis ligand in all conformers.
 */
export function configurationOf({ topology, forceField }: Model, positions: Positions): Configuration {
  const { molecule, neighbours } = topology;
  const stereoCentres = [...molecule.stereoCentres];
  neighbours.forEach((around, atom) => {
    const isFree = inverts(topology, atom) || (around.length === 3 && isFlat(topology, atom));
    if (
      around.length < 3 ||
      around.length > 6 ||
      isFree ||
      stereoCentres.some((centre) => centre.atom === atom)
    )
      return;
    const centre = handOf(positions, atom, around);
    if (centre) stereoCentres.push(centre);
  });
  const stereoBonds = [...molecule.stereoBonds];
  for (const {
    atoms: [b, c],
    order,
    aromatic,
  } of molecule.bonds) {
    const [[a], [d]] = [neighboursBut(topology, b, c), neighboursBut(topology, c, b)];
    if (order !== 2 || aromatic || a === undefined || d === undefined || a === d) continue;
    if (findStereoBond(molecule, b, c) || isLabileDoubleBond(topology, [b, c])) continue;
    const isTrigonal = (apex: number, ...ends: [number, number]) =>
      ['C', 'N'].includes(molecule.atoms[apex].element) && angle(positions, ends[0], apex, ends[1]) < 155;
    if (isTrigonal(b, a, c) && isTrigonal(c, b, d))
      stereoBonds.push({ atoms: [a, b, c, d], cis: isCis(positions, [a, b, c, d]) });
  }
  const ligandAngles = topology.angles
    .filter((atoms) => neighbours[atoms[1]].length <= 6 && forceField.restAngle(...atoms) === undefined)
    .map((atoms) => ({ atoms, degrees: angle(positions, ...atoms) }));
  return { ...molecule, stereoCentres, stereoBonds, ligandAngles };
}

export const findStereoBond = ({ stereoBonds }: Molecule, b: number, c: number): StereoBond | undefined =>
  stereoBonds.find(({ atoms }) => (atoms[1] === b && atoms[2] === c) || (atoms[1] === c && atoms[2] === b));

/** Undefined for a flat centre. */
function handOf(positions: Positions, atom: number, around: number[]): StereoCentre | undefined {
  const [a, ...others] = around;
  for (const b of others) {
    for (const c of others) {
      const box = distance(positions, atom, a) * distance(positions, atom, b) * distance(positions, atom, c);
      if (signedVolume(positions, atom, a, b, c) > 0.4 * box) return { atom, neighbours: [a, b, c] };
    }
  }
  return undefined;
}

/** The four triples of a tetrahedral centre's neighbours that all span a positive volume, or just the stated one. */
export function positiveTriples({ neighbours, ringsAt }: Topology, centre: StereoCentre): Triple[] {
  const [a, b, c] = centre.neighbours;
  const rest = neighbours[centre.atom].filter((next) => !centre.neighbours.includes(next));
  // Small rings can turn a carbon inside out, as in bicyclobutane.
  if (rest.length !== 1 || ringsAt[centre.atom].some((ring) => ring.length <= 4)) return [[a, b, c]];
  const [d] = rest;
  // prettier-ignore
  return [[a, b, c], [b, a, d], [c, b, d], [a, c, d]];
}

const LIGAND_ANGLE_TOLERANCE_DEGREES = 40;
const OVERSTRETCHED_A = 0.35;
const FLATTENED_DEGREES = 150;

/**
 * Gives a check that names the atoms at which a geometry breaks the configuration, or keeps it only by being
 * torn: a flattened centre, or a bond threaded through a ring.
 */
export function faultFinder(
  { topology, forceField }: Model,
  configuration: Configuration,
): (positions: Positions) => number[] {
  const { molecule, ringsAt, neighbours } = topology;
  const isCovalent = (atom: number) => !isMetal(molecule.atoms[atom].element);
  const bonds = forceField.stretches
    .filter(([a, b]) => isCovalent(a) && isCovalent(b))
    .map(([a, b, , rest]) => ({ a, b, longestA: rest + OVERSTRETCHED_A }));
  const ringAngles = topology.angles.filter(
    ([, apex]) =>
      molecule.atoms[apex].element === 'C' &&
      neighbours[apex].length === 4 &&
      ringsAt[apex][0]?.length > 4 &&
      neighbours[apex].every(isCovalent),
  );
  return (positions) => {
    const faults = findStereoChanges(configuration, positions).flatMap(({ atoms }): number[] => atoms);
    for (const { a, b, longestA } of bonds) if (distance(positions, a, b) > longestA) faults.push(a, b);
    for (const atoms of ringAngles)
      if (angle(positions, atoms[0], atoms[1], atoms[2]) > FLATTENED_DEGREES) faults.push(atoms[1]);
    for (const { atoms, degrees } of configuration.ligandAngles) {
      if (Math.abs(angle(positions, ...atoms) - degrees) > LIGAND_ANGLE_TOLERANCE_DEGREES)
        faults.push(atoms[1]);
    }
    return faults;
  };
}

import { areCis } from '../../perception/graph.ts';
import { within, type Random } from '../random.ts';
import { torsionVariable, type Joint, type Piece, type Skeleton } from '../skeleton.ts';
import { neighboursBut, type Topology } from '../topology.ts';
import { findStereoBond, type Configuration } from './configuration.ts';
import { isConjugatedDonor, isFlat, preferredCis } from './hybridisation.ts';

/** A joint's torsion, with the wells in which its minima are to be sought. */
export interface Rotor {
  variable: number;
  /** Evenly spaced around the circle, from `firstWell` radians. 1 for a bond that must not turn. */
  wells: number;
  firstWell: number;
  /** Those that differ, given the symmetry of the two ends. */
  distinctWells: number;
  /** The first well is much the likeliest, as for a trans amide. */
  biased: boolean;
}

export const rotorsOf = (topology: Topology, { pieces }: Skeleton, configuration: Configuration): Rotor[] =>
  pieces.flatMap((piece) => (piece.joint ? rotorOf(topology, configuration, piece, piece.joint) : []));

function rotorOf(topology: Topology, configuration: Configuration, piece: Piece, joint: Joint): Rotor {
  const { reference, anchor, origin } = joint;
  const [first] = piece.atoms;
  const ends = [anchor, origin];
  const rotor = (wells: number, firstWell: number, biased = false): Rotor => {
    const repeats = [symmetryOf(topology, anchor, origin), symmetryOf(topology, origin, anchor)];
    const distinctWells = [...new Set(repeats)].reduce(
      (left, fold) => (left % fold ? left : left / fold),
      wells,
    );
    return { variable: torsionVariable(piece), wells, firstWell, distinctWells, biased };
  };

  const stated = findStereoBond(configuration, anchor, origin);
  if (stated) {
    const isCis =
      stated.atoms[1] === anchor ? areCis(stated, reference, first) : areCis(stated, first, reference);
    return rotor(1, isCis ? 0 : Math.PI);
  }
  const elements = ends.map((end) => topology.molecule.atoms[end].element);
  const habit = preferredCis(topology, anchor, origin);
  if (habit) return rotor(2, (reference === habit[0]) === (first === habit[1]) ? 0 : Math.PI, true);
  if (ends.every((end) => isFlat(topology, end)) && topology.bondBetween(anchor, origin)!.order === 2)
    return rotor(2, 0);
  if (elements.some((element) => !['C', 'N', 'O', 'B'].includes(element))) return rotor(6, 0);
  const flatEnds = ends.filter((end) => isFlat(topology, end) || isConjugatedDonor(topology, end));
  if (flatEnds.length === 2) {
    const isHydroxyl = ends.some(
      (end) =>
        topology.neighbours[end].length === 2 &&
        topology.neighbours[end].some((next) => topology.molecule.atoms[next].element === 'H'),
    );
    return isHydroxyl ? rotor(2, 0) : rotor(4, Math.PI / 4);
  }
  const isEther = flatEnds.length === 1 && topology.molecule.atoms[flatEnds[0]].element === 'O';
  return flatEnds.length === 0 || isEther ? rotor(3, Math.PI) : rotor(6, 0);
}

/** In how many positions about its bond to `other` an end looks the same. */
function symmetryOf(topology: Topology, end: number, other: number): number {
  const { classes, neighbours, molecule } = topology;
  const arms = neighboursBut(topology, end, other);
  const isRigid = (arm: number) =>
    molecule.atoms[end].aromatic ||
    neighboursBut(topology, arm, end).every((next) => neighbours[next].length === 1);
  if (!arms.every((arm) => classes[arm] === classes[arms[0]] && isRigid(arm))) return 1;
  return arms.length === 3 || isFlat(topology, end) ? arms.length : 1;
}

export function wellOf(
  { variable, wells, firstWell, distinctWells }: Rotor,
  variables: Float64Array,
): number {
  const well = Math.round(((variables[variable] - firstWell) * wells) / (2 * Math.PI)) % distinctWells;
  return well < 0 ? well + distinctWells : well;
}

const OFF_HABIT_SHARE = 0.2;

// Starts are scattered within a well: they find its side minima, and never sit on a saddle point.
function setWell(
  { variable, wells, firstWell }: Rotor,
  variables: Float64Array,
  well: number,
  random: Random,
): void {
  const spacing = (2 * Math.PI) / wells;
  variables[variable] = firstWell + well * spacing + within(random, wells <= 2 ? 0.15 : 0.4);
}

export function randomise(rotor: Rotor, variables: Float64Array, random: Random): void {
  const well = rotor.biased ? Number(random() < OFF_HABIT_SHARE) : Math.floor(random() * rotor.wells);
  setWell(rotor, variables, well, random);
}

/** Moves a rotor that has several distinct wells to another of them. */
export function turn(rotor: Rotor, variables: Float64Array, random: Random): void {
  const other = Math.floor(random() * (rotor.distinctWells - 1));
  setWell(rotor, variables, other < wellOf(rotor, variables) ? other : other + 1, random);
}

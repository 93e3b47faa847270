import {
  cross,
  norm,
  perpendicularTo,
  position,
  unit,
  vectorBetween,
  type Vector,
} from '../../shared/chem/geometry.ts';
import { findStereoChanges } from '../../shared/chem/stereo.ts';
import type { Coordinates } from '../../shared/model/molecule.ts';
import { CartesianModel } from './cartesian.ts';
import { rounded } from './ensemble.ts';
import type { ForceField } from './force-field/terms.ts';
import { claimMachine } from './kernels/machine.ts';
import { seededRandom, within, type Random } from './random.ts';
import type { Topology } from './topology.ts';

const LIMITS = { tolerance: 1e-7, iterations: 1000, step: 0.3 };
const TRIES = 12;
const BOND_A = 1.05;

/** Fills in the hydrogens that are null, at the lowest energy found while all other atoms stay exactly as given. */
export function placeHydrogens(
  topology: Topology,
  forceField: ForceField,
  given: (number | null)[],
): Coordinates {
  const missing = [...topology.neighbours.keys()].filter((atom) => given[3 * atom] === null);
  if (missing.length === 0) return given as Coordinates;
  const random = seededRandom(1);
  const starts = Array.from({ length: TRIES }, () => guess(topology, given, missing, random));
  const model = new CartesianModel(claimMachine('double'), forceField, topology.neighbours.length, missing);
  const changes = (positions: Float64Array) => findStereoChanges(topology.molecule, positions).length;
  const [best] = model
    .relax(starts, LIMITS)
    .sort((a, b) => changes(a.positions) - changes(b.positions) || a.energyKcalMol - b.energyKcalMol);
  return rounded(best.positions).map((value, index) => given[index] ?? value);
}

/** Spreads each atom's missing hydrogens over a cone that points away from its other neighbours. */
function guess(
  { neighbours }: Topology,
  given: (number | null)[],
  missing: number[],
  random: Random,
): number[] {
  const positions = given.map((value) => value ?? 0);
  for (const [host, hydrogens] of Map.groupBy(missing, (atom) => neighbours[atom][0])) {
    const arms = neighbours[host]
      .filter((next) => !missing.includes(next))
      .map((next) => unit(vectorBetween(positions, host, next)));
    const away = [0, 1, 2].map(
      (axis) => -arms.reduce((sum, arm) => sum + arm[axis], 0) + within(random, 0.05),
    ) as Vector;
    const axis = unit(away);
    const normal = arms.length === 2 ? cross(arms[0], arms[1]) : ([0, 0, 0] as Vector);
    const hasPlane = norm(normal) > 0.1;
    const side = unit(hasPlane ? normal : perpendicularTo(axis));
    const third = cross(axis, side);
    const firstTurn = hasPlane ? Math.PI * Math.round(random()) : 2 * Math.PI * random();
    const opening = arms.length >= 3 ? 0 : arms.length === 2 ? (hydrogens.length === 1 ? 0.4 : 0.95) : 1.2;
    hydrogens.forEach((hydrogen, index) => {
      const turn = firstTurn + (2 * Math.PI * index) / hydrogens.length;
      position(positions, host).forEach((value, at) => {
        const outwards = Math.cos(turn) * side[at] + Math.sin(turn) * third[at];
        positions[3 * hydrogen + at] =
          value +
          BOND_A * (Math.cos(opening) * axis[at] + Math.sin(opening) * outwards) +
          within(random, 0.02);
      });
    });
  }
  return positions;
}

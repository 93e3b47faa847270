import { isMetal } from '../../../shared/chem/elements.ts';
import { piBondsAt, type Topology } from '../topology.ts';

const elementOf = ({ molecule }: Topology, atom: number) => molecule.atoms[atom].element;

/** The oxygen or sulfur of a carbonyl group, given its carbon. */
const carbonylEnd = (topology: Topology, carbon: number): number | undefined =>
  elementOf(topology, carbon) === 'C'
    ? topology.neighbours[carbon].find(
        (next) =>
          ['O', 'S'].includes(elementOf(topology, next)) && topology.bondBetween(carbon, next)!.order === 2,
      )
    : undefined;

/** Whether the atom's bonds lie in a plane because it is unsaturated, or is the nitrogen or oxygen of an amide or ester. */
export function isFlat(topology: Topology, atom: number): boolean {
  const { element, aromatic, formalCharge } = topology.molecule.atoms[atom];
  const around = topology.neighbours[atom];
  if (around.length > 3) return false;
  if (aromatic || element === 'B') return true;
  if (element === 'C') return formalCharge >= 0 || piBondsAt(topology, atom) > 0;
  if (element !== 'N' && element !== 'O') return false;
  return piBondsAt(topology, atom) > 0 || around.some((next) => carbonylEnd(topology, next) !== undefined);
}

/** A nitrogen, oxygen or sulfur whose lone pair leans into a neighbouring π system, as in an aniline or anisole. */
export const isConjugatedDonor = (topology: Topology, atom: number): boolean =>
  topology.neighbours[atom].length <= (elementOf(topology, atom) === 'N' ? 3 : 2) &&
  ['N', 'O', 'S'].includes(elementOf(topology, atom)) &&
  topology.neighbours[atom].some(
    (next) => piBondsAt(topology, next) > 0 && elementOf(topology, next) !== 'S',
  );

/**
 * A pyramidal atom that turns inside out at room temperature. A protonated tertiary amine does so by losing its
 * proton for a moment, which matters only where that gives another shape.
 */
export function inverts(topology: Topology, atom: number): boolean {
  const { molecule, neighbours, classes, ringNeighbours } = topology;
  const around = neighbours[atom];
  if (molecule.stereoCentres.some((centre) => centre.atom === atom)) return false;
  if (around.length === 3)
    return ['C', 'N', 'O'].includes(elementOf(topology, atom)) && !isFlat(topology, atom);
  const isProtonatedAmine =
    around.length === 4 &&
    elementOf(topology, atom) === 'N' &&
    molecule.atoms[atom].formalCharge === 1 &&
    around.filter((next) => elementOf(topology, next) === 'H').length === 1;
  return (
    isProtonatedAmine &&
    (ringNeighbours[atom].length > 0 || new Set(around.map((next) => classes[next])).size === 4)
  );
}

export const isMetalAtom = (topology: Topology, atom: number): boolean => isMetal(elementOf(topology, atom));

/** For the C–N or C–O bond of an acid, ester or secondary amide, the two atoms that prefer to be cis across it. */
export function preferredCis(topology: Topology, b: number, c: number): [number, number] | undefined {
  for (const [carbon, donor] of [
    [b, c],
    [c, b],
  ]) {
    const end = carbonylEnd(topology, carbon);
    if (end === undefined || !['N', 'O'].includes(elementOf(topology, donor))) continue;
    const others = topology.neighbours[donor].filter((next) => next !== carbon);
    const bulky = others.length === 1 ? others : others.filter((next) => elementOf(topology, next) !== 'H');
    if (bulky.length === 1) return carbon === b ? [end, bulky[0]] : [bulky[0], end];
  }
  return undefined;
}

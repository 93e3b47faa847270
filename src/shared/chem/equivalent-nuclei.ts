import type { Molecule } from '../model/molecule.ts';
import { automorphismChain, findAutomorphism, type Condition, type Permutation } from './automorphism.ts';
import { isMetal } from './elements.ts';
import { angle, signedVolume, type Positions } from './geometry.ts';
import { graphOf } from './graph.ts';
import { isCis } from './stereo.ts';

const STABLE_PYRAMIDS = new Set(['P', 'As', 'Sb', 'S', 'Se', 'Te']);

/**
 * Renumberings that, applied in any succession, exchange all homotopic and enantiotopic atoms and never
 * diastereotopic ones. Single bonds are taken to turn freely, but not those of amides.
 */
export function exchangesOf(molecule: Molecule, coordinates: Positions): Permutation[] {
  const graph = graphOf(molecule);
  const keepsStereo = stereoCondition(molecule, coordinates, coordinates, 1);
  const proper = automorphismChain(graph, [...molecule.atoms.keys()], keepsStereo).flatMap((link) =>
    link.slice(1),
  );
  const improper =
    molecule.achiral && findAutomorphism(graph, [], stereoCondition(molecule, coordinates, coordinates, -1));
  return improper ? [...proper, improper] : proper;
}

/**
 * For each atom of `reference`, the atom of `other` with the same stereochemical role. Two conformers may
 * number the hydrogens of a CH₂ group either way round.
 */
export function matchRoles(molecule: Molecule, reference: Positions, other: Positions): Permutation {
  const find = (hand: number) =>
    findAutomorphism(graphOf(molecule), [], stereoCondition(molecule, reference, other, hand));
  return find(1) ?? find(-1) ?? Int32Array.from(molecule.atoms.keys());
}

/** Holds where `second`, renumbered, has the cis and trans of `first` and its hand (1) or the other (−1). */
function stereoCondition(molecule: Molecule, first: Positions, second: Positions, hand: number): Condition {
  const { neighbours } = graphOf(molecule);
  const isCentre = molecule.atoms.map(
    ({ element }, atom) =>
      (neighbours[atom].length === 4 && !isMetal(element)) ||
      (neighbours[atom].length === 3 && STABLE_PYRAMIDS.has(element)),
  );
  for (const { atom } of molecule.stereoCentres) isCentre[atom] = true;
  const torsionsAt = molecule.atoms.map((): number[][] => []);
  for (const torsion of lockedTorsions(molecule, first)) {
    torsionsAt[torsion[1]].push(torsion);
    torsionsAt[torsion[2]].push(torsion);
  }
  const handOf = (xyz: Positions, atom: number, [a, b, c, apex = atom]: number[]) =>
    Math.sign(signedVolume(xyz, apex, a, b, c));

  return (atom, image) => {
    const moved = (atoms: number[]) => atoms.map((each) => image[each]);
    const around = neighbours[atom];
    if (isCentre[atom] && handOf(first, atom, around) !== hand * handOf(second, image[atom], moved(around))) {
      return false;
    }
    return torsionsAt[atom].every(
      (torsion) => moved(torsion).includes(-1) || isCis(first, torsion) === isCis(second, moved(torsion)),
    );
  };
}

/** A torsion across each stereo bond, and across each stiff bond that tells two like substituents apart. */
function lockedTorsions(molecule: Molecule, coordinates: Positions): number[][] {
  const { neighbours, ringNeighbours, classes } = graphOf(molecule);
  const is = (atom: number, ...symbols: string[]) => symbols.includes(molecule.atoms[atom].element);
  const beside = (atom: number, not: number) => neighbours[atom].filter((next) => next !== not);
  const isAmide = (carbon: number, nitrogen: number) => {
    const rest = beside(carbon, nitrogen);
    return (
      is(carbon, 'C') &&
      is(nitrogen, 'N') &&
      rest.length === 2 &&
      rest.some((atom) => is(atom, 'O', 'S') && neighbours[atom].length === 1) &&
      rest.some((atom) => is(atom, 'C', 'H'))
    );
  };
  const areAlike = (atoms: number[]) => atoms.length === 2 && classes[atoms[0]] === classes[atoms[1]];
  const stiff = molecule.bonds.flatMap(({ atoms: [b, c], order }) => {
    if (ringNeighbours[b].includes(c) || !(order === 2 || isAmide(b, c) || isAmide(c, b))) return [];
    const [near, far] = [beside(b, c), beside(c, b)];
    const isFlat = (ends: number[]) => ends.length === 1 || ends.length === 2;
    if (!isFlat(near) || !isFlat(far) || !(areAlike(near) || areAlike(far))) return [];
    const isStraight = Math.max(angle(coordinates, near[0], b, c), angle(coordinates, b, c, far[0])) > 155;
    return isStraight ? [] : [[near[0], b, c, far[0]]];
  });
  return [...molecule.stereoBonds.map((bond) => bond.atoms), ...stiff];
}

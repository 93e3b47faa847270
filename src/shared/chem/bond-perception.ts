import type { Coordinates } from '../model/molecule.ts';
import { element, isMetal } from './elements.ts';
import { distance } from './geometry.ts';
import { slackOf } from './lewis-structure.ts';

// Lengths beyond the sum of the covalent radii, in Å.
const LONGEST_BOND = 0.35;
const LONGEST_BOND_TO_METAL = 0.45;

const mostNeighbours: Record<string, number> = { H: 1, C: 4, N: 4, O: 3, F: 1, He: 0, Ne: 0, Ar: 0 };

/** The pairs of atoms within bonding distance, in ascending order. */
export function findBonds(elements: string[], xyz: Coordinates): [number, number][] {
  const radii = elements.map((symbol) => element(symbol).covalentRadiusA);
  const metal = elements.map(isMetal);
  const near: { pair: [number, number]; slack: number }[] = [];
  for (let a = 0; a < elements.length; a++) {
    for (let b = a + 1; b < elements.length; b++) {
      const slack = distance(xyz, a, b) - radii[a] - radii[b];
      const longest = metal[a] !== metal[b] ? LONGEST_BOND_TO_METAL : metal[a] ? 0.1 : LONGEST_BOND;
      if (slack < longest) near.push({ pair: [a, b], slack });
    }
  }
  near.sort((x, y) => x.slack - y.slack);

  const neighbours = elements.map((): number[] => []);
  const bonds: [number, number][] = [];
  const join = ([a, b]: [number, number]) => {
    neighbours[a].push(b);
    neighbours[b].push(a);
    bonds.push([a, b]);
  };
  const hasRoom = (atom: number) => neighbours[atom].length < (mostNeighbours[elements[atom]] ?? 8);
  const closesTriangle = ([a, b]: [number, number]) =>
    neighbours[a].some((atom) => neighbours[b].includes(atom));
  for (const { pair, slack } of near) {
    if (pair.some((atom) => metal[atom]) || !pair.every(hasRoom)) continue;
    // Across a four-membered ring, atoms come almost as close as bonded ones.
    if (slack < 0.2 || !closesTriangle(pair)) join(pair);
  }
  const ligandNeighbours = neighbours.map((around) => [...around]);
  for (const { pair, slack } of near) {
    if (!pair.some((atom) => metal[atom])) continue;
    const [centre, donor] = metal[pair[0]] ? pair : [pair[1], pair[0]];
    const { length } = ligandNeighbours[donor];
    const isSaturated =
      elements[donor] === 'H'
        ? length > 0 && ligandNeighbours[donor].some((atom) => elements[atom] !== 'H')
        : length >= 4;
    // The carbon of a chelating carboxylate is near the metal only because its oxygens are.
    const isCarriedAlong = ligandNeighbours[donor].some(
      (atom) =>
        neighbours[centre].includes(atom) &&
        slack - slackOf({ elements, coordinates: xyz }, centre, atom) >
          (elements[atom] === 'C' ? 0.35 : 0.15),
    );
    if (!isSaturated && !isCarriedAlong) join(pair);
  }
  return bonds.sort((x, y) => x[0] - y[0] || x[1] - y[1]);
}

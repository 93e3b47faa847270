import type { Atom, Bond, Coordinates } from '../model/molecule.ts';
import { element, isMetal } from './elements.ts';
import { angle, distance } from './geometry.ts';
import { Matching } from './matching.ts';

/** Atoms and which of them touch. Hydrogens at the end may lack coordinates. */
export interface Skeleton {
  elements: string[];
  coordinates: Coordinates;
  bonds: [number, number][];
}

interface LewisStructure {
  atoms: Pick<Atom, 'formalCharge' | 'radicalElectrons'>[];
  bonds: Bond[];
}

// prettier-ignore
const valenceElectrons: Record<string, number> = {
  H: 1, He: 8, B: 3, C: 4, N: 5, O: 6, F: 7, Ne: 8, Si: 4, P: 5, S: 6, Cl: 7, Ar: 8,
  Ge: 4, As: 5, Se: 6, Br: 7, Kr: 8, Sb: 5, Te: 6, I: 7, Xe: 8, At: 7, Rn: 8,
};

const usualValence = (symbol: string): number =>
  isMetal(symbol) ? 0 : Math.min(valenceElectrons[symbol], 8 - valenceElectrons[symbol]);

/** Each atom's neighbours, without the bonds to metals. */
export function adjacency({ elements, bonds }: Skeleton): number[][] {
  const neighbours = elements.map((): number[] => []);
  for (const [a, b] of bonds) {
    if (isMetal(elements[a]) || isMetal(elements[b])) continue;
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  return neighbours;
}

/** How much longer a distance is than a single bond, in Å. */
export const slackOf = ({ elements, coordinates }: Omit<Skeleton, 'bonds'>, a: number, b: number): number =>
  distance(coordinates, a, b) - element(elements[a]).covalentRadiusA - element(elements[b]).covalentRadiusA;

const MAX_STEPS = 12;

/**
 * Bond orders, charges and radicals for a skeleton with all its hydrogens. Without a `charge`, it takes the one
 * that closes the shells. Ligands are ions or neutral donors with dative bonds, and their metals take the
 * rest of the charge. Undefined where nothing fits.
 */
export function lewisStructure(
  skeleton: Skeleton,
  charge?: number,
  multiplicity?: number,
): LewisStructure | undefined {
  const { elements, coordinates, bonds } = skeleton;
  const neighbours = adjacency(skeleton);
  const atoms = [...elements.keys()];
  const onMetal = new Set(bonds.filter((pair) => pair.some((atom) => isMetal(elements[atom]))).flat());
  const isHeavy = (atom: number) => element(elements[atom]).atomicNumber > 10;
  const slack = (a: number, b: number) => slackOf(skeleton, a, b);
  // Two double bonds, or a triple bond, need a straight atom. Benzyne shows by its length instead.
  const isBent = (atom: number) => {
    const [a, b, third] = neighbours[atom];
    if (b === undefined || third !== undefined || isHeavy(atom)) return false;
    return (
      angle(coordinates, a, atom, b) < 145 &&
      !(elements[atom] === 'C' && Math.min(slack(atom, a), slack(atom, b)) < -0.24)
    );
  };
  const slots = atoms.map((atom) =>
    Math.max(0, Math.min(usualValence(elements[atom]) - neighbours[atom].length, isBent(atom) ? 1 : 3)),
  );
  const spareSlots = atoms.map((atom) => {
    const electrons = valenceElectrons[elements[atom]] ?? 0;
    if (electrons < 5 || elements[atom] === 'F' || (isBent(atom) && slots[atom] > 0)) return 0;
    const most = isHeavy(atom) ? electrons : 9 - electrons;
    return Math.max(0, most - neighbours[atom].length - slots[atom]);
  });
  // A long bond to an oxygen on a metal is that of a phenolate, not of a quinone.
  const longest = (...pair: number[]) =>
    pair.some((atom) => elements[atom] === 'O' && onMetal.has(atom)) ? -0.125 : 0.06;
  const couldBeDouble = neighbours.map((around, atom) =>
    around
      .filter((next) => slack(atom, next) < longest(atom, next))
      .sort((a, b) => slack(atom, a) - slack(atom, b)),
  );

  // Carbon is served first, so that what is left over lands on the atoms that bear a charge best.
  const need = (atom: number) => (valenceElectrons[elements[atom]] ?? 0) + (onMetal.has(atom) ? 0.5 : 0);
  const ranked = atoms.toSorted((a, b) => need(a) - need(b));
  const start = (): Matching => {
    const matching = new Matching(slots, couldBeDouble, spareSlots);
    for (const atom of atoms) {
      const ends = couldBeDouble[atom].filter(
        (next) => neighbours[next].length === 1 && valenceElectrons[elements[next]] === 6,
      );
      const isNitro = elements[atom] === 'N' && neighbours[atom].length === 3 && ends.length > 1;
      const isOxo =
        isHeavy(atom) && slots[atom] === 0 && neighbours[atom].length > usualValence(elements[atom]);
      const isCarboxylate = elements[atom] === 'C' && ends.length > 1;
      if (isNitro || isOxo || isCarboxylate) for (const end of ends) matching.pair(atom, end);
    }
    for (const level of new Set(ranked.map(need)))
      matching.grow(ranked.filter((atom) => need(atom) <= level));
    return matching;
  };

  let best: { structure: LewisStructure; cost: number } | undefined;
  const consider = (matching: Matching) => {
    const found = settle(skeleton, neighbours, matching, onMetal, charge, multiplicity);
    if (found && found.cost < (best?.cost ?? Infinity)) best = found;
  };
  // Lone pairs are drawn into bonds one at a time: pyridinium, azide, carbon monoxide, then dications.
  const oxidised = start();
  consider(oxidised);
  for (const donors of [atoms.filter((atom) => elements[atom] === 'N'), atoms]) {
    oxidised.offer(donors);
    while (oxidised.growOnce(ranked)) consider(oxidised);
  }
  if (charge === undefined || elements.some(isMetal)) return best?.structure;
  for (let step = 0; step < Math.min(charge, MAX_STEPS) && oxidised.growOnce(ranked, 'spare'); step++)
    consider(oxidised);
  // Multiple bonds are opened one at a time: radical ions, and dianions such as catecholate.
  const opened = start();
  const donorsFirst = charge < 0 ? ranked.toReversed() : ranked;
  for (let step = 0; step < Math.min(Math.abs(charge), MAX_STEPS); step++) {
    if (donorsFirst.some((atom) => opened.release(atom))) consider(opened);
  }
  return best?.structure;
}

/** The charge of an atom whose slots are all paired. */
function chargeAt(symbol: string, valence: number, around: string[]): number {
  const excess = valence - usualValence(symbol);
  const electrons = valenceElectrons[symbol];
  if (excess <= 0 || electrons <= 4) return excess <= 0 ? 0 : -excess;
  if (excess % 2 === 0) return 0;
  // PF6− and I3−, but phosphonium and iodonium.
  const isAte =
    valence > electrons || (electrons >= 7 && around.every((next) => valenceElectrons[next] === 7));
  return isAte ? -1 : 1;
}

/** Turns unpaired slots into charges and radicals that add up to `charge`. Lower costs are more usual. */
function settle(
  skeleton: Skeleton,
  neighbours: number[][],
  matching: Matching,
  onMetal: Set<number>,
  charge: number | undefined,
  multiplicity: number | undefined,
): { structure: LewisStructure; cost: number } | undefined {
  const { elements, bonds } = skeleton;
  const metals = elements.flatMap((symbol, atom) => (isMetal(symbol) ? [atom] : []));
  const isElectronegative = (atom: number) => valenceElectrons[elements[atom]] > 4;
  const atoms = elements.map((symbol, atom) => {
    if (isMetal(symbol)) return { formalCharge: 0, radicalElectrons: 0 };

    const around = neighbours[atom];
    const valence = around.reduce((sum, next) => sum + 1 + matching.pairsBetween(atom, next), 0);
    const free = usualValence(symbol) - valence;
    if (free <= 0)
      return {
        formalCharge: chargeAt(
          symbol,
          valence,
          around.map((next) => elements[next]),
        ),
        radicalElectrons: 0,
      };
    const isAnion = onMetal.has(atom) || (isElectronegative(atom) && (free === 1 || metals.length > 0));
    return isAnion
      ? { formalCharge: -free, radicalElectrons: 0 }
      : { formalCharge: 0, radicalElectrons: free };
  });
  // An ylide, carbon monoxide or an isocyanide: the carbon beside a cation takes the opposite charge.
  const balanced = new Set<number>();
  atoms.forEach((own, atom) => {
    const isLoneCation = (next: number) => atoms[next].formalCharge > 0 && !balanced.has(next);
    const cation = own.radicalElectrons === 1 ? neighbours[atom].find(isLoneCation) : undefined;
    if (cation === undefined || (elements[cation] === 'N' && neighbours[cation].length > 2)) return;
    balanced.add(cation);
    Object.assign(own, { formalCharge: -1, radicalElectrons: 0 });
  });

  let missing = charge === undefined ? 0 : charge - atoms.reduce((sum, atom) => sum + atom.formalCharge, 0);
  metals.forEach((metal, index) => {
    atoms[metal].formalCharge = Math.round(missing / (metals.length - index)) + 0;
    missing -= atoms[metal].formalCharge;
  });
  const shift = (applies: (atom: number) => boolean, radicals: number) =>
    atoms.forEach((own, atom) => {
      while (missing !== 0 && applies(atom)) {
        own.formalCharge += Math.sign(missing);
        own.radicalElectrons += radicals;
        missing -= Math.sign(missing);
      }
    });
  const hasRadical = (atom: number) => atoms[atom].radicalElectrons > 0;
  shift((atom) => hasRadical(atom) && (missing < 0 || !isElectronegative(atom)), -1);
  shift((atom) => missing > 0 && atoms[atom].formalCharge < 0 && matching.freeSlots(atom) > 0, 1);
  shift(
    (atom) =>
      missing > 0 &&
      isElectronegative(atom) &&
      atoms[atom].formalCharge === 0 &&
      neighbours[atom].length <= usualValence(elements[atom]),
    1,
  );
  if (missing !== 0) return undefined;

  const radicals = atoms.reduce((sum, atom) => sum + atom.radicalElectrons, 0);
  const chargeCost = (atom: number) => {
    const { formalCharge } = atoms[atom];
    if (isMetal(elements[atom])) return 0.5 * Math.max(0, -formalCharge);
    if (formalCharge > 0 && valenceElectrons[elements[atom]] === 7) return 4;
    const isUsual = isElectronegative(atom) && formalCharge > 0 === (valenceElectrons[elements[atom]] === 5);
    return (isUsual ? 1 : isElectronegative(atom) ? 1.15 : 1.6) * formalCharge ** 2;
  };
  // A multiple bond counts for the structure where it is short, and against it where it is long.
  const lengthCost = ([a, b]: [number, number]) =>
    matching.pairsBetween(a, b) > 0 ? 3 * (slackOf(skeleton, a, b) + 0.1) : 0;
  const cost =
    3 * Math.max(0, radicals - ((multiplicity ?? 1) - 1)) +
    0.1 * radicals +
    0.4 * Math.abs(atoms.reduce((sum, atom) => sum + atom.formalCharge, 0)) +
    atoms.reduce((sum, _, atom) => sum + chargeCost(atom), 0) +
    bonds.reduce((sum, pair) => sum + lengthCost(pair), 0);
  const drawn = bonds.map(([a, b]): Bond => {
    if (isMetal(elements[a]) === isMetal(elements[b])) {
      return { atoms: [a, b], order: (1 + matching.pairsBetween(a, b)) as Bond['order'], aromatic: false };
    }
    return { atoms: isMetal(elements[a]) ? [b, a] : [a, b], order: 1, aromatic: false, dative: true };
  });
  return { structure: { atoms, bonds: drawn }, cost };
}

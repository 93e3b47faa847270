import type { Coordinates } from '../model/molecule.ts';
import { isMetal } from './elements.ts';
import { angle, dihedral, distance } from './geometry.ts';
import { adjacency, lewisStructure, type Skeleton, slackOf } from './lewis-structure.ts';
import { Matching } from './matching.ts';

const usualValence: Record<string, number> = { B: 3, C: 4, N: 3, O: 2, Si: 4, P: 3, S: 2, Se: 2 };

/** The planar rings of five and six atoms. */
function flatRings(neighbours: number[][], xyz: Coordinates): number[][] {
  const rings: number[][] = [];
  const extend = (path: number[]) => {
    const [a, b, c, d] = path.slice(-4);
    if (d !== undefined && Math.abs(dihedral(xyz, a, b, c, d)) > 12) return;
    for (const next of neighbours[path[path.length - 1]]) {
      if (next === path[0] && path.length >= 5) rings.push(path);
      else if (next > path[0] && path.length < 6 && !path.includes(next)) extend([...path, next]);
    }
  };
  neighbours.forEach((_, atom) => extend([atom]));
  return rings;
}

/** Bond orders as lengths and angles suggest them, for a geometry whose hydrogens may be missing. */
function valencesByGeometry(skeleton: Skeleton): number[] {
  const { elements, coordinates: xyz } = skeleton;
  const neighbours = adjacency(skeleton);
  const shortening = (a: number, b: number) => -slackOf(skeleton, a, b);
  const slotsAt = (atom: number): number => {
    const around = neighbours[atom];
    const room = (usualValence[elements[atom]] ?? 0) - around.length;
    if (around.length === 1) return Math.min(room, shortening(atom, around[0]) > 0.26 ? 2 : 1);
    if (around.length === 2) return Math.min(room, angle(xyz, around[0], atom, around[1]) > 160 ? 2 : 1);
    if (around.length !== 3) return 0;
    const angles = around.map((next, index) => angle(xyz, next, atom, around[(index + 1) % 3]));
    return angles[0] + angles[1] + angles[2] > 352 ? room : 0;
  };
  const slots = elements.map((_, atom) => Math.max(0, slotsAt(atom)));
  const rings = flatRings(neighbours, xyz);
  const isShort = (a: number, b: number) => {
    if (rings.some((ring) => ring.includes(a) && ring.includes(b)))
      return shortening(a, b) > (elements[a] === elements[b] ? 0.04 : 0.06);
    // Amides and anilines have short single bonds.
    return shortening(a, b) > (['CN', 'NC'].includes(elements[a] + elements[b]) ? 0.15 : 0.11);
  };
  const matching = new Matching(
    slots,
    neighbours.map((around, atom) =>
      around.filter((next) => isShort(atom, next)).sort((a, b) => shortening(atom, b) - shortening(atom, a)),
    ),
  );
  const atoms = [...elements.keys()];
  const isEnd = (atom: number) => neighbours[atom].length === 1 && elements[atom] !== 'C';
  const shortest = (atom: number) => Math.max(...neighbours[atom].map((next) => shortening(atom, next)));
  // Carbonyls and nitriles first, since a ring could also take their carbon.
  for (const atom of atoms.filter(isEnd).sort((a, b) => shortest(b) - shortest(a))) {
    const [partner] = neighbours[atom];
    if (shortest(atom) > (elements[atom] === 'N' ? 0.26 : 0.12)) while (matching.pair(atom, partner));
  }
  const carbons = atoms.filter((atom) => elements[atom] === 'C');
  const inRings = atoms.filter((atom) => rings.some((ring) => ring.includes(atom)));
  matching.grow(carbons.filter((atom) => inRings.includes(atom)));
  matching.grow([...carbons.filter((atom) => inRings.includes(atom)), ...inRings]);
  matching.grow(carbons);
  matching.grow(atoms);
  return atoms.map((atom) => neighbours[atom].length + slots[atom] - matching.freeSlots(atom));
}

/** `isLikely` lowers the bar, for formats that usually go without. A carbene or CO is not taken for a gap. */
export function lacksHydrogens(skeleton: Skeleton, isLikely: boolean): boolean {
  const { elements, bonds } = skeleton;
  if (elements.length === 1 && !isLikely) return false;
  if (bonds.some(([a, b]) => ['CH', 'HC'].includes(elements[a] + elements[b]))) return false;
  const onMetal = new Set(bonds.filter((pair) => pair.some((atom) => isMetal(elements[atom]))).flat());
  const gaps = valencesByGeometry(skeleton).map((valence, atom) =>
    elements[atom] === 'C' && !onMetal.has(atom) ? 4 - valence : 0,
  );
  const total = gaps.reduce((sum, gap) => sum + gap, 0);
  if (elements.length === 2) return total >= 3;
  const radicals = lewisStructure(skeleton)?.atoms.reduce((sum, atom) => sum + atom.radicalElectrons, 0) ?? 0;
  if (elements.includes('H') && radicals === 0) return false;
  if (!elements.includes('H') && radicals >= 3) return true;
  return total >= (isLikely ? 1 : 3);
}

/**
 * Appends the hydrogens that neutral groups would have. For a charge, acids then lose theirs, or amines
 * gain one. The new atoms get no coordinates.
 */
export function guessHydrogens(skeleton: Skeleton, charge = 0): Skeleton {
  const { elements, coordinates: xyz } = skeleton;
  const neighbours = adjacency(skeleton);
  const valences = valencesByGeometry(skeleton);
  const onMetal = new Set(
    skeleton.bonds.filter((pair) => pair.some((atom) => isMetal(elements[atom]))).flat(),
  );
  const counts = elements.map((symbol, atom) => {
    const missing = (usualValence[symbol] ?? 0) - valences[atom];
    const isAnionicDonor =
      onMetal.has(atom) &&
      (symbol === 'C'
        ? neighbours[atom].length !== 2 || valences[atom] > 3
        : symbol !== 'N' && neighbours[atom].length > 0);
    return Math.max(0, missing - Number(isAnionicDonor));
  });
  const endsAt = (atom: number) =>
    neighbours[atom]
      .filter((next) => neighbours[next].length === 1 && ['O', 'S', 'N'].includes(elements[next]))
      .sort((a, b) => slackOf(skeleton, atom, a) - slackOf(skeleton, atom, b));
  let surplus = -charge;
  elements.forEach((symbol, atom) => {
    const { length } = neighbours[atom];
    const oxygens = endsAt(atom).filter((end) => elements[end] !== 'N');
    // Oxo groups of sulfones and phosphates, and the oxygens of nitro groups and N-oxides, carry none.
    const oxo = symbol === 'S' || symbol === 'Se' ? length - 2 : symbol === 'P' ? length - 3 : 0;
    const isOxide =
      symbol === 'N' &&
      length >= 3 &&
      (length === 4 || oxygens.length > 1 || oxygens.some((end) => distance(xyz, atom, end) < 1.34));
    for (const end of oxygens.slice(0, isOxide ? 2 : Math.max(0, oxo))) counts[end] = 0;
    if (symbol === 'N' && length === 4 && oxygens.length === 0) surplus++;
    // The middle nitrogen of an azide, a diazo group or an isocyanide.
    if (symbol === 'N' && length === 2 && angle(xyz, neighbours[atom][0], atom, neighbours[atom][1]) > 160) {
      for (const next of [atom, ...neighbours[atom].filter((end) => neighbours[end].length === 1)])
        counts[next] = 0;
    }
  });
  elements.forEach((symbol, atom) => {
    if (onMetal.size > 0 || surplus === 0) return;
    const isAcid = symbol === 'O' && counts[atom] === 1 && endsAt(neighbours[atom][0]).length > 1;
    const isAmine =
      symbol === 'N' &&
      valences[atom] === neighbours[atom].length &&
      valences[atom] < 4 &&
      neighbours[atom].every(
        (next) =>
          elements[next] === 'H' || (elements[next] === 'C' && valences[next] === neighbours[next].length),
      );
    const change = surplus > 0 && isAcid ? -1 : surplus < 0 && isAmine ? 1 : 0;
    counts[atom] += change;
    surplus += change;
  });
  const parents = counts.flatMap((count, atom) => Array<number>(count).fill(atom));
  return {
    elements: [...elements, ...parents.map(() => 'H')],
    coordinates: xyz,
    bonds: [
      ...skeleton.bonds,
      ...parents.map((atom, index): [number, number] => [atom, elements.length + index]),
    ],
  };
}

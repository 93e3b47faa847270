// Halgren, J. Comput. Chem. 17, 616 (1996), equation 15.
import { around, isAromatic, type Site } from './mmff-sites.ts';
import { mmffTables, type MmffType } from './mmff-tables.ts';

// prettier-ignore
const FIXED_CHARGES: Record<number, number> = { 34: 1, 49: 1, 51: 1, 54: 1, 58: 1, 35: -1, 62: -1 };

/** 1 for a single bond between two atoms that both carry multiple bonds, otherwise 0. */
export function bondClass(a: Site, b: Site, types: MmffType[]): number {
  const [first, second] = [types[a.index], types[b.index]];
  const isConjugated = (first.conjugating && second.conjugating) || (first.aromatic && second.aromatic);
  return a.bonds.get(b) === 1 && isConjugated ? 1 : 0;
}

/** Each formal charge, spread evenly over the atoms that resonance makes equal. */
export function spreadFormalCharges(sites: Site[], types: MmffType[]): number[] {
  const isOf = (site: Site, ...numbers: number[]) => numbers.includes(types[site.index].number);
  return sites.map((site) => {
    if (site.neighbours.length === 0) return site.formalCharge;
    if (isOf(site, 32, 72)) return terminalCharge(site.neighbours[0], types);
    if (isOf(site, 76)) {
      const ring = site.aromaticRings.find(({ length }) => length === 5)!;
      return -1 / ring.filter((other) => isOf(other, 76)).length;
    }
    if (isOf(site, 55, 56, 81)) {
      const group = new Set([site]);
      for (const nitrogen of group) {
        for (const carbon of nitrogen.neighbours.filter((next) => isOf(next, 57, 80))) {
          for (const next of carbon.neighbours) if (isOf(next, 55, 56, 81)) group.add(next);
        }
      }
      return [...group].reduce((sum, { formalCharge }) => sum + formalCharge, 0) / group.size;
    }
    if (isOf(site, 61)) return site.neighbours.some((next) => isOf(next, 42)) ? 1 : 0;
    return FIXED_CHARGES[types[site.index].number] ?? 0;
  });
}

/** The charge of each terminal oxygen or sulfur on `host`. */
function terminalCharge(host: Site, types: MmffType[]): number {
  const terminals = around(host, 'O', 1).length + around(host, 'S', 1).length;
  if (host.element === 'C') return -Math.max(1, terminals - 1) / terminals;
  switch (types[host.index].number) {
    case 45:
      return terminals === 3 ? -1 / 3 : 0;
    case 25:
    case 73:
      return (1 - terminals) / terminals;
    case 18: {
      // The nitrogen of a sulfoximine stands for an oxygen; that of a sulfonamide anion has its own charge.
      const nitrogens = around(host, 'N', 2).filter((nitrogen) => !isAromatic(nitrogen)).length;
      return (2 - terminals - (terminals === 2 && nitrogens === 1 ? 0 : nitrogens)) / terminals;
    }
    case 77:
      return -1 / terminals;
    default:
      return 0;
  }
}

export function partialCharges(sites: Site[], types: MmffType[], formal: number[]): number[] {
  return sites.map((site) => {
    const type = types[site.index];
    let own = formal[site.index];
    let gained = 0;
    for (const next of site.neighbours) {
      const theirs = formal[next.index];
      if (type.chargeSharing === 0 && theirs < 0) own += theirs / (2 * next.neighbours.length);
      if (type.number === 62 && theirs > 0) own -= theirs / 2;
      gained +=
        type.chargeSharing * theirs + increment(bondClass(site, next, types), type, types[next.index]);
    }
    return (1 - type.coordination * type.chargeSharing) * own + gained;
  });
}

/** The charge that a bond moves onto the atom of type `to`. */
function increment(bond: number, to: MmffType, from: MmffType): number {
  const row = mmffTables.chargeIncrement(
    bond,
    Math.min(to.number, from.number),
    Math.max(to.number, from.number),
  );
  if (!row) return to.partialIncrement - from.partialIncrement;
  return to.number > from.number ? row[0] : -row[0];
}

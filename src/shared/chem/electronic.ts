import type { Molecule } from '../model/molecule.ts';
import type { PairValue, Properties } from '../model/product.ts';

/** Ascending. A doubly occupied orbital is listed once. */
interface Orbitals {
  occupied: number[];
  empty: number[];
}

/** The descriptors that follow from one calculation's orbitals, charges and bond orders. */
export function electronicValues(
  molecule: Molecule,
  orbitalsEv: Orbitals | undefined,
  properties: Partial<Properties> | undefined,
): Record<string, number> {
  const values = orbitalsEv ? orbitalValues(orbitalsEv) : {};
  const addExtremes = (name: string, list: (number | null | undefined)[]) => {
    if (list.length === 0 || !list.every((value) => typeof value === 'number')) return;
    values[`min_${name}`] = Math.min(...list);
    values[`max_${name}`] = Math.max(...list);
  };
  for (const [name, charges] of Object.entries(properties?.atomValues ?? {})) {
    if (!name.endsWith('_charge')) continue;
    addExtremes(name, charges);
    addExtremes(
      `h_${name}`,
      charges.filter((_, atom) => molecule.atoms[atom].element === 'H'),
    );
  }
  const orders = properties?.pairValues?.bond_order;
  if (orders) {
    addExtremes(
      'bond_order',
      molecule.bonds.map(({ atoms }) => findPairValue(orders, ...atoms)),
    );
  }
  return values;
}

export const findPairValue = (pairs: readonly PairValue[], a: number, b: number): number | undefined =>
  pairs.find((pair) => pair[0] === Math.min(a, b) && pair[1] === Math.max(a, b))?.[2];

function orbitalValues({ occupied, empty }: Orbitals): Record<string, number> {
  const values: Record<string, number> = {};
  const [homo, belowHomo] = occupied.toReversed();
  const [lumo, aboveLumo] = empty;
  if (homo !== undefined) values.homo_ev = homo;
  if (lumo !== undefined) values.lumo_ev = lumo;
  if (belowHomo !== undefined) values.homo_minus_1_ev = belowHomo;
  if (aboveLumo !== undefined) values.lumo_plus_1_ev = aboveLumo;
  if (homo === undefined || lumo === undefined) return values;

  // Parr, Szentpály and Liu, J. Am. Chem. Soc. 121, 1922 (1999), with I = −HOMO and A = −LUMO.
  const potential = (homo + lumo) / 2;
  const hardness = lumo - homo;
  values.gap_ev = hardness;
  values.chemical_potential_ev = potential;
  values.electronegativity_ev = -potential;
  values.hardness_ev = hardness;
  // In a partly filled degenerate shell these would only magnify rounding.
  if (hardness > 0.01) {
    values.softness_per_ev = 1 / hardness;
    values.electrophilicity_ev = potential ** 2 / (2 * hardness);
  }
  return values;
}

export interface Element {
  symbol: string;
  atomicNumber: number;
  /** Standard atomic weight. */
  massDa: number;
  /** Of the most abundant isotope. */
  isotopeMassDa: number;
  covalentRadiusA: number;
  vdwRadiusA: number;
}

// Symbol; atomic weight and isotope mass as RDKit tabulates them; covalent radius (Cordero 2008, low spin;
// 1.7 beyond Cm); van der Waals radius (Bondi 1964, main-group gaps from Mantina 2009, otherwise 2).
// prettier-ignore
const table: [string, number, number, number, number][] = [
  ['H', 1.008, 1.007825, 0.31, 1.2], ['He', 4.003, 4.002603, 0.28, 1.4],
  ['Li', 6.941, 7.016005, 1.28, 1.82], ['Be', 9.012, 9.012182, 0.96, 1.53],
  ['B', 10.812, 11.009305, 0.84, 1.92], ['C', 12.011, 12.0, 0.76, 1.7],
  ['N', 14.007, 14.003074, 0.71, 1.55], ['O', 15.999, 15.994915, 0.66, 1.52],
  ['F', 18.998, 18.998403, 0.57, 1.47], ['Ne', 20.18, 19.99244, 0.58, 1.54],
  ['Na', 22.99, 22.989769, 1.66, 2.27], ['Mg', 24.305, 23.985042, 1.41, 1.73],
  ['Al', 26.982, 26.981539, 1.21, 1.84], ['Si', 28.086, 27.976927, 1.11, 2.1],
  ['P', 30.974, 30.973762, 1.07, 1.8], ['S', 32.067, 31.972071, 1.05, 1.8],
  ['Cl', 35.453, 34.968853, 1.02, 1.75], ['Ar', 39.948, 39.962383, 1.06, 1.88],
  ['K', 39.098, 38.963707, 2.03, 2.75], ['Ca', 40.078, 39.962591, 1.76, 2.31],
  ['Sc', 44.956, 44.955912, 1.7, 2], ['Ti', 47.867, 47.947946, 1.6, 2],
  ['V', 50.942, 50.943959, 1.53, 2], ['Cr', 51.996, 51.940508, 1.39, 2],
  ['Mn', 54.938, 54.938045, 1.39, 2], ['Fe', 55.845, 55.934937, 1.32, 2],
  ['Co', 58.933, 58.933195, 1.26, 2], ['Ni', 58.693, 57.935343, 1.24, 1.63],
  ['Cu', 63.546, 62.929597, 1.32, 1.4], ['Zn', 65.39, 63.929142, 1.22, 1.39],
  ['Ga', 69.723, 68.925574, 1.22, 1.87], ['Ge', 72.61, 73.921178, 1.2, 2.11],
  ['As', 74.922, 74.921597, 1.19, 1.85], ['Se', 78.96, 79.916521, 1.2, 1.9],
  ['Br', 79.904, 78.918337, 1.2, 1.85], ['Kr', 83.8, 83.911507, 1.16, 2.02],
  ['Rb', 85.468, 84.91179, 2.2, 3.03], ['Sr', 87.62, 87.905612, 1.95, 2.49],
  ['Y', 88.906, 88.905848, 1.9, 2], ['Zr', 91.224, 89.904704, 1.75, 2],
  ['Nb', 92.906, 92.906378, 1.64, 2], ['Mo', 95.94, 97.905408, 1.54, 2],
  ['Tc', 98.0, 96.906365, 1.47, 2], ['Ru', 101.07, 101.904349, 1.46, 2],
  ['Rh', 102.906, 102.905504, 1.42, 2], ['Pd', 106.42, 105.903486, 1.39, 1.63],
  ['Ag', 107.868, 106.905097, 1.45, 1.72], ['Cd', 112.412, 113.903358, 1.44, 1.58],
  ['In', 114.818, 114.903878, 1.42, 1.93], ['Sn', 118.711, 119.902195, 1.39, 2.17],
  ['Sb', 121.76, 120.903816, 1.39, 2.06], ['Te', 127.6, 129.906224, 1.38, 2.06],
  ['I', 126.904, 126.904473, 1.39, 1.98], ['Xe', 131.29, 131.904154, 1.4, 2.16],
  ['Cs', 132.905, 132.905452, 2.44, 3.43], ['Ba', 137.328, 137.905247, 2.15, 2.68],
  ['La', 138.906, 138.906353, 2.07, 2], ['Ce', 140.116, 139.905439, 2.04, 2],
  ['Pr', 140.908, 140.907653, 2.03, 2], ['Nd', 144.24, 141.907723, 2.01, 2],
  ['Pm', 145.0, 144.912749, 1.99, 2], ['Sm', 150.36, 151.919732, 1.98, 2],
  ['Eu', 151.964, 152.92123, 1.98, 2], ['Gd', 157.25, 157.924104, 1.96, 2],
  ['Tb', 158.925, 158.925347, 1.94, 2], ['Dy', 162.5, 163.929175, 1.92, 2],
  ['Ho', 164.93, 164.930322, 1.92, 2], ['Er', 167.26, 165.930293, 1.89, 2],
  ['Tm', 168.934, 168.934213, 1.9, 2], ['Yb', 173.04, 173.938862, 1.87, 2],
  ['Lu', 174.967, 174.940772, 1.87, 2], ['Hf', 178.49, 179.94655, 1.75, 2],
  ['Ta', 180.948, 180.947996, 1.7, 2], ['W', 183.84, 183.950931, 1.62, 2],
  ['Re', 186.207, 186.955753, 1.51, 2], ['Os', 190.23, 191.961481, 1.44, 2],
  ['Ir', 192.217, 192.962926, 1.41, 2], ['Pt', 195.078, 194.964791, 1.36, 1.75],
  ['Au', 196.967, 196.966569, 1.36, 1.66], ['Hg', 200.59, 201.970643, 1.32, 1.55],
  ['Tl', 204.383, 204.974427, 1.45, 1.96], ['Pb', 207.2, 207.976652, 1.46, 2.02],
  ['Bi', 208.98, 208.980399, 1.48, 2.07], ['Po', 209.0, 208.98243, 1.4, 1.97],
  ['At', 210.0, 209.987148, 1.5, 2.02], ['Rn', 222.0, 210.990601, 1.5, 2.2],
  ['Fr', 223.0, 223.019736, 2.6, 3.48], ['Ra', 226.0, 223.018502, 2.21, 2.83],
  ['Ac', 227.0, 227.027752, 2.15, 2], ['Th', 232.038, 232.038055, 2.06, 2],
  ['Pa', 231.036, 231.035884, 2, 2], ['U', 238.029, 238.050788, 1.96, 1.86],
  ['Np', 237.0, 236.04657, 1.9, 2], ['Pu', 244.0, 238.04956, 1.87, 2],
  ['Am', 243.0, 241.056829, 1.8, 2], ['Cm', 247.0, 243.061389, 1.69, 2],
  ['Bk', 247.0, 247.070307, 1.7, 2], ['Cf', 251.0, 249.074853, 1.7, 2],
  ['Es', 252.0, 252.08298, 1.7, 2], ['Fm', 257.0, 257.095105, 1.7, 2],
  ['Md', 258.0, 258.098431, 1.7, 2], ['No', 259.0, 259.10103, 1.7, 2],
  ['Lr', 262.0, 262.10963, 1.7, 2],
];

const bySymbol = new Map(
  table.map(([symbol, massDa, isotopeMassDa, covalentRadiusA, vdwRadiusA], index): [string, Element] => [
    symbol,
    { symbol, atomicNumber: index + 1, massDa, isotopeMassDa, covalentRadiusA, vdwRadiusA },
  ]),
);

export const findElement = (symbol: string): Element | undefined => bySymbol.get(symbol);

export const symbolOf = (atomicNumber: number): string | undefined => table[atomicNumber - 1]?.[0];

/** For a symbol that has been checked. */
export function element(symbol: string): Element {
  const found = bySymbol.get(symbol);
  if (!found) throw new Error(`Unknown element ${symbol}`);
  return found;
}

const nonMetals = new Set('H He B C N O F Ne Si P S Cl Ar Ge As Se Br Kr Sb Te I Xe At Rn'.split(' '));

export const isMetal = (symbol: string): boolean => !nonMetals.has(symbol);

const lightIsotopesDa: Record<string, number> = {
  H2: 2.014102,
  H3: 3.016049,
  C13: 13.003355,
  N15: 15.000109,
};

/** The atomic weight, or the mass of a stated isotope. Untabulated isotopes are right to about 0.1 %. */
export function atomMassDa(atom: { element: string; isotope?: number }): number {
  const { massDa, isotopeMassDa } = element(atom.element);
  if (atom.isotope === undefined) return massDa;
  const massExcess = isotopeMassDa - Math.round(isotopeMassDa);
  return lightIsotopesDa[`${atom.element}${atom.isotope}`] ?? atom.isotope + massExcess;
}

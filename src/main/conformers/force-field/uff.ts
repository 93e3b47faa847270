// The Universal Force Field, without charges: Rappé and others, J. Am. Chem. Soc. 114, 10024 (1992).
import { isMetal } from '../../../shared/chem/elements.ts';
import { piBondsAt, torsionsAbout, type Quadruple, type Topology, type Triple } from '../topology.ts';
import {
  cosinePolynomial,
  eachDistantPair,
  RADIANS_PER_DEGREE,
  type ForceField,
  type Terms,
} from './terms.ts';
import { uffTable, type UffRow } from './uff-table.ts';

const FORCE_CONSTANT_SCALE = 664.12;
const CHALCOGENS = ['O', 'S', 'Se', 'Te', 'Po'];

/** How an atom's bonds are arranged. `crowded` is for five, or more than six, which just keep apart. */
type Shape = 'linear' | 'bent' | 'trigonal' | 'square' | 'crowded';

interface UffAtom {
  element: string;
  geometry: string;
  shape: Shape;
  bondRadius: number;
  angle: number;
  contactDistance: number;
  depth: number;
  effectiveCharge: number;
  singleBarrier: number;
  doubleBarrier: number;
  electronegativity: number;
}

interface Typed {
  topology: Topology;
  atoms: UffAtom[];
}

export function uffFor(topology: Topology): ForceField {
  const atoms = topology.molecule.atoms.map((_, atom) => typeAtom(topology, atom));
  const typed = { topology, atoms };
  const pairs: Terms['pairs'] = [];
  eachDistantPair(topology, (a, b) => {
    const [i, j] = [atoms[a], atoms[b]];
    pairs.push([a, b, Math.sqrt(i.contactDistance * j.contactDistance), Math.sqrt(i.depth * j.depth), 0]);
  });
  return {
    stretches: topology.molecule.bonds.map(({ atoms: [a, b] }) => {
      const rest = restLength(typed, a, b);
      const k = (FORCE_CONSTANT_SCALE * atoms[a].effectiveCharge * atoms[b].effectiveCharge) / rest ** 3;
      return [a, b, k / 2, rest, 0, 0];
    }),
    bends: [],
    cosineBends: topology.angles.flatMap((angle) => bend(typed, angle)),
    inversions: atoms.flatMap((_, centre) => inversion(typed, centre)),
    torsions: topology.molecule.bonds.flatMap(({ atoms: [b, c] }) => torsions(typed, b, c)),
    pairs,
    pairPotential: 'lennardJones',
    restAngle: (_a, apex) =>
      ['square', 'crowded'].includes(atoms[apex].shape) ? undefined : atoms[apex].angle,
  };
}

function typeAtom(topology: Topology, atom: number): UffAtom {
  const { element } = topology.molecule.atoms[atom];
  const degree = topology.neighbours[atom].length;
  const wanted = geometryOf(topology, atom);
  const ofElement = uffTable.filter((row) => row[0] === element);
  const fitting = ofElement.filter((row) => row[1] === wanted);
  // Phosphorus and sulfur have a row for each number of neighbours, up to four.
  const row = fitting.at(Math.max(-fitting.length, Math.min(degree, 4) - 5)) ?? ofElement[0];
  const [, geometry, bondRadius, , contactDistance, depth, effectiveCharge, ...rest] = row;
  const [singleBarrier, doubleBarrier, electronegativity] = rest;
  const [shape, degrees] = shapeOf(topology, atom, row);
  return {
    element,
    geometry,
    shape,
    bondRadius,
    angle: degrees * RADIANS_PER_DEGREE,
    contactDistance,
    depth,
    effectiveCharge,
    singleBarrier,
    doubleBarrier,
    electronegativity,
  };
}

const covalentNeighbours = ({ molecule, neighbours }: Topology, atom: number) =>
  neighbours[atom].filter((next) => !isMetal(molecule.atoms[next].element));

function geometryOf(topology: Topology, atom: number): string {
  const { element, aromatic, formalCharge } = topology.molecule.atoms[atom];
  const degree = topology.neighbours[atom].length;
  const piBonds = piBondsAt(topology, atom);
  if (isMetal(element)) return degree > 4 ? '6' : '3';
  if (aromatic) return 'R';
  if (element === 'B') return degree < 4 ? '2' : '3';
  if (element === 'S') return degree === 1 && piBonds > 0 ? '2' : '3';
  if (!['C', 'N', 'O'].includes(element) || (degree >= 4 && piBonds === 0)) return '3';
  if (piBonds >= 2) return '1';
  if (isConjugated(topology, atom)) return 'R';
  // Carbon radicals, cations and carbenes are flat; anions are not.
  return piBonds === 1 || (element === 'C' && formalCharge >= 0) ? '2' : '3';
}

/** Whether the atom is part of a π system that reaches beyond one multiple bond. */
function isConjugated(topology: Topology, atom: number): boolean {
  const elementOf = (site: number) => topology.molecule.atoms[site].element;
  const isUnsaturated = (site: number) =>
    ['C', 'N', 'O'].includes(elementOf(site)) && piBondsAt(topology, site) > 0;
  const isDonor = (site: number) =>
    ['N', 'O'].includes(elementOf(site)) && topology.neighbours[site].length < 4;
  const singlyBonded = (site: number) =>
    topology.neighbours[site].filter((next) => topology.bondBetween(site, next)!.order === 1);
  if (!isUnsaturated(atom)) return isDonor(atom) && singlyBonded(atom).some(isUnsaturated);
  const partners = topology.neighbours[atom].filter((next) => topology.bondBetween(atom, next)!.order > 1);
  return [atom, ...partners].flatMap(singlyBonded).some((next) => isUnsaturated(next) || isDonor(next));
}

/** UFF tabulates one or two geometries for each element; other numbers of neighbours get the usual one. */
function shapeOf(topology: Topology, atom: number, [element, geometry, , degrees]: UffRow): [Shape, number] {
  const degree = topology.neighbours[atom].length;
  if (degree === 6) return ['square', 90];
  if (degree > 4) return ['crowded', 90];
  if (isMetal(element)) {
    if (degree === 4)
      return geometry === '4' || ['Rh', 'Ir'].includes(element) ? ['square', 90] : ['bent', 109.47];
    if (['Sn', 'Pb', 'Bi'].includes(element)) return ['bent', 95];
    return degree === 3 ? ['trigonal', 120] : ['linear', 180];
  }
  if (['Cl', 'Br', 'I', 'Xe', 'Kr'].includes(element)) {
    if (piBondsAt(topology, atom) > 0 || topology.molecule.atoms[atom].formalCharge > 0) return ['bent', 105];
    return degree === 2 ? ['linear', 180] : ['square', 90];
  }
  if (degree === 4) return ['bent', 109.47];
  if (degrees === 180 && degree < 3) return ['linear', 180];
  const isTrigonal = degrees >= 120 || (degree === 3 && ['2', 'R'].includes(geometry));
  return isTrigonal ? ['trigonal', 120] : ['bent', degrees];
}

function bondOrder({ topology }: Typed, a: number, b: number): number {
  const { order, aromatic } = topology.bondBetween(a, b)!;
  return aromatic ? 1.5 : order;
}

function restLength(typed: Typed, a: number, b: number): number {
  const [i, j] = [typed.atoms[a], typed.atoms[b]];
  const sum = i.bondRadius + j.bondRadius;
  const polarity =
    (i.bondRadius * j.bondRadius * (Math.sqrt(i.electronegativity) - Math.sqrt(j.electronegativity)) ** 2) /
    (i.bondRadius * i.electronegativity + j.bondRadius * j.electronegativity);
  return sum * (1 - 0.1332 * Math.log(bondOrder(typed, a, b))) - polarity;
}

function bend(typed: Typed, [a, apex, c]: Triple): Terms['cosineBends'] {
  const { topology, atoms } = typed;
  const isOnMetal = (atom: number) => isMetal(atoms[atom].element);
  // A π ligand is held by its bonds to the metal; the angles that those make are not the atoms' own.
  const isSideOn = (metal: number) =>
    isOnMetal(metal) && covalentNeighbours(topology, apex).some((next) => topology.bondBetween(next, metal));
  if (isSideOn(a) || isSideOn(c) || (isOnMetal(apex) && topology.bondBetween(a, c))) return [];

  const { shape, angle } = atoms[apex];
  const [restA, restC] = [restLength(typed, a, apex), restLength(typed, c, apex)];
  const cosine = Math.cos(angle);
  const sine2 = 1 - cosine ** 2;
  const span2 = restA ** 2 + restC ** 2 - 2 * restA * restC * cosine;
  const k =
    ((FORCE_CONSTANT_SCALE * atoms[a].effectiveCharge * atoms[c].effectiveCharge) / span2 ** 2.5) *
    (3 * restA * restC * sine2 - span2 * cosine);
  // The periodic forms of the paper also have a minimum at 0°, where two ligands coincide. These keep its
  // rest angles and curvature without that one.
  const inSmallRing = topology.ringsAt[apex].some(
    (ring) => ring.length <= 4 && ring.includes(a) && ring.includes(c),
  );
  const polynomials: Record<Shape, number[]> = {
    linear: [1, 1, 0, 0, 0],
    bent: [cosine ** 2 / (2 * sine2), -cosine / sine2, 1 / (2 * sine2), 0, 0],
    trigonal: inSmallRing ? [1 / 6, 2 / 3, 2 / 3, 0, 0] : cosinePolynomial(5, [0, 1 / 9], [3, -1 / 9]),
    square: [0, 0, 1 / 2, 1 / 2, 0],
    crowded: [1, 4, 6, 4, 1].map((factor) => factor / 16),
  };
  return [[a, apex, c, ...polynomials[shape].map((factor) => k * factor)]];
}

// The Wilson angle of the pyramidal hydrides, whose inversion barrier UFF sets to 22 kcal/mol.
const PYRAMID_DEGREES: Record<string, number> = { P: 84.4339, As: 86.9735, Sb: 87.7047, Bi: 90 };

function inversion({ topology, atoms }: Typed, centre: number): Terms['inversions'] {
  const { element, shape } = atoms[centre];
  const around = topology.neighbours[centre] as Triple;
  if (around.length !== 3) return [];
  if (shape === 'trigonal') {
    const isCarbonyl = around.some(
      (next) => atoms[next].element === 'O' && topology.bondBetween(centre, next)!.order === 2,
    );
    const k = (element === 'C' && isCarbonyl ? 50 : 6) / 3;
    return [[centre, ...around, 0, k, -k, 0]];
  }
  if (!(element in PYRAMID_DEGREES)) return [];
  const rest = Math.cos(PYRAMID_DEGREES[element] * RADIANS_PER_DEGREE);
  const k = 22 / 3 / (1 - rest) ** 2;
  return [[centre, ...around, 0, k * rest ** 2, -2 * k * rest, k]];
}

function torsions(typed: Typed, b: number, c: number): Terms['torsions'] {
  const { topology, atoms } = typed;
  const hasTorsions = (atom: number) =>
    !isMetal(atoms[atom].element) &&
    ['2', 'R', '3'].includes(atoms[atom].geometry) &&
    covalentNeighbours(topology, atom).length <= 4;
  if (!hasTorsions(b) || !hasTorsions(c)) return [];
  const isSideOn = ([a, , , d]: Quadruple) =>
    [a, d].some(
      (end) => isMetal(atoms[end].element) && topology.bondBetween(end, b) && topology.bondBetween(end, c),
    );
  const all = torsionsAbout(topology, b, c).filter((torsion) => !isSideOn(torsion));
  return all.map((torsion) => {
    const [barrier, n, sign] = torsionShape(typed, torsion);
    const half = barrier / 2 / all.length;
    return [...torsion, ...cosinePolynomial(7, [0, half], [n, sign * half])];
  });
}

/** The barrier V, n and s of V/2 (1 + s cos nφ). */
function torsionShape(typed: Typed, [a, b, c, d]: Quadruple): Triple {
  const { atoms } = typed;
  const [j, k] = [atoms[b], atoms[c]];
  const isFlat = ({ geometry }: UffAtom) => geometry === '2' || geometry === 'R';
  const isChalcogen = ({ element }: UffAtom) => CHALCOGENS.includes(element);
  const conjugated =
    5 * Math.sqrt(j.doubleBarrier * k.doubleBarrier) * (1 + 4.18 * Math.log(bondOrder(typed, b, c)));
  if (isFlat(j) && isFlat(k)) return [conjugated, 2, -1];
  if (!isFlat(j) && !isFlat(k)) {
    if (!isChalcogen(j) || !isChalcogen(k)) return [Math.sqrt(j.singleBarrier * k.singleBarrier), 3, 1];
    const barrierOf = ({ element }: UffAtom) => (element === 'O' ? 2 : 6.8);
    return [Math.sqrt(barrierOf(j) * barrierOf(k)), 2, 1];
  }
  const [flat, tetrahedral] = isFlat(j) ? [j, k] : [k, j];
  if (isChalcogen(tetrahedral) && !isChalcogen(flat)) return [conjugated, 2, 1];
  return isFlat(atoms[a]) || isFlat(atoms[d]) ? [2, 3, 1] : [1, 6, -1];
}

// MMFF94s: Halgren, J. Comput. Chem. 17, 490 (1996) and 20, 720 (1999).
import { atomLabel } from '../../../shared/chem/graph.ts';
import { torsionsAbout, type Quadruple, type Topology, type Triple } from '../topology.ts';
import { bondClass, partialCharges, spreadFormalCharges } from './mmff-charges.ts';
import {
  estimateBendConstant,
  estimateBond,
  estimateRestDegrees,
  estimateTorsion,
  periodOf,
} from './mmff-rules.ts';
import { sitesOf, type Site } from './mmff-sites.ts';
import { mmffTables, mmffTypes, type MmffType } from './mmff-tables.ts';
import { typeOf } from './mmff-typing.ts';
import {
  cosinePolynomial,
  eachDistantPair,
  MissingParameters,
  RADIANS_PER_DEGREE,
  type ForceField,
  type Terms,
} from './terms.ts';

const KCAL_MOL_PER_MDYN_A = 143.9325;
const COULOMB_KCAL_MOL_A = 332.0716;

interface Typed {
  topology: Topology;
  sites: Site[];
  types: MmffType[];
}

/** Throws `MissingParameters`. */
export function mmffFor(topology: Topology, dielectric: number): ForceField {
  const typed = assignTypes(topology);
  const { sites, types } = typed;
  const formal = spreadFormalCharges(sites, types);
  // Merck's own files mark a sulfoxide's sulfur +2 without charging its oxygen.
  const drawnCharge = ({ index, formalCharge, valence }: Site) =>
    types[index].number === 17 && formalCharge === 2 && valence === 4 ? 0 : formalCharge;
  const misplaced = sites.reduce((sum, site) => sum + drawnCharge(site) - formal[site.index], 0);
  if (Math.abs(misplaced) > 1e-6) throw new MissingParameters('the charged groups of this molecule');

  const bends: Terms['bends'] = [];
  const cosineBends: Terms['cosineBends'] = [];
  const restAngles = new Map<number, number>();
  const keyOf = (a: number, apex: number, c: number) =>
    (apex * sites.length + Math.min(a, c)) * sites.length + Math.max(a, c);
  for (const angle of topology.angles) {
    const row = bend(typed, angle);
    restAngles.set(keyOf(...angle), types[angle[1]].linear ? Math.PI : row[4]);
    const k = 2 * row[3];
    if (types[angle[1]].linear) cosineBends.push([...angle, k, k, 0, 0, 0]);
    else bends.push(row);
  }
  return {
    stretches: topology.molecule.bonds.map(({ atoms: [a, b] }) => {
      const [k, rest] = bondParameters(typed, a, b);
      return [a, b, (KCAL_MOL_PER_MDYN_A * k) / 2, rest, -2, 7 / 3];
    }),
    bends,
    cosineBends,
    inversions: inversions(typed),
    torsions: torsions(typed),
    pairs: pairs(typed, partialCharges(sites, types, formal), dielectric),
    pairPotential: 'buffered',
    restAngle: (a, apex, c) => restAngles.get(keyOf(a, apex, c)),
  };
}

function assignTypes(topology: Topology): Typed {
  const { molecule } = topology;
  const sites = sitesOf(topology);
  const types = sites.map((site) => mmffTypes.get(typeOf(site) ?? 0));
  const isTyped = ({ index, neighbours }: Site) =>
    (types[index]?.coordination === neighbours.length ||
      (types[index]?.number === 18 && neighbours.length === 3)) &&
    (molecule.atoms[index].radicalElectrons === 0 || neighbours.length === 0);
  // A hydrogen lacks a type only because of its neighbour, which is the better one to name.
  const untyped = sites.filter((site) => !isTyped(site));
  const culprit = untyped.find(({ element }) => element !== 'H') ?? untyped[0];
  if (culprit) {
    const kind = molecule.atoms[culprit.index].radicalElectrons > 0 ? 'the unpaired electrons of' : 'atom';
    throw new MissingParameters(`${kind} ${atomLabel(molecule, culprit.index)}`);
  }
  if (molecule.bonds.some(({ dative }) => dative)) throw new MissingParameters('coordinate bonds');
  return { topology, sites, types: types as MmffType[] };
}

const classOf = ({ sites, types }: Typed, a: number, b: number) => bondClass(sites[a], sites[b], types);

function bondParameters(typed: Typed, a: number, b: number): number[] {
  const [i, j] = [typed.types[a], typed.types[b]];
  const row = mmffTables.bond(
    classOf(typed, a, b),
    Math.min(i.number, j.number),
    Math.max(i.number, j.number),
  );
  if (row) return row;
  // MMFF's rule knows only the elements, and would give CO₂ and N₂ the lengths of single bonds.
  const kind = typed.sites[a].bonds.get(typed.sites[b]);
  if (kind === 2 || kind === 3) {
    const { molecule } = typed.topology;
    throw new MissingParameters(`the multiple bond ${atomLabel(molecule, a)}–${atomLabel(molecule, b)}`);
  }
  return estimateBond(i, j);
}

// By the size of a small ring (0 for none), then by the sum of the two bond classes.
const ANGLE_CLASSES: Record<number, number[]> = { 0: [0, 1, 2], 3: [3, 5, 6], 4: [4, 7, 8] };
// By angle class. Where only the second bond has class 1, the stretch-bend class is the next one.
const STRETCH_BEND_CLASSES = [0, 1, 3, 5, 4, 6, 8, 9, 11];

function bend(typed: Typed, [first, apex, last]: Triple): Terms['bends'][number] {
  const { topology, types } = typed;
  const rank = (end: number) => 2 * types[end].number - classOf(typed, end, apex);
  const [a, c] = rank(first) <= rank(last) ? [first, last] : [last, first];
  const [i, j, k] = [types[a], types[apex], types[c]];
  const [classA, classC] = [classOf(typed, a, apex), classOf(typed, c, apex)];
  const closesSquare = topology.neighbours[a].some((next) => next !== apex && topology.bondBetween(next, c));
  const smallRing = topology.bondBetween(a, c) ? 3 : closesSquare ? 4 : 0;
  const angleClass = ANGLE_CLASSES[smallRing][classA + classC];
  const rests = [bondParameters(typed, a, apex)[1], bondParameters(typed, c, apex)[1]];

  let row: number[] | undefined;
  for (let level = 0; level < 4 && !row; level++) {
    const [p, q] = [i.standIns[level], k.standIns[level]];
    row = mmffTables.angle(angleClass, Math.min(p, q), j.number, Math.max(p, q));
  }
  const restDegrees = row?.[1] ?? estimateRestDegrees(j, smallRing);
  const constant = row?.[0] || estimateBendConstant([i, j, k], rests, restDegrees, smallRing);

  const couplingClass = STRETCH_BEND_CLASSES[angleClass] + (classA < classC ? 1 : 0);
  const [couplingA, couplingC] =
    mmffTables.stretchBend(couplingClass, i.number, j.number, k.number) ??
    mmffTables.stretchBendByPeriods(periodOf(i), periodOf(j), periodOf(k)) ??
    mmffTables.stretchBendByPeriods(periodOf(k), periodOf(j), periodOf(i))!.toReversed();
  return [
    a,
    apex,
    c,
    (KCAL_MOL_PER_MDYN_A * constant) / 2,
    restDegrees * RADIANS_PER_DEGREE,
    KCAL_MOL_PER_MDYN_A * couplingA,
    rests[0],
    KCAL_MOL_PER_MDYN_A * couplingC,
    rests[1],
  ];
}

function inversions({ topology, types }: Typed): Terms['inversions'] {
  const rows: Terms['inversions'] = [];
  topology.neighbours.forEach((around, centre) => {
    if (around.length !== 3) return;
    let row: number[] | undefined;
    for (let level = 0; level < 4 && !row; level++) {
      const [i, k, l] = around.map((atom) => types[atom].standIns[level]).sort((p, q) => p - q);
      row = mmffTables.outOfPlane(i, types[centre].number, k, l);
    }
    if (row?.[0]) rows.push([centre, ...(around as Triple), (KCAL_MOL_PER_MDYN_A * row[0]) / 2, 0, 0, 0]);
  });
  return rows;
}

function torsions(typed: Typed): Terms['torsions'] {
  const { topology, sites, types } = typed;
  const rows: Terms['torsions'] = [];
  for (const {
    atoms: [b, c],
  } of topology.molecule.bonds) {
    if (types[b].linear || types[c].linear) continue;
    for (const atoms of torsionsAbout(topology, b, c)) {
      const [v1, v2, v3] =
        tabulatedTorsion(typed, atoms) ?? estimateTorsion(types[b], types[c], sites[b].bonds.get(sites[c])!);
      if (!v1 && !v2 && !v3) continue;
      rows.push([
        ...atoms,
        ...cosinePolynomial(7, [0, (v1 + v2 + v3) / 2], [1, v1 / 2], [2, -v2 / 2], [3, v3 / 2]),
      ]);
    }
  }
  return rows;
}

// The stand-in levels of the two outer atoms, in the order in which they are tried.
// prettier-ignore
const TORSION_LEVELS = [[0, 0], [1, 3], [3, 1], [3, 3]];

function tabulatedTorsion(typed: Typed, atoms: Quadruple): number[] | undefined {
  const [i, j, k, l] = atoms.map((atom) => typed.types[atom]);
  const classes = torsionClasses(typed, atoms);
  for (const torsionClass of classes) {
    // Beside conjugation, its own class goes before the five-membered ring's wildcard.
    const levels = torsionClass === 5 && classes[1] > 0 ? TORSION_LEVELS.slice(0, -1) : TORSION_LEVELS;
    for (const [first, last] of levels) {
      const [p, q] = [i.standIns[first], l.standIns[last]];
      const row =
        mmffTables.torsion(torsionClass, p, j.number, k.number, q) ??
        mmffTables.torsion(torsionClass, q, k.number, j.number, p);
      if (row) return row;
    }
  }
  return undefined;
}

function torsionClasses(typed: Typed, atoms: Quadruple): number[] {
  const { topology, sites, types } = typed;
  const [a, b, c, d] = atoms;
  const isBesideConjugation =
    sites[b].bonds.get(sites[c]) === 1 && (classOf(typed, a, b) || classOf(typed, c, d));
  const open = classOf(typed, b, c) || (isBesideConjugation ? 2 : 0);
  if (topology.bondBetween(a, d)) {
    return topology.bondBetween(a, c) || topology.bondBetween(b, d) ? [open, 0] : [4, open];
  }
  const closesPentagon = topology.neighbours[a].some(
    (next) => next !== b && next !== c && topology.bondBetween(next, d),
  );
  return closesPentagon && atoms.some((atom) => types[atom].number === 1) ? [5, open] : [open, 0];
}

function pairs({ topology, types }: Typed, charges: number[], dielectric: number): Terms['pairs'] {
  const rows: Terms['pairs'] = [];
  const contacts = new Map<number, [number, number]>();
  eachDistantPair(topology, (a, b, is14) => {
    const key = 100 * types[a].number + types[b].number;
    let known = contacts.get(key);
    if (!known) contacts.set(key, (known = contact(types[a], types[b])));
    const coulomb = ((is14 ? 0.75 : 1) * COULOMB_KCAL_MOL_A * charges[a] * charges[b]) / dielectric;
    rows.push([a, b, known[0], known[1], coulomb]);
  });
  return rows;
}

/** The distance and depth of the van der Waals minimum. */
function contact(i: MmffType, j: MmffType): [number, number] {
  const roles = [i.hydrogenBonding, j.hydrogenBonding];
  const mismatch = (i.radius - j.radius) / (i.radius + j.radius);
  const widening = roles.includes('donor') ? 0 : 0.2 * (1 - Math.exp(-12 * mismatch ** 2));
  const distance = ((i.radius + j.radius) / 2) * (1 + widening);
  const depth =
    (181.16 * i.depthFactor * j.depthFactor * i.polarizability * j.polarizability) /
    ((Math.sqrt(i.polarizability / i.electrons) + Math.sqrt(j.polarizability / j.electrons)) * distance ** 6);
  return roles.includes('donor') && roles.includes('acceptor')
    ? [0.8 * distance, depth / 2]
    : [distance, depth];
}

import { element, isMetal } from '../../shared/chem/elements.ts';
import type { ColumnRole } from '../../shared/model/table-columns.ts';
import { formulaOf, type Graph, neighboursIn } from '../perception/graph.ts';
import { multiplicityNames } from './columns.ts';
import { listed, quoted } from './refusal.ts';
import type { RowProblem } from './row-problem.ts';

export interface StatedSpin {
  multiplicity: number;
  /** The column that gave it; none where a structure file did. */
  role?: 'multiplicity' | 'unpaired_electrons';
}

export const signed = (charge: number): string => (charge > 0 ? `+${charge}` : String(charge));

export const totalCharge = ({ atoms }: { atoms: { formalCharge: number }[] }): number =>
  atoms.reduce((sum, atom) => sum + atom.formalCharge, 0);

/** Reads 1, +1, 1.0, 1,0, −1 and 2+. */
export function wholeNumber(cell: string): number | undefined {
  const text = cell
    .normalize('NFKC')
    .replace(/[‐‑–—−]/g, '-')
    .replace(/\u200b|^'/g, '')
    .trim();
  const [, before, digits, after] = /^([+-]?) ?(\d{1,3})(?:[.,]0*)?(?:e[+-]?0+)? ?([+-]?)$/i.exec(text) ?? [];
  if (digits === undefined || (before && after)) return undefined;
  return Number((before || after) + digits) + 0;
}

/** What R, pandas and people write for "no value". */
export const isBlank = (cell: string): boolean => /^\s*(na|n\/a|#n\/a|nan|null|none|<na>)?\s*$/i.test(cell);

export function readCharge(cell: string, problems: RowProblem[]): number | undefined {
  if (isBlank(cell)) return undefined;
  const charge = /^\s*neutral\s*$/i.test(cell) ? 0 : wholeNumber(cell);
  if (charge === undefined) problems.push(unreadable('charge', cell, 'a whole number, such as 0, -1 or +2'));
  return charge;
}

export function readSpin(
  multiplicityCell: string,
  unpairedCell: string,
  problems: RowProblem[],
): StatedSpin | undefined {
  const read = (role: Required<StatedSpin>['role'], cell: string, singlet: number): StatedSpin[] => {
    if (isBlank(cell)) return [];
    const named = multiplicityNames.indexOf(cell.trim().toLowerCase()) + 1;
    const multiplicity = named || (wholeNumber(cell) ?? NaN) + 1 - singlet;
    if (multiplicity >= 1) return [{ multiplicity, role }];
    problems.push(unreadable(role, cell, `${singlet} for a singlet, ${singlet + 1} for a doublet and so on`));
    return [];
  };
  const [first, second] = [
    ...read('multiplicity', multiplicityCell, 1),
    ...read('unpaired_electrons', unpairedCell, 0),
  ];
  if (second && second.multiplicity !== first.multiplicity) {
    problems.push({
      severity: 'error',
      role: 'unpaired_electrons',
      message: `${second.multiplicity - 1} unpaired electrons do not give the multiplicity ${first.multiplicity}.`,
      remedy: 'Correct one of the two, or leave it blank.',
    });
  }
  return first;
}

const unreadable = (role: ColumnRole, cell: string, expected: string): RowProblem => ({
  severity: 'error',
  role,
  message: `The ${role === 'unpaired_electrons' ? 'number of unpaired electrons' : role} cannot be ${quoted(cell.trim())}.`,
  remedy: `Give ${expected}, or leave it blank to have it inferred.`,
  fix: { label: 'Leave blank', value: '' },
});

const electronsIn = (graph: Graph): number =>
  graph.atoms.reduce((sum, atom) => sum + element(atom.element).atomicNumber - atom.formalCharge, 0);

const lowestMultiplicity = (graph: Graph): number => 1 + Math.abs(electronsIn(graph) % 2);

const fitting = (graph: Graph): string =>
  listed(
    [0, 2, 4].map((step) => lowestMultiplicity(graph) + step).filter((m) => m <= electronsIn(graph) + 1),
    'or',
  );

export function chargeMismatch(graph: Graph, stated: number, source: string): RowProblem {
  const charge = totalCharge(graph);
  return {
    severity: 'error',
    role: 'charge',
    message: `The charge is ${signed(stated)}, but the atoms of the ${source} add up to ${signed(charge)}.`,
    remedy: `Charge ${signed(charge)} with multiplicity ${fitting(graph)} would fit. For another charge, put it on an atom in the ${source}.`,
    fix: { label: `Set the charge to ${signed(charge)}`, value: String(charge) },
  };
}

/** The stated multiplicity once checked, or else the likeliest. */
export function settleMultiplicity(
  graph: Graph,
  stated: StatedSpin | undefined,
  problems: RowProblem[],
): number {
  const electrons = electronsIn(graph);
  if (electrons < 0) {
    problems.push({
      severity: 'error',
      message: 'The charge is more than all its electrons.',
      remedy: 'Lower it.',
    });
    return 1;
  }
  const lowest = lowestMultiplicity(graph);
  if (stated && (stated.multiplicity - lowest) % 2 === 0 && stated.multiplicity <= electrons + 1) {
    return stated.multiplicity;
  }
  const { multiplicity, doubt } = likeliestState(graph, lowest);
  const name = multiplicityNames[multiplicity - 1] ?? `state of multiplicity ${multiplicity}`;
  const value = String(stated?.role === 'unpaired_electrons' ? multiplicity - 1 : multiplicity);
  if (stated) {
    problems.push({
      severity: 'error',
      role: stated.role ?? 'multiplicity',
      message: `With charge ${signed(totalCharge(graph))} there are ${electrons} electrons, which cannot have multiplicity ${stated.multiplicity}.`,
      remedy: `Multiplicity ${fitting(graph)} would fit.`,
      fix: { label: `Make it a ${name}`, value },
    });
  } else if (doubt) {
    problems.push({
      severity: 'warning',
      role: 'multiplicity',
      message: `The multiplicity is blank, and ${doubt}. It is taken as a ${name}.`,
      remedy: `Give the multiplicity (${fitting(graph)}), or a row for each state.`,
      fix: { label: `Confirm the ${name}`, value },
    });
  }
  return multiplicity;
}

function hasOpenInnerShell(symbol: string): boolean {
  const number = element(symbol).atomicNumber;
  return (
    (number >= 21 && number <= 30) ||
    (number >= 39 && number <= 48) ||
    (number >= 57 && number <= 80) ||
    number >= 89
  );
}

function likeliestState(graph: Graph, lowest: number): { multiplicity: number; doubt?: string } {
  const { atoms } = graph;
  const metal = atoms.find((atom) => hasOpenInnerShell(atom.element));
  if (metal) return { multiplicity: lowest, doubt: `${metal.element} can have several spin states` };
  const isLikeDioxygen =
    atoms.length === 2 &&
    graph.bonds.length === 1 &&
    totalCharge(graph) === 0 &&
    atoms.every((atom) => ['O', 'S', 'Se'].includes(atom.element));
  if (isLikeDioxygen)
    return { multiplicity: 3, doubt: `${formulaOf(graph)} has a singlet and a triplet state` };
  const radicals = atoms.flatMap((atom, index) =>
    atom.radicalElectrons > 0 && !isMetal(atom.element) ? [index] : [],
  );
  if (radicals.reduce((sum, atom) => sum + atoms[atom].radicalElectrons, 0) < 2)
    return { multiplicity: lowest };

  const neighbours = neighboursIn(graph);
  const unpairedAt = (atom: number) => {
    const { element: symbol, radicalElectrons } = atoms[atom];
    const around = neighbours[atom].map((next) => atoms[next].element);
    // Two of three or four electrons fill the s shell, except in an atom such as nitrogen, where it is full.
    if (radicalElectrons > 2)
      return ['N', 'P', 'As', 'Sb'].includes(symbol) ? radicalElectrons : radicalElectrons - 2;
    if (radicalElectrons < 2 || around.length === 0) return radicalElectrons;
    // A donor beside a carbene pairs its electrons, and so does a heavier centre or a double bond.
    const isPaired =
      ['B', 'Si', 'Ge'].includes(symbol) ||
      (symbol === 'C' && around.length === 1) ||
      around.some((next) => next !== 'C' && next !== 'H');
    return isPaired ? 0 : 2;
  };
  const highSpin = 1 + radicals.reduce((sum, atom) => sum + unpairedAt(atom), 0);
  const isOneCentre = radicals.length === 1;
  const what = !isOneCentre
    ? 'a molecule with several radical centres'
    : atoms[radicals[0]].element === 'C' && atoms.length > 1
      ? 'a carbene'
      : `this ${atoms[radicals[0]].element} centre`;
  return {
    multiplicity: (highSpin - lowest) % 2 === 0 ? highSpin : lowest,
    doubt: `${what} can have several spin states`,
  };
}

import { element } from '../../shared/chem/elements.ts';
import type { Coordinates } from '../../shared/model/molecule.ts';
import { isError } from '../../shared/model/problem.ts';
import type { GivenStructure } from '../../shared/model/system.ts';
import type { WorkflowSettings } from '../../shared/model/workflow.ts';
import { fragmentsOf, type Graph, rearrange } from '../perception/graph.ts';
import { diastereomers, findOpenStereo, isomerOf, type OpenStereo } from '../perception/isomers.ts';
import type { Rdkit } from '../perception/rdkit.ts';
import { withSymmetryClasses } from '../perception/symmetry.ts';
import { depthFirstOrder, writeSmiles } from '../perception/write-smiles.ts';
import { limits } from './limits.ts';
import { listed } from './refusal.ts';
import { problemOf, RowFault, type RowProblem } from './row-problem.ts';
import { readSmilesCell } from './smiles-cell.ts';
import {
  chargeMismatch,
  isBlank,
  readCharge,
  readSpin,
  settleMultiplicity,
  totalCharge,
} from './spin-state.ts';
import { type Compound, compoundsIn } from './structures/compounds.ts';
import { checkAtomCount } from './structures/geometry-checks.ts';
import type { Structure } from './structures/record.ts';

export interface ChemistryOptions {
  undefinedStereo?: WorkflowSettings['undefined_stereo'];
  fragments?: WorkflowSettings['fragments'];
}

export interface RowInput {
  smiles: string;
  charge: string;
  multiplicity: string;
  unpairedElectrons: string;
  structure?: Structure;
}

/** What will become one system. */
export interface Isomer {
  smiles: string;
  canonicalSmiles: string;
  formula: string;
  charge: number;
  multiplicity: number;
  structure?: GivenStructure;
}

export interface CheckedRow {
  /** Empty where `problems` holds an error. */
  isomers: Isomer[];
  problems: RowProblem[];
  /** A name that came with the molecule, for a row without an id. */
  name?: string;
  statesCharge: boolean;
  statesMultiplicity: boolean;
}

/** All that can be said of a row without looking at the others. */
export function checkRow(rdkit: Rdkit, input: RowInput, options: ChemistryOptions): CheckedRow {
  const problems: RowProblem[] = [];
  const { structure } = input;
  const charge = readCharge(input.charge, problems) ?? structure?.charge;
  const spin =
    readSpin(input.multiplicity, input.unpairedElectrons, problems) ??
    (structure?.multiplicity === undefined ? undefined : { multiplicity: structure.multiplicity });
  const row: CheckedRow = {
    isomers: [],
    problems,
    statesCharge: charge !== undefined,
    statesMultiplicity: spin !== undefined,
  };
  try {
    const cell = input.smiles.trim() || structure?.smiles;
    const typed = cell ? readTyped(rdkit, cell, structure, problems) : undefined;
    row.name = typed?.name;
    let compounds: Compound[];
    if (structure)
      compounds = compoundsIn(
        rdkit,
        structure,
        { typed, charge, multiplicity: spin?.multiplicity },
        problems,
      );
    else if (typed) {
      checkAtomCount(typed.graph.atoms.length);
      const { graph, smiles, canonicalSmiles, writtenAtoms } = typed;
      compounds = [
        { graph, writtenAtoms, spelling: smiles ? { smiles, canonicalSmiles, atomOrder: [] } : undefined },
      ];
    } else throw new RowFault('The cell is empty.', 'Give a SMILES or a structure file, or remove the row.');

    for (const whole of compounds) {
      const kept = keepFragments(whole, options.fragments ?? 'keep', problems);
      // After a counter-ion is dropped, the stated charge may be that of the salt or of what is left.
      const fits = charge === undefined || [whole, kept].some(({ graph }) => totalCharge(graph) === charge);
      if (!fits)
        problems.push(chargeMismatch(kept.graph, charge, structure && !typed ? 'structure' : 'SMILES'));
      const multiplicity = fits ? settleMultiplicity(kept.graph, spin, problems) : 1;
      for (const isomer of settleStereo(rdkit, kept, options.undefinedStereo ?? 'pick', problems)) {
        row.isomers.push({
          ...isomer,
          formula: formulaOf(kept.graph),
          charge: totalCharge(kept.graph),
          multiplicity,
        });
      }
    }
  } catch (error) {
    problems.push(problemOf(error));
  }
  if (problems.length > 1)
    row.problems = [...new Map(problems.map((problem) => [problem.message, problem])).values()];
  if (problems.some(isError)) row.isomers = [];
  return row;
}

/** A MOL record has its own bonds, so a SMILES field that cannot be read does not cost its row. */
function readTyped(rdkit: Rdkit, cell: string, structure: Structure | undefined, problems: RowProblem[]) {
  if (structure && isBlank(cell)) return undefined;
  try {
    return readSmilesCell(rdkit, cell, problems);
  } catch (error) {
    if (!structure?.molblocks.length) throw error;
    const { message } = problemOf(error);
    problems.push({ severity: 'warning', role: 'smiles', message, remedy: 'The structure is used instead.' });
    return undefined;
  }
}

/** In Hill order. */
function formulaOf({ atoms }: Pick<Graph, 'atoms'>): string {
  const counts = new Map<string, number>();
  for (const atom of atoms) counts.set(atom.element, (counts.get(atom.element) ?? 0) + 1);
  const first = counts.has('C') ? ['C', 'H'].filter((symbol) => counts.has(symbol)) : [];
  return [...new Set([...first, ...[...counts.keys()].sort()])]
    .map((symbol) => (counts.get(symbol) === 1 ? symbol : symbol + counts.get(symbol)))
    .join('');
}

function keepFragments(
  compound: Compound,
  policy: WorkflowSettings['fragments'],
  problems: RowProblem[],
): Compound {
  const { graph, writtenAtoms, geometries } = compound;
  if (compound.spelling && !compound.spelling.smiles.includes('.')) return compound;
  const fragments = fragmentsOf(graph);
  if (fragments.length === 1) return compound;
  const atomsOf = (fragment: number[]) => fragment.map((atom) => graph.atoms[atom]);
  const formula = (fragment: number[]) => formulaOf({ atoms: atomsOf(fragment) });
  const found = `There are ${fragments.length} fragments: ${listed(fragments.map(formula))}.`;
  if (policy === 'reject')
    throw new RowFault(found, 'Keep one, or set "fragments" to keep or largest in the workflow.');
  if (policy === 'keep') {
    const remedy = 'To drop counter-ions and solvent, set "fragments: largest" in the workflow.';
    problems.push({
      severity: 'warning',
      message: `${found} They are computed together, as one complex.`,
      remedy,
    });
    return compound;
  }
  const sizeOf = (fragment: number[]) =>
    atomsOf(fragment).reduce(
      (sum, atom) => sum + (atom.element === 'H' ? 0 : 1e6) + element(atom.element).massDa,
      0,
    );
  const largest = fragments.reduce((best, fragment) =>
    sizeOf(fragment) > sizeOf(best) + 1e-6 ? fragment : best,
  );
  problems.push({ severity: 'note', message: `${found} Only the largest, ${formula(largest)}, is kept.` });
  return {
    graph: withSymmetryClasses(rearrange(graph, largest)),
    writtenAtoms: writtenAtoms && largest.filter((atom) => atom < writtenAtoms).length,
    geometries: geometries?.map((xyz) => largest.flatMap((atom) => xyz.slice(3 * atom, 3 * atom + 3))),
  };
}

function describeOpen({ choices }: OpenStereo): string {
  const atoms = choices.flatMap(({ centres }) => centres.map(({ atom }) => atom + 1)).sort((a, b) => a - b);
  const bonds = choices
    .flatMap((choice) => choice.bonds.map(({ atoms: [, b, c] }) => `${b + 1}=${c + 1}`))
    .sort();
  const parts = [
    atoms.length > 0 && `${atoms.length > 1 ? 'atoms' : 'atom'} ${listed(atoms)}`,
    bonds.length > 0 && `the double ${bonds.length > 1 ? 'bonds' : 'bond'} ${listed(bonds)}`,
  ];
  return `The stereo is undefined at ${parts.filter(Boolean).join(' and at ')}.`;
}

function settleStereo(
  rdkit: Rdkit,
  compound: Compound,
  policy: WorkflowSettings['undefined_stereo'],
  problems: RowProblem[],
): Pick<Isomer, 'smiles' | 'canonicalSmiles' | 'structure'>[] {
  const { writtenAtoms, geometries } = compound;
  const spell = (graph: Graph) => {
    const { atomOrder, ...spelling } =
      (graph === compound.graph && compound.spelling) ||
      writeSmiles(
        rdkit,
        graph,
        writtenAtoms ? Array.from({ length: writtenAtoms }, (_, atom) => atom) : depthFirstOrder(graph),
      );
    const padded = (xyz: Coordinates) =>
      Array.from({ length: 3 * graph.atoms.length }, (_, at) => xyz[at] ?? null);
    return geometries
      ? { ...spelling, structure: { atomOrder, geometries: geometries.map(padded) } }
      : spelling;
  };
  const open = findOpenStereo(compound.graph);
  if (open.insideOut) {
    problems.push({
      severity: 'warning',
      message: `The stereo at the bridgeheads ${open.insideOut[0] + 1} and ${open.insideOut[1] + 1} turns one of them into the cage. No such shape is likely to exist.`,
      remedy: 'Invert one of the two centres.',
    });
  }
  if (open.choices.length === 0) return [spell(open.graph)];

  const undefinedAt = describeOpen(open);
  const fixTo = (smiles: string) => (geometries ? undefined : { label: 'Keep this isomer', value: smiles });
  if (policy === 'enumerate') {
    const isomers = diastereomers(open, limits.enumeratedIsomers);
    if (!isomers) {
      const message = `${undefinedAt} That makes more than the limit of ${limits.enumeratedIsomers} diastereomers.`;
      throw new RowFault(message, 'Define some of the stereo.');
    }
    const outcome =
      isomers.length > 1
        ? `Each of its ${isomers.length} diastereomers is a system.`
        : 'One of its two enantiomers stands for both.';
    problems.push({ severity: 'note', message: `${undefinedAt} ${outcome}` });
    return isomers.map(spell);
  }
  const picked = spell(isomerOf(open));
  if (policy === 'reject') {
    throw new RowFault(
      undefinedAt,
      'Define it, or set "undefined_stereo" to pick or enumerate in the workflow.',
      fixTo(picked.smiles),
    );
  }
  problems.push({
    severity: 'warning',
    message: `${undefinedAt} The isomer ${picked.smiles} is used.`,
    remedy: 'Define it, or set "undefined_stereo: enumerate" in the workflow for every diastereomer.',
    fix: fixTo(picked.smiles),
  });
  return [picked];
}

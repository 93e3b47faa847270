import { isError } from '../../shared/model/problem.ts';
import type { WorkflowSettings } from '../../shared/model/workflow.ts';
import { formulaOf } from '../perception/graph.ts';
import type { Rdkit } from '../perception/rdkit.ts';
import { keepFragments } from './fragments.ts';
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
import { settleStereo, type SpelledIsomer } from './undefined-stereo.ts';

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
export interface Isomer extends SpelledIsomer {
  formula: string;
  charge: number;
  multiplicity: number;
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
  const isLeftToFile = {
    charge: isBlank(input.charge),
    multiplicity: isBlank(input.multiplicity) && isBlank(input.unpairedElectrons),
  };
  for (const role of ['charge', 'multiplicity'] as const) {
    const message = isLeftToFile[role] && structure?.unclear?.[role];
    if (message)
      problems.push({ severity: 'error', role, message, remedy: `Give the ${role} in the table.` });
  }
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

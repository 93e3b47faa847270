import { join } from 'node:path';
import { importSystems } from '../../src/main/import/systems.ts';
import { loadRdkit, withMol } from '../../src/main/perception/rdkit.ts';
import { formatProblem } from '../../src/shared/model/problem.ts';
import { scratchFolder } from '../support/scratch.ts';

export const fixture = (name) => join(import.meta.dirname, 'fixtures', name);

/** The systems, and the problems of each severity as the command line prints them. */
export async function imported(path, options = {}) {
  const { table, problems } = await importSystems(path, options);
  const texts = (severity) => problems.filter((problem) => problem.severity === severity).map(formatProblem);
  return { ...table, problems, errors: texts('error'), warnings: texts('warning'), notes: texts('note') };
}

/** Imports the first of some files. */
export const importFiles = (files, options) =>
  imported(join(scratchFolder(files), Object.keys(files)[0]), options);

export const importCsv = (text, options) => importFiles({ 'table.csv': text }, options);

/** Imports one row of SMILES, charge and multiplicity. */
export async function importRow(row, options) {
  const result = await importCsv(`system_id,smiles,charge,multiplicity\nx,${row}\n`, options);
  return { ...result, system: result.systems[0] };
}

/** The IUPAC library judges identity and stereo, apart from both our code and RDKit's. */
export const inchiOf = async (smiles) => withMol(await loadRdkit(), smiles, (mol) => mol.get_inchi());

export const xyzText = (atoms, comment = '') => `${atoms.length}\n${comment}\n${atoms.join('\n')}\n`;

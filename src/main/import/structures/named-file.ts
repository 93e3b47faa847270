import type { ColumnRole } from '../../../shared/model/table-columns.ts';
import { isSpinHeader, isUsualHeader } from '../columns.ts';
import { listed, quoted, refusal } from '../refusal.ts';
import type { RowProblem } from '../row-problem.ts';
import { isBlank, readSpin, wholeNumber } from '../spin-state.ts';
import { readTextFile } from '../text.ts';
import { mergeRecords, readStructures, structureFormatOf } from './formats.ts';
import type { Structure, StructureRecord } from './record.ts';

/** A file that a row names: all its geometries belong to that row. */
export async function readStructureFile(file: string): Promise<Structure> {
  const { text } = await readTextFile(file);
  const format = structureFormatOf(text, file);
  if (!format) {
    throw refusal('This is not a structure file.', 'Give SDF, MOL, XYZ, PDB, or an ORCA or Gaussian input.', {
      file,
    });
  }
  const records = readStructures(text, format, file);
  const merged = mergeRecords(records, file);
  const unclear: Structure['unclear'] = {};
  const agreed = (
    what: 'charge' | 'multiplicity',
    valueOf: (record: StructureRecord) => number | undefined,
  ) => {
    const values = [...new Set(records.map(valueOf))].filter((value) => value !== undefined);
    if (values.length < 2) return values.at(0);
    unclear[what] = `The geometries of the file differ in ${what}: ${listed(values)}.`;
    return undefined;
  };
  const multiplicityOf = (record: StructureRecord) => {
    const problems: RowProblem[] = [];
    const stated = readSpin(field(record, 'multiplicity'), field(record, 'unpaired_electrons'), problems);
    const spin = record.fields.entries().find(([name]) => isSpinHeader(name))?.[1] ?? '';
    if (problems.length > 0)
      unclear.multiplicity = `The file's spin state is unclear. ${problems[0].message}`;
    else if (stated || isBlank(spin)) return stated?.multiplicity;
    else if (wholeNumber(spin) === 0) return 1;
    else unclear.multiplicity = `The file gives the spin ${quoted(spin)}, which could be S, 2S or 2S+1.`;
    return undefined;
  };
  return {
    ...merged,
    smiles: field(records[0], 'smiles'),
    charge: agreed('charge', (record) => record.charge ?? wholeNumber(field(record, 'charge'))),
    multiplicity: agreed('multiplicity', (record) => record.multiplicity ?? multiplicityOf(record)),
    unclear,
  };
}

const field = ({ fields }: StructureRecord, role: ColumnRole): string =>
  fields.entries().find(([name]) => isUsualHeader(name, role))?.[1] ?? '';

import { existsSync } from 'node:fs';
import { basename, dirname, extname, resolve } from 'node:path';
import { type ColumnMapping, type ColumnRole } from '../../shared/model/table-columns.ts';
import type { Rdkit } from '../perception/rdkit.ts';
import { type CheckedRow, checkRow, type ChemistryOptions, type RowInput } from './check-row.ts';
import { problemOf } from './row-problem.ts';
import type { SourceRow, SourceTable } from './source-table.ts';
import { readStructureFile } from './structures/named-file.ts';

/** Gives the cell that has a role, or an empty text. */
export function cellReader(headers: string[], mapping: ColumnMapping) {
  const columns = new Map(Object.entries(mapping).map(([role, header]) => [role, headers.indexOf(header)]));
  return (row: SourceRow, role: ColumnRole): string => row.cells[columns.get(role) ?? -1] ?? '';
}

/** Checks rows one by one. Rows that say the same thing are checked once. */
export function rowChecker(
  rdkit: Rdkit,
  table: SourceTable,
  mapping: ColumnMapping,
  options: ChemistryOptions,
) {
  const cell = cellReader(table.headers, mapping);
  const checked = new Map<string, CheckedRow>();

  async function checkWithFile(input: RowInput, written: string): Promise<CheckedRow> {
    // A table made on Windows names its files with backslashes.
    const paths = [written, written.replaceAll('\\', '/')].map((path) =>
      resolve(dirname(table.file ?? '.'), path),
    );
    const path = paths.find(existsSync) ?? paths[1];
    const name = basename(path, extname(path));
    try {
      return { ...checkRow(rdkit, { ...input, structure: await readStructureFile(path) }, options), name };
    } catch (error) {
      const problems = [{ ...problemOf(error), role: 'structure' as const }];
      return { isomers: [], problems, name, statesCharge: false, statesMultiplicity: false };
    }
  }

  return async (row: SourceRow): Promise<CheckedRow> => {
    const input: RowInput = {
      smiles: cell(row, 'smiles'),
      charge: cell(row, 'charge'),
      multiplicity: cell(row, 'multiplicity'),
      unpairedElectrons: cell(row, 'unpaired_electrons'),
    };
    if (row.structure) return checkRow(rdkit, { ...input, structure: row.structure }, options);
    const file = cell(row, 'structure').trim();
    if (file) return checkWithFile(input, file);
    const key = Object.values(input).join('\0');
    const result = checked.get(key) ?? checkRow(rdkit, input, options);
    checked.set(key, result);
    return result;
  };
}

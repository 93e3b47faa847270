import { isError, type Problem, UserError } from '../../shared/model/problem.ts';
import type { SystemsTable } from '../../shared/model/system.ts';
import type { ReadingOptions } from '../../shared/model/table-columns.ts';
import { loadRdkit } from '../perception/rdkit.ts';
import { rowAssembler, userColumnsOf } from './assemble.ts';
import type { ChemistryOptions } from './check-row.ts';
import { mapColumns } from './columns.ts';
import { readTable } from './read-table.ts';
import { rowChecker } from './row-checker.ts';
import type { SourceTable } from './source-table.ts';

export type ImportOptions = ReadingOptions & ChemistryOptions;

export interface ImportedSystems {
  /** A bad row stays, with `invalid` set. */
  table: SystemsTable;
  /** An error without a `row` means that the table cannot be used at all. */
  problems: Problem[];
}

/** Reads and checks a table or a structure file. Bad input is reported, never thrown. */
export async function importSystems(path: string, options: ImportOptions = {}): Promise<ImportedSystems> {
  try {
    return await checkTable(await readTable(path, options), options);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { table: { userColumns: [], systems: [] }, problems: error.problems };
  }
}

export async function checkTable(source: SourceTable, options: ImportOptions): Promise<ImportedSystems> {
  const { mapping, problems: mappingProblems } = mapColumns(source, options);
  const problems = [...source.problems, ...mappingProblems];

  const table: SystemsTable = { userColumns: userColumnsOf(source, mapping), systems: [] };
  if (problems.some(isError)) return { table, problems };

  const check = rowChecker(await loadRdkit(), source, mapping, options);
  const assemble = rowAssembler(source, mapping);
  for (const [index, row] of source.rows.entries()) {
    const assembled = assemble(index, await check(row));
    table.systems.push(...assembled.systems);
    problems.push(...assembled.problems);
  }
  return { table, problems };
}

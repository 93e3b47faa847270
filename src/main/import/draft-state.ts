import type { Problem } from '../../shared/model/problem.ts';
import type { ColumnMapping, ColumnRole } from '../../shared/model/table-columns.ts';
import { mapColumns } from './columns.ts';
import { claimName, type SourceRow, type SourceTable } from './source-table.ts';

/** The draft's table as the user has left it. Verdicts are not kept: they are found again. */
export interface DraftState {
  name: string;
  table: SourceTable;
  /** The roles that the user has set. */
  chosen: ColumnMapping;
  mapping: ColumnMapping;
  mappingProblems: Problem[];
  isEdited: boolean;
}

export function mapped(name: string, table: SourceTable, chosen: ColumnMapping): DraftState {
  const { mapping, problems } = mapColumns(table, { columns: chosen });
  return { name, table, chosen, mapping, mappingProblems: problems, isEdited: false };
}

export const withRows = (state: DraftState, rows: SourceRow[]): DraftState => ({
  ...state,
  table: { ...state.table, rows },
});

export function withColumn(state: DraftState, role: ColumnRole): DraftState {
  const { table } = state;
  const header = claimName(role, new Map(table.headers.map((name) => [name, 1])));
  const rows = table.rows.map((row) => ({ ...row, cells: [...row.cells, ''] }));
  const chosen = { ...state.chosen, [role]: header };
  return mapped(state.name, { ...table, headers: [...table.headers, header], rows }, chosen);
}

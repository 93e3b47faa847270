import { basename, extname } from 'node:path';
import type { Page } from '../../shared/ipc/define.ts';
import type { RowFilter, RowView } from '../../shared/ipc/systems.ts';
import { isError, type Problem } from '../../shared/model/problem.ts';
import { type ColumnMapping, columnRoles } from '../../shared/model/table-columns.ts';
import { guardFormula } from '../../shared/model/text-escapes.ts';
import type { AssembledRow } from './assemble.ts';
import type { DraftState } from './draft-state.ts';
import type { SourceRow } from './source-table.ts';

type Verdicts = WeakMap<SourceRow, AssembledRow>;

export interface RowQuery {
  filter: RowFilter;
  search: string;
  offset: number;
  limit: number;
}

const needsAttention = (problem: Problem) => problem.severity !== 'note';

export function countRows(rows: SourceRow[], verdicts: Verdicts) {
  const counts = { systems: 0, invalidRows: 0, problemRows: 0, checkedRows: 0 };
  for (const row of rows) {
    const verdict = verdicts.get(row);
    if (!verdict) continue;
    counts.checkedRows++;
    if (verdict.systems[0].invalid) counts.invalidRows++;
    else counts.systems += verdict.systems.length;
    if (verdict.problems.some(needsAttention)) counts.problemRows++;
  }
  return counts;
}

export function pageOfRows(
  { table: { rows }, mapping }: DraftState,
  verdicts: Verdicts,
  query: RowQuery,
): Page<RowView> {
  const { filter, offset, limit } = query;
  const search = query.search.trim().toLowerCase();
  const isWanted = (row: SourceRow) => {
    const verdict = verdicts.get(row);
    if (filter !== 'all' && !verdict?.problems.some(filter === 'errors' ? isError : needsAttention))
      return false;
    if (!search) return true;
    const texts = [...row.cells, ...(verdict?.systems.map((system) => system.systemId) ?? [])];
    return texts.some((text) => text.toLowerCase().includes(search));
  };
  const all = [...rows.keys()];
  const wanted = filter === 'all' && !search ? all : all.filter((index) => isWanted(rows[index]));
  const view = (index: number) => viewOf(index, rows[index], verdicts.get(rows[index]), mapping);
  return { total: wanted.length, rows: wanted.slice(offset, offset + limit).map(view) };
}

function viewOf(
  index: number,
  row: SourceRow,
  verdict: AssembledRow | undefined,
  mapping: ColumnMapping,
): RowView {
  const roleOf = ({ column }: Problem) => columnRoles.find((role) => (mapping[role] ?? role) === column);
  return {
    index,
    cells: row.cells,
    problems: verdict?.problems.map((problem) => ({ ...problem, role: roleOf(problem) })) ?? [],
    systems: (verdict?.systems ?? []).map((system) => ({
      values: {
        entry_id: system.entryId,
        system_id: system.systemId,
        smiles: system.smiles,
        charge: String(system.charge ?? ''),
        multiplicity: String(system.multiplicity ?? ''),
      },
      geometries: system.structure?.geometries.length,
      atomOrder: system.structure?.atomOrder,
    })),
  };
}

export async function csvOf({
  name,
  table,
  mapping,
}: DraftState): Promise<{ fileName: string; text: string }> {
  const { stringify } = await import('csv-stringify/sync');
  // Under its role's name, each column is understood without the choices made here.
  const headers = table.headers.map(
    (header) => columnRoles.find((role) => mapping[role] === header) ?? header,
  );
  const records = [headers, ...table.rows.map(({ cells }) => cells)].map((cells) => cells.map(guardFormula));
  const text = stringify(records, { bom: true, quoted_match: /^\s|\s$/ });
  return { fileName: `${basename(name, extname(name))}.csv`, text };
}

import { type Column, type TableChoice, type TableName } from '../../shared/model/exported-table.ts';
import type { Store } from '../store/store.ts';
import { RunView } from './run-view.ts';
import type { Table } from './table.ts';
import { atoms, modes, pairs } from './tables/conformer-parts.ts';
import { conformers } from './tables/conformers.ts';
import { failures } from './tables/failures.ts';
import { type Field, type TableDefinition, tableOf, text } from './tables/fields.ts';
import { couplings, nmr } from './tables/nmr.ts';
import { provenance } from './tables/provenance.ts';
import { results } from './tables/results.ts';
import { systems } from './tables/systems.ts';

const wideTables = { systems, conformers, atoms, pairs, modes, nmr, couplings };

const columnFields: Field<Column & { table: string }>[] = [
  text('table', 'The table that has the column.', (column) => column.table),
  text('name', 'Its name.', (column) => column.name),
  text('type', '`text`, `integer` or `number`.', (column) => column.type),
  text('unit', 'Empty for text and pure numbers.', (column) => column.unit),
  text('meaning', 'What it holds.', (column) => column.meaning.replaceAll('`', '')),
  text('stage_id', 'The stage that made all of its values.', (column) => column.stageId),
  text(
    'level',
    'Their level of theory. It begins with `composite` where two levels are added.',
    (column) => column.level,
  ),
  text(
    'geometry_level',
    'The level of the geometries that they were computed on; `as given` for your own.',
    (column) => column.geometryLevel,
  ),
];

const columns: TableDefinition = {
  fixed: columnFields,
  async open(view) {
    const described = await Promise.all(
      Object.entries(wideTables)
        .filter(([table]) => !whyEmpty(view, table as TableName))
        .map(async ([table, { open }]) => (await open(view)).columns.map((column) => ({ ...column, table }))),
    );
    return tableOf(view, columnFields, () => described.flat());
  },
};

export const definitions: Record<TableName, TableDefinition> = {
  ...wideTables,
  results,
  provenance,
  failures,
  columns,
};

/** What a table needs of the workflow, where the stages in view do not give it. */
export function whyEmpty({ makers, stages }: RunView, table: TableName): string | undefined {
  if (table === 'modes' && !makers.frequencies) return 'It needs a frequency stage.';
  if (table === 'nmr' && !stages.some(({ kind }) => kind === 'nmr_calculation'))
    return 'It needs an NMR stage.';
  if (table === 'couplings' && !makers.pairValues.has('coupling_hz'))
    return 'It needs an NMR stage that has computed couplings.';
  if (table === 'pairs' && makers.pairValues.size === 0)
    return 'It needs a stage that has computed bond orders or couplings.';
  return undefined;
}

/** The rows are read from the store as they are asked for, so keep it open until then. */
export async function openTable(
  store: Store,
  choice: TableChoice & { systemId?: string },
): Promise<Table & { view: RunView }> {
  const view = new RunView(store, choice);
  return { ...(await definitions[choice.table].open(view)), view };
}

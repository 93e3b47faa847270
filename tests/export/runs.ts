import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startRun } from '../../src/main/api/start-run.ts';
import { openTable } from '../../src/main/export/tables.ts';
import { openRun } from '../../src/main/store/open.ts';

/** A folder for the runs that the tests of one file share. */
export function sharedFolder() {
  const path = mkdtempSync(join(tmpdir(), 'molsemble-export-'));
  return { path, remove: () => rmSync(path, { recursive: true, force: true, maxRetries: 5 }) };
}

export const system = (systemId, smiles, more = {}) => ({
  entryId: systemId,
  systemId,
  smiles,
  charge: 0,
  multiplicity: 1,
  inferred: [],
  userValues: [],
  ...more,
});

/** Unbranched alcohols and ethers, all different. */
export const chains = (count) =>
  Array.from({ length: count }, (_, index) =>
    system(`chain${index + 1}`, `${(index + 1).toString(2).replaceAll('1', 'C').replaceAll('0', 'OC')}O`),
  );

export const fakeStages = ({ conformers = 3, failRate = 0, delayMs = 0, seed = 1 } = {}) => [
  {
    id: 'search',
    backend: 'fake',
    operation: 'generate_conformers',
    settings: { max_conformers: conformers },
  },
  { id: 'relax', backend: 'fake', operation: 'optimize', settings: { fail_rate: failRate } },
  { id: 'refine', backend: 'fake', operation: 'single_point', settings: { delay_ms: delayMs, seed } },
];

export const begin = (folder, stages, systems, { userColumns = [], cores = 2 } = {}) =>
  startRun({
    folder,
    workflowText: JSON.stringify({ stages }),
    workflowFile: 'workflow.yaml',
    table: { userColumns, systems },
    cores,
    via: 'command line',
  });

export async function complete(folder, ...rest) {
  const { problem } = await (await begin(folder, ...rest)).finished;
  if (problem) throw new Error(JSON.stringify(problem));
  return folder;
}

/** The rows of a table as objects, with null for what is missing. */
export async function rowsOf(folder, table, options = {}) {
  using store = openRun(folder);
  const { columns, rows } = await openTable(store, { table, ...options });
  return Array.from(rows, (row) => Object.fromEntries(columns.map(({ name }, index) => [name, row[index]])));
}

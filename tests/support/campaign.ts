import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { stringify } from 'yaml';
import { exportedRows, molsemble } from './cli.ts';
import { scratchFolder } from './scratch.ts';

export const fakeStages = (search = {}, rest = {}) => [
  {
    id: 'search',
    backend: 'fake',
    operation: 'generate_conformers',
    settings: { max_conformers: 3, ...search },
  },
  { id: 'relax', backend: 'fake', operation: 'optimize', settings: rest },
  { id: 'energy', backend: 'fake', operation: 'single_point', settings: rest },
];

/** A table of different molecules without stereo: chains of up to 20 carbons, with ether oxygens beyond that. */
export function chainTable(count) {
  const smiles = (index) =>
    [index % 20, Math.floor(index / 20) % 25, Math.floor(index / 500)]
      .map((n) => 'C'.repeat(n + 1))
      .join('O') + 'F';
  return [
    'system_id,smiles',
    ...Array.from({ length: count }, (_, index) => `m${index},${smiles(index)}`),
    '',
  ].join('\n');
}

/** A workflow and a table in a scratch folder, and the commands on their run. */
export function campaignIn(stages, table, files = {}) {
  const folder = scratchFolder(files);
  const path = (...parts) => join(folder, ...parts);
  const campaign = {
    path,
    out: path('run'),
    env: {},
    setStages: (next, keys = {}) =>
      writeFileSync(path('workflow.yaml'), stringify({ ...keys, stages: next })),
    setTable: (text) => writeFileSync(path('table.csv'), text),
    command: (...args) => molsemble(args, { env: campaign.env }),
    run: (...flags) => campaign.runInto(campaign.out, ...flags),
    runInto: (out, ...flags) =>
      campaign.command('run', path('workflow.yaml'), path('table.csv'), '--out', out, ...flags),
    rows: (name, ...flags) => exportedRows(campaign.out, name, ...flags),
    registry: (name) => registryOf(campaign.out, name),
  };
  campaign.setStages(stages);
  campaign.setTable(table);
  return campaign;
}

export const registryOf = (run, name) =>
  readFileSync(join(run, 'registry', `${name}.jsonl`), 'utf8')
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

export async function until(condition, what = 'a condition') {
  for (let tries = 0; tries < 6000; tries++) {
    if (await condition()) return;
    await sleep(20);
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

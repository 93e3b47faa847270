import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { stringify } from 'yaml';
import { exportedRows, molsemble } from './cli.ts';
import { scratchFolder } from './scratch.ts';

export { chainTable, fakeStages } from './workloads.ts';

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

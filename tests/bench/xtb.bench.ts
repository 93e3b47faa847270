// What the runner adds to real work: xtb optimisations against the same commands under `xargs -P`.
// npm run bench xtb [ROUNDS]
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { operationOf } from '../../src/main/backends/registry.ts';
import { conformersAfter } from '../../src/shared/model/history.ts';
import { checkWorkflow } from '../../src/main/api/check-workflow.ts';
import { openRun } from '../../src/main/store/open.ts';
import { readHistory } from '../../src/main/store/results.ts';
import { eachSystem, readMolecule } from '../../src/main/store/systems.ts';
import { findOnPath } from '../support/requirements.ts';
import { measureCommand } from './measure.ts';

const drugs = {
  ibuprofen: 'CC(C)Cc1ccc(cc1)[C@H](C)C(=O)O',
  lidocaine: 'CCN(CC)CC(=O)Nc1c(C)cccc1C',
  procaine: 'CCN(CC)CCOC(=O)c1ccc(N)cc1',
  atenolol: 'CC(C)NC[C@H](O)COc1ccc(CC(N)=O)cc1',
  propranolol: 'CC(C)NC[C@H](O)COc1cccc2ccccc12',
  salbutamol: 'CC(C)(C)NC[C@H](O)c1ccc(O)c(CO)c1',
  melatonin: 'COc1ccc2[nH]cc(CCNC(C)=O)c2c1',
  diphenhydramine: 'CN(C)CCOC(c1ccccc1)c1ccccc1',
  gemfibrozil: 'Cc1ccc(C)c(OCCCC(C)(C)C(=O)O)c1',
  metoprolol: 'COCCc1ccc(OC[C@@H](O)CNC(C)C)cc1',
  mexiletine: 'Cc1cccc(C)c1OC[C@H](C)N',
};
const stages = [
  { backend: 'builtin', operation: 'generate_conformers', settings: { max_conformers: 20 } },
  { backend: 'xtb', operation: 'optimize' },
];
const xtb = findOnPath('xtb');
if (!xtb) throw new Error('Install xtb (Debian: xtb).');
const cores = availableParallelism();
const folder = mkdtempSync(join(tmpdir(), 'molsemble-bench-'));
const path = (...parts) => join(folder, ...parts);
writeFileSync(path('table.csv'), `system_id,smiles\n${Object.entries(drugs).join('\n')}\n`);
writeFileSync(path('search.yaml'), stringify({ stages: stages.slice(0, 1) }));
writeFileSync(path('both.yaml'), stringify({ stages }));
measureCommand(['run', path('search.yaml'), path('table.csv'), '--out', path('searched')]);

/** One folder per conformer, with the very files, arguments and environment that the backend writes. */
function prepareByHand() {
  const { plan } = checkWorkflow(stringify({ stages }), 'both.yaml');
  const tuning = { resources: { cores: 1, memoryMb: 1000, timeLimitMinutes: null }, adjustments: {} };
  using store = openRun(path('searched'));
  const folders = [];
  let command;
  for (const { key, charge, multiplicity } of eachSystem(store)) {
    const job = {
      molecule: readMolecule(store, key),
      charge,
      multiplicity,
      settings: plan.stages[1].settings,
    };
    for (const { coordinates } of conformersAfter(readHistory(store, key), {
      plan,
      multiplicity,
      stageCount: 1,
    })) {
      command = operationOf(plan.stages[1]).prepare({ ...job, coordinates }, tuning, {
        path: xtb,
        version: '',
        features: [],
      });
      folders.push(path('peer', String(folders.length)));
      mkdirSync(folders.at(-1), { recursive: true });
      for (const [name, text] of Object.entries(command.files))
        writeFileSync(join(folders.at(-1), name), text);
    }
  }
  return { folders, command };
}

const rounds = [];
for (let round = 0; round < Number(process.argv[2] ?? 1); round++) {
  const { folders, command } = prepareByHand();
  const startMs = performance.now();
  const line = `cd "$0" && exec ${xtb} ${command.args.join(' ')} >job.out 2>job.err`;
  execFileSync('xargs', ['-0', '-n1', `-P${cores}`, 'sh', '-c', line], {
    input: folders.join('\0'),
    env: { ...process.env, ...command.env },
  });
  const peer = (performance.now() - startMs) / 1000;
  cpSync(path('searched'), path('run'), { recursive: true });
  const ours = measureCommand(['run', path('both.yaml'), path('table.csv'), '--out', path('run')]).seconds;
  rounds.push({
    jobs: folders.length,
    cores,
    'xargs / s': +peer.toFixed(1),
    'Molsemble / s': +ours.toFixed(1),
    ratio: +(ours / peer).toFixed(3),
  });
  for (const name of ['peer', 'run']) rmSync(path(name), { recursive: true });
}
rmSync(folder, { recursive: true });
console.table(rounds);

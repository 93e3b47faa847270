// npm run bench conformers [-- --every N]: the whole `molsemble run` command against native RDKit (ETKDGv3 and
// MMFF94s) on the Platinum ligands, 50 conformers each. All 103 cost RDKit five minutes; --every 5 takes each fifth.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { findOnPath, findRdkitPython, referenceData } from '../support/requirements.ts';
import { measureCommand } from './measure.ts';

const every = Number(parseArgs({ options: { every: { type: 'string', default: '1' } } }).values.every);
const yardstick = referenceData('../tools/conformer_yardstick.py');
const python = findRdkitPython();
if (!python || !existsSync(yardstick)) {
  console.log(`Skipped: this needs RDKit for Python (Debian: python3-rdkit) and ${yardstick}.`);
  process.exit(0);
}

const folder = mkdtempSync(join(tmpdir(), 'molsemble-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
const path = (name) => join(folder, name);
function write(name, text) {
  writeFileSync(path(name), text);
  return path(name);
}
const ask = (...args) => execFileSync(python, ['-B', yardstick, ...args], { encoding: 'utf8' });

const [heading, ...allRows] = readFileSync(referenceData('platinum/systems.csv'), 'utf8')
  .trim()
  .split(/\r?\n/);
const rows = allRows.filter((_, index) => index % every === 0);
const ids = new Set(rows.map((row) => row.split(',')[1]));
const table = write('systems.csv', [heading, ...rows].join('\n'));
const records = readFileSync(referenceData('platinum/crystal.sdf'), 'utf8').split(/(?<=\$\$\$\$\r?\n)/);
const crystals = write('crystal.sdf', records.filter((record) => ids.has(record.split(/\s/)[0])).join(''));
const stage = {
  backend: 'builtin',
  operation: 'generate_conformers',
  settings: { max_conformers: 50, energy_window: null },
};
const workflow = write('workflow.yaml', JSON.stringify({ stages: [stage] }));
const timeRun = (name, systems, cores) =>
  measureCommand(['run', workflow, systems, '--out', path(name), '--cores', String(cores)]).seconds;

const twoCores = timeRun('two', table, 2);
const oneWorker = timeRun('one', table, 1);
const large = timeRun(
  'large',
  write('large.csv', `smiles\nN${'[C@@H](CC(C)C)C(=O)N'.repeat(7)}[C@@H](CCC)C(=O)O`),
  1,
);
// With --cores 1 the store and the compiler still use a second core. From here on, no child has one.
const taskset = findOnPath('taskset');
if (taskset)
  execFileSync(taskset, [
    '-cp',
    /list: (\d+)/.exec(execFileSync(taskset, ['-cp', String(process.pid)], { encoding: 'utf8' }))[1],
    String(process.pid),
  ]);
const oneCore = taskset ? timeRun('pinned', table, 1) : oneWorker;
const startMs = performance.now();
ask('baseline', table, path('rdkit.sdf'));
const peer = (performance.now() - startMs) / 1000;

measureCommand(['export', path('one'), '--table', 'conformers', '--format', 'sdf', '-o', path('ours.sdf')]);
const summaries = ['ours', 'rdkit'].map((name) =>
  write(`${name}.json`, ask('summarize', crystals, path(`${name}.sdf`))),
);
const quality = JSON.parse(ask('compare', ...summaries));

const seconds = (value) => `${value.toFixed(1)} s`;
console.log(
  `${quality.systems} ligands, one core each${taskset ? ' (pinned)' : ''}: RDKit ${seconds(peer)}, Molsemble ${seconds(oneCore)}`,
);
console.log(`  speed             ${(peer / oneCore).toFixed(1)} times RDKit's (target 5, aim 20)`);
console.log(
  `  two cores         ${seconds(twoCores)}, ${(oneCore / twoCores).toFixed(2)} times one core (target 1.8); ${(oneWorker / twoCores).toFixed(2)} times an unpinned --cores 1`,
);
console.log(`  mean best RMSD    ${quality.mean_rmsd} Å, RDKit ${quality.baseline_mean_rmsd} Å`);
console.log(
  `  lowest minimum    lower than RDKit's for ${quality.lower_minimum}, higher for ${quality.higher_minimum}`,
);
console.log(
  `  faults            ${quality.failed} failed, ${quality.wrong_stereo} conformers with wrong stereo`,
);
console.log(`A peptide of 152 atoms: ${seconds(large)} (target 60 s)`);

// npm run bench conformers [-- --every N --rounds N]: the whole `molsemble run` command against native RDKit
// (ETKDGv3 and MMFF94s) on the Platinum ligands, 50 conformers each. All 103 cost RDKit five minutes; --every 5
// takes each fifth. On a shared machine the gain from two cores needs more than the usual five rounds.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import { findOnPath, findRdkitPython, referenceData } from '../support/requirements.ts';
import { launcher, measureCommand } from './measure.ts';

const { values } = parseArgs({
  options: { every: { type: 'string', default: '1' }, rounds: { type: 'string', default: '5' } },
});
const every = Number(values.every);
const yardstick = referenceData('../tools/conformer_yardstick.py');
const python = findRdkitPython();
if (!python || !existsSync(yardstick)) {
  console.log(`Skipped: this needs RDKit for Python (Debian: python3-rdkit) and ${yardstick}.`);
  process.exit(0);
}

const taskset = findOnPath('taskset');
const allowedCores =
  taskset &&
  execFileSync(python, ['-c', 'import os; print(*sorted(os.sched_getaffinity(0)))'], { encoding: 'utf8' })
    .trim()
    .split(' ');
const onCore = (index) => (taskset ? [taskset, '-c', allowedCores[index % allowedCores.length]] : []);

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

let runs = 0;
function runArguments(systems, cores, settings = {}) {
  const stage = {
    backend: 'builtin',
    operation: 'generate_conformers',
    settings: { max_conformers: 50, energy_window: null, ...settings },
  };
  const workflow = write('workflow.yaml', JSON.stringify({ stages: [stage] }));
  const out = path(`run-${++runs}`);
  return { out, args: ['run', workflow, systems, '--out', out, '--cores', String(cores)] };
}

function timeRun(systems, cores, settings) {
  const { out, args } = runArguments(systems, cores, settings);
  // With --cores 1 alone, the store and the compiler would still use a second core.
  return { out, seconds: measureCommand(args, { prefix: cores === 1 ? onCore(0) : [] }).seconds };
}

/** Two separate one-core runs at once, which shows how much this machine's second core is worth. */
async function timePair() {
  const startMs = performance.now();
  await Promise.all(
    [0, 1].map((core) => {
      const [command, ...words] = [
        ...onCore(core),
        process.execPath,
        launcher,
        ...runArguments(table, 1).args,
      ];
      return execa(command, words);
    }),
  );
  return { seconds: (performance.now() - startMs) / 1000 };
}

function judge({ out }, peerSummary) {
  measureCommand(['export', out, '--table', 'conformers', '--format', 'sdf', '-o', path('ours.sdf')]);
  const summary = write('ours.json', ask('summarize', crystals, path('ours.sdf')));
  return JSON.parse(ask('compare', summary, peerSummary));
}

// In turns, so that a slow minute of the machine falls on all alike.
const rounds = [];
while (rounds.length < Number(values.rounds)) {
  rounds.push({
    quick: timeRun(table, 1, { effort: 0.3 }),
    one: timeRun(table, 1),
    two: timeRun(table, 2),
    pair: await timePair(),
  });
}
const large = timeRun(write('large.csv', `smiles\nN${'[C@@H](CC(C)C)C(=O)N'.repeat(7)}[C@@H](CCC)C(=O)O`), 1);
const startMs = performance.now();
const [command, ...words] = [...onCore(0), python, '-B', yardstick, 'baseline', table, path('rdkit.sdf')];
execFileSync(command, words);
const peer = (performance.now() - startMs) / 1000;
const peerSummary = write('rdkit.json', ask('summarize', crystals, path('rdkit.sdf')));

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
const secondsOf = (kind) => median(rounds.map((round) => round[kind].seconds));
const inSeconds = (value) => `${value.toFixed(1)} s`;
console.log(`${rows.length} ligands, one core each${taskset ? ' (pinned)' : ''}: RDKit ${inSeconds(peer)}`);
for (const [kind, title] of Object.entries({ one: 'Default settings', quick: 'effort: 0.3' })) {
  const quality = judge(rounds[0][kind], peerSummary);
  console.log(`${title}
  speed             ${inSeconds(secondsOf(kind))}, ${(peer / secondsOf(kind)).toFixed(1)} times RDKit's (target 5, aim 20)
  mean best RMSD    ${quality.mean_rmsd} Å, RDKit ${quality.baseline_mean_rmsd} Å
  lowest minimum    lower than RDKit's for ${quality.lower_minimum}, higher for ${quality.higher_minimum}
  faults            ${quality.failed} failed, ${quality.wrong_stereo} conformers with wrong stereo`);
}
function describeGains(gainOf) {
  const gains = rounds.map(gainOf);
  return `${median(gains).toFixed(2)} times one core; by round ${gains.map((gain) => gain.toFixed(2)).join(', ')}`;
}
console.log(`Two cores, ${inSeconds(secondsOf('two'))} (target 1.8)
  one run           ${describeGains(({ one, two }) => one.seconds / two.seconds)}
  two separate runs ${describeGains(({ one, pair }) => (2 * one.seconds) / pair.seconds)}`);
console.log(`A peptide of 152 atoms: ${inSeconds(large.seconds)} (target 60 s)`);

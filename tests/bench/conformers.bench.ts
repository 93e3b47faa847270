// npm run bench conformers [-- --every N]: the whole `molsemble run` command against native RDKit (ETKDGv3 and
// MMFF94s) on the Platinum ligands, 50 conformers each. All 103 cost RDKit five minutes; --every 5 takes each fifth.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { findOnPath, findRdkitPython, referenceData } from '../support/requirements.ts';
import { measureCommand } from './measure.ts';

const ROUNDS = 5;

const every = Number(parseArgs({ options: { every: { type: 'string', default: '1' } } }).values.every);
const yardstick = referenceData('../tools/conformer_yardstick.py');
const python = findRdkitPython();
if (!python || !existsSync(yardstick)) {
  console.log(`Skipped: this needs RDKit for Python (Debian: python3-rdkit) and ${yardstick}.`);
  process.exit(0);
}

const taskset = findOnPath('taskset');
const allowedCores = taskset && execFileSync(taskset, ['-cp', String(process.pid)], { encoding: 'utf8' });
const onOneCore = taskset ? [taskset, '-c', /: (\d+)/.exec(allowedCores)[1]] : [];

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
function timeRun(systems, cores, settings = {}) {
  const stage = {
    backend: 'builtin',
    operation: 'generate_conformers',
    settings: { max_conformers: 50, energy_window: null, ...settings },
  };
  const workflow = write('workflow.yaml', JSON.stringify({ stages: [stage] }));
  const out = path(`run-${++runs}`);
  // With --cores 1 alone, the store and the compiler would still use a second core.
  const { seconds } = measureCommand(['run', workflow, systems, '--out', out, '--cores', String(cores)], {
    prefix: cores === 1 ? onOneCore : [],
  });
  return { out, seconds };
}

function judge({ out }, peerSummary) {
  measureCommand(['export', out, '--table', 'conformers', '--format', 'sdf', '-o', path('ours.sdf')]);
  const summary = write('ours.json', ask('summarize', crystals, path('ours.sdf')));
  return JSON.parse(ask('compare', summary, peerSummary));
}

// In turns, so that a slow minute of the machine falls on all alike.
const rounds = Array.from({ length: ROUNDS }, () => ({
  two: timeRun(table, 2),
  one: timeRun(table, 1),
  quick: timeRun(table, 1, { effort: 0.3 }),
}));
const large = timeRun(write('large.csv', `smiles\nN${'[C@@H](CC(C)C)C(=O)N'.repeat(7)}[C@@H](CCC)C(=O)O`), 1);
const startMs = performance.now();
const [command, ...words] = [...onOneCore, python, '-B', yardstick, 'baseline', table, path('rdkit.sdf')];
execFileSync(command, words);
const peer = (performance.now() - startMs) / 1000;
const peerSummary = write('rdkit.json', ask('summarize', crystals, path('rdkit.sdf')));

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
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
const gains = rounds.map(({ one, two }) => one.seconds / two.seconds);
console.log(
  `Two cores: ${inSeconds(secondsOf('two'))}, ${median(gains).toFixed(2)} times one core (target 1.8); ` +
    `by round ${gains.map((gain) => gain.toFixed(2)).join(', ')}`,
);
console.log(`A peptide of 152 atoms: ${inSeconds(large.seconds)} (target 60 s)`);

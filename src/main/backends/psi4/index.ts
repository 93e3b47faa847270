import type { ArtifactContract } from '../../../shared/model/contract.ts';
import type { Program } from '../../../shared/model/program.ts';
import { type Backend, type ProgramOperation, programOperation, type RepairLadders } from '../backend.ts';
import { type Task, usualContracts } from '../common/contracts.ts';
import { streamArtifacts } from '../common/outcomes.ts';
import { adjusting, continueOptimization, moreMemory } from '../common/remedies.ts';
import { checkHelpers, checkPsi4Settings, helperCommands } from './check.ts';
import { preparePsi4 } from './input.ts';
import { describeLevel, frequencySettings, optimizeSettings, singlePointSettings } from './settings.ts';

// Loaded on first use: its schema library would slow the start of every worker.
const reader = () => import('./output.ts');

const program: Program = {
  name: 'psi4',
  title: 'Psi4',
  executables: ['psi4'],
  usualFolders: [
    '~/psi4conda/bin',
    '~/psi4conda/Scripts',
    '~/mini*/bin',
    '~/mini*/envs/*/bin',
    '~/mini*/envs/*/Scripts',
    '~/anaconda3/envs/*/bin',
    '/opt/psi4*/bin',
  ],
  probeArgs: ['--version'],
  identify(output) {
    const version = /^(\d+\.\d+\S*)\s*$/m.exec(output)?.[1];
    return version ? { version } : undefined;
  },
  helpers: helperCommands,
  newestVersion: '1.10',
  installAdvice: 'Install it with "conda install -c conda-forge psi4" or "apt install psi4".',
};

const repairs: RepairLadders = {
  scf_not_converged: [
    adjusting('more_scf_iterations', 'Allowed 400 SCF iterations.', { scfIterations: 400 }),
    // Stronger damping stalls Psi4's DIIS even on water, and its second-order SCF lacks many functionals.
    adjusting('damp_scf', 'Damped the early SCF iterations by 20 %.', { damping: true }),
  ],
  opt_not_converged: [
    continueOptimization,
    // Psi4's internal coordinates break down at straight angles and between fragments.
    adjusting('cartesian_optimization', 'Continued in Cartesian coordinates.', { cartesian: true }),
    continueOptimization,
  ],
  memory: [moreMemory, moreMemory, moreMemory],
};

const artifacts: ArtifactContract[] = [
  { name: 'job.json', role: 'input', description: 'The molecule, the method and the options.' },
  { name: 'job.py', role: 'input', description: 'The script that Psi4 runs, the same for every job.' },
  ...streamArtifacts('Psi4'),
  { name: 'result.json', role: 'output', description: 'The results, or the error.' },
];

const behaviour = (task: Task): Omit<ProgramOperation<typeof singlePointSettings>, 'contract'> => ({
  level: describeLevel,
  check: checkPsi4Settings,
  checkInstallation: checkHelpers,
  prepare: (job, tuning) => preparePsi4(task, job, tuning),
  read: async (job, files, exitCode) => (await reader()).readPsi4(task, job, files, exitCode),
  repairs,
});

const usual = usualContracts(program);

const optimize = programOperation<typeof optimizeSettings>({
  ...behaviour('optimize'),
  readSteps: async (files) => (await (await reader()).readPsi4Steps(files)).map(({ energy }) => energy),
  contract: {
    ...usual.optimize,
    description: 'Relaxes each conformer with DFT or another method of Psi4, in the gas phase.',
    settings: optimizeSettings,
    artifacts: [
      ...artifacts,
      { name: 'steps.jsonl', role: 'output', description: 'The energy and geometry of every step.' },
    ],
    recipeVersion: 1,
  },
});

const singlePoint = programOperation<typeof singlePointSettings>({
  ...behaviour('single_point'),
  contract: {
    ...usual.singlePoint,
    settings: singlePointSettings,
    artifacts,
    recipeVersion: 1,
  },
});

const frequencies = programOperation<typeof frequencySettings>({
  ...behaviour('frequencies'),
  contract: {
    ...usual.frequencies,
    description: 'Vibrations and free energies. With DFT it takes six gradients for each atom.',
    settings: frequencySettings,
    artifacts,
    recipeVersion: 1,
  },
});

export const psi4: Backend = {
  name: 'psi4',
  title: 'Psi4',
  program,
  selfTest: {
    operation: 'single_point',
    settings: { method: 'B3LYP', basis: 'def2-SVP' },
    energyHartree: { min: -76.359, max: -76.35 },
  },
  operations: [optimize, singlePoint, frequencies],
};

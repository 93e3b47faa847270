import type { ArtifactContract } from '../../../shared/model/contract.ts';
import type { Program } from '../../../shared/model/program.ts';
import { type Backend, type ProgramOperation, programOperation, type RepairLadders } from '../backend.ts';
import { type Task, usualContracts } from '../common/contracts.ts';
import { streamArtifacts } from '../common/outcomes.ts';
import { adjusting, continueOptimization, moreMemory } from '../common/remedies.ts';
import { prepareXtb } from './input.ts';
import { readXtb, readXtbSteps } from './output.ts';
import { describeLevel, frequencySettings, optimizeSettings, singlePointSettings } from './settings.ts';

const program: Program = {
  name: 'xtb',
  title: 'xtb',
  executables: ['xtb'],
  usualFolders: [
    '/usr/local/bin',
    '/opt/homebrew/bin',
    '/opt/xtb*/bin',
    '~/xtb*/bin',
    '~/mini*/bin',
    '~/mini*/envs/*/bin',
    '~/mini*/Library/bin',
    '~/anaconda3/bin',
    'C:/xtb*/bin',
  ],
  probeArgs: ['--version'],
  newestVersion: '6.7.1',
  identify(output) {
    const version = /xtb version (\S+)/.exec(output)?.[1];
    return version ? { version } : undefined;
  },
  installAdvice:
    'Install it with "conda install -c conda-forge xtb" or "apt install xtb", or from github.com/grimme-lab/xtb/releases.',
};

const repairs: RepairLadders = {
  scf_not_converged: [
    adjusting('more_scf_iterations', 'Allowed 1500 charge iterations.', { moreIterations: true }),
    adjusting('damp_scf', 'Mixed new charges in slowly.', { dampCharges: true }),
  ],
  opt_not_converged: [continueOptimization, continueOptimization, continueOptimization],
  memory: [moreMemory, moreMemory, moreMemory],
};

const artifacts: ArtifactContract[] = [
  { name: 'job.xyz', role: 'input', description: 'The starting geometry.' },
  { name: 'job.inp', role: 'input', description: 'Instructions beyond the command line.' },
  ...streamArtifacts('xtb'),
  { name: 'charges', role: 'output', description: 'Mulliken charges.' },
  { name: 'wbo', role: 'output', description: 'Wiberg bond orders.' },
];

const behaviour = (task: Task): Omit<ProgramOperation<typeof singlePointSettings>, 'contract'> => ({
  level: describeLevel,
  prepare: (job, tuning) => prepareXtb(task, job, tuning),
  read: (job, files, exitCode) => readXtb(task, job, files, exitCode),
  repairs,
  continueAfterSeconds: 60,
});

const usual = usualContracts(program);

const optimize = programOperation<typeof optimizeSettings>({
  ...behaviour('optimize'),
  readSteps: readXtbSteps,
  contract: {
    ...usual.optimize,
    description: 'Relaxes each conformer with a fast semiempirical method.',
    settings: optimizeSettings,
    artifacts: [
      ...artifacts,
      { name: 'xtbopt.xyz', role: 'output', description: 'The last geometry.' },
      { name: 'xtbopt.log', role: 'output', description: 'The geometry of every step.' },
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
    description: 'Vibrations and free energies. Use the method and solvent of the optimisation before it.',
    settings: frequencySettings,
    artifacts: [
      ...artifacts,
      { name: 'hessian.out', role: 'output', description: 'The Hessian, in Eh/bohr².' },
      { name: 'vibspectrum', role: 'output', description: "xtb's own wavenumbers and IR intensities." },
    ],
    recipeVersion: 1,
  },
});

export const xtb: Backend = {
  name: 'xtb',
  title: 'xtb',
  program,
  selfTest: { operation: 'single_point', settings: {}, energyHartree: { min: -5.072, max: -5.06 } },
  operations: [optimize, singlePoint, frequencies],
};

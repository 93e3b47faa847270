import { type ArtifactContract, usualShape } from '../../../shared/model/contract.ts';
import type { Problem } from '../../../shared/model/problem.ts';
import type { Installation, Program } from '../../../shared/model/program.ts';
import { type AttemptFiles, type Backend, type JobInput, programOperation, type Tuning } from '../backend.ts';
import { usualContracts } from '../common/contracts.ts';
import { streamArtifacts } from '../common/outcomes.ts';
import { checkOrcaSettings } from './check.ts';
import { majorVersion, prepareOrca } from './input.ts';
import { readOrca, readOrcaSteps } from './output.ts';
import { versionBanner } from './reader.ts';
import { orcaRepairs } from './repairs.ts';
import {
  frequencySettings,
  nmrSettings,
  optimizeSettings,
  type OrcaSettings,
  type OrcaTask,
  singlePointSettings,
} from './settings.ts';
import { describeLevel } from './theory.ts';

const program: Program = {
  name: 'orca',
  title: 'ORCA',
  executables: ['orca'],
  usualFolders: [
    '~/orca*',
    '~/orca*/bin',
    '~/Library/orca*',
    '/opt/orca*',
    '/opt/orca*/bin',
    '/opt/orca/*',
    '/usr/local/orca*',
    '/Applications/orca*',
    'C:/orca*',
    'C:/ORCA*',
  ],
  // On Linux, a lone `orca` is the GNOME screen reader.
  siblings: ['orca_scf', 'orca_gtoint', 'orca_leanscf', 'orca_startup'],
  probeArgs: ['--version'],
  identify(output) {
    const version = versionBanner.exec(output)?.[1];
    return version ? { version } : undefined;
  },
  usesMpi: true,
  newestVersion: '6.1.1',
  installAdvice: 'Download ORCA 6 from orcaforum.kofo.mpg.de (academic use) or faccts.de, and unpack it.',
};

function checkVersion(installation: Installation): Problem[] {
  if (majorVersion(installation) >= 5) return [];
  const message = `ORCA ${installation.version} is too old to run, though "molsemble parse" reads its outputs.`;
  return [{ severity: 'error', message, remedy: 'Install ORCA 5 or 6.' }];
}

const behaviour = (task: OrcaTask) => ({
  level: describeLevel,
  check: (settings: OrcaSettings) => checkOrcaSettings(task, settings),
  checkInstallation: (_: OrcaSettings, installation: Installation) => checkVersion(installation),
  prepare: (job: JobInput<OrcaSettings>, tuning: Tuning, installation: Installation) =>
    prepareOrca(task, job, tuning, installation),
  read: (job: JobInput<OrcaSettings>, files: AttemptFiles, exitCode: number | null) =>
    readOrca(task, job, files, exitCode),
  repairs: orcaRepairs,
});

const artifacts: ArtifactContract[] = [
  { name: 'job.inp', role: 'input', description: 'The input.' },
  ...streamArtifacts('ORCA'),
];

const usual = usualContracts(program);

const optimize = programOperation({
  ...behaviour('optimize'),
  readSteps: readOrcaSteps,
  contract: {
    ...usual.optimize,
    description: 'Relaxes each conformer with DFT or another method of ORCA.',
    settings: optimizeSettings,
    artifacts: [
      ...artifacts,
      { name: 'job.xyz', role: 'output', description: 'The last geometry.' },
      { name: 'job_trj.xyz', role: 'output', description: 'The geometry of every step.' },
    ],
    recipeVersion: 1,
  },
});

const singlePoint = programOperation({
  ...behaviour('single_point'),
  contract: {
    ...usual.singlePoint,
    settings: singlePointSettings,
    artifacts,
    recipeVersion: 1,
  },
});

const frequencies = programOperation({
  ...behaviour('frequencies'),
  contract: {
    ...usual.frequencies,
    description: 'Vibrations and free energies. Use the level of theory of the optimisation before it.',
    settings: frequencySettings,
    artifacts: [...artifacts, { name: 'job.hess', role: 'output', description: 'The Hessian.' }],
    recipeVersion: 1,
  },
});

const nmr = programOperation({
  ...behaviour('nmr'),
  contract: {
    backend: 'orca',
    operation: 'nmr',
    title: 'ORCA NMR',
    description:
      'Isotropic shieldings, and couplings on request. The weights of the conformers stay as they were.',
    ...usualShape.nmr_calculation,
    settings: nmrSettings,
    artifacts,
    recipeVersion: 1,
  },
});

export const orca: Backend = {
  name: 'orca',
  title: 'ORCA',
  program,
  // Two cores, so that the test also shows whether MPI works.
  selfTest: {
    operation: 'single_point',
    settings: { method: 'B3LYP', basis: 'def2-SVP', cores: 2, memory_per_core_mb: 500 },
    energyHartree: { min: -76.33, max: -76.31 },
  },
  operations: [optimize, singlePoint, frequencies, nmr],
};

import { checkSettings } from './check-settings.ts';
import type { Problem } from './problem.ts';
import type { SettingSpecs, SettingsOf } from './setting.ts';

const optionalText = (label: string, help: string, nullMeans: string) =>
  ({
    type: 'text',
    default: null,
    nullMeans,
    label,
    help,
    category: 'resources',
    affectsResult: false,
  }) as const;

const optionalCount = (label: string, help: string, nullMeans: string) =>
  ({ ...optionalText(label, help, nullMeans), type: 'integer', min: 1 }) as const;

const programPath = (title: string) =>
  optionalText(`Path of ${title}`, 'The program, or the folder that holds it.', 'an automatic search');

/** The same keys serve this machine and each cluster. */
export const programSpecs = {
  xtb_path: programPath('xtb'),
  orca_path: programPath('ORCA'),
  psi4_path: programPath('Psi4'),
  python_path: programPath('Python with RDKit'),
  mpi_folder: optionalText(
    'MPI folder',
    'The MPI that ORCA was built for: the folder that holds its bin and lib.',
    'the MPI on the PATH',
  ),
} as const satisfies SettingSpecs;

export const machineSpecs = {
  cores: optionalCount('Cores', 'Shared by all the jobs of a run.', 'all available'),
  memory_mb: {
    ...optionalCount('Memory', 'Shared by all the jobs of a run.', '75 % of the memory'),
    min: 100,
    unit: 'MB',
  },
} as const satisfies SettingSpecs;

export const clusterSpecs = {
  name: {
    type: 'text',
    label: 'Name',
    help: 'What you choose for a run, or give to --cluster.',
    category: 'resources',
    affectsResult: false,
  },
  host: optionalText('Host', 'What you type after ssh: an alias or user@host.', 'sbatch on this machine'),
  folder: {
    type: 'text',
    default: '~/molsemble-jobs',
    label: 'Working folder',
    help: 'For jobs in flight. The login and compute nodes must share it.',
    category: 'resources',
    affectsResult: false,
  },
  partition: optionalText('Partition', 'One, or several with commas between them.', 'the default partition'),
  account: optionalText('Account', 'The account to charge.', 'your default account'),
  qos: optionalText('QOS', 'The quality of service to ask for.', 'your default QOS'),
  time_limit_minutes: {
    ...optionalCount(
      'Time limit',
      'The longest allocation to ask for.',
      "the partition's limit, at most 24 h",
    ),
    unit: 'min',
  },
  cores: optionalCount('Cores per job', 'The most that one job may ask for.', 'the largest node'),
  memory_mb: {
    ...optionalCount('Memory per job', 'The most that one job may ask for.', 'the largest node'),
    min: 100,
    unit: 'MB',
  },
  max_queued_jobs: {
    type: 'integer',
    default: 100,
    min: 1,
    max: 10_000,
    label: 'Most queued jobs',
    help: 'Pending and running Slurm jobs of one run, counting each task of an array.',
    category: 'resources',
    affectsResult: false,
  },
  scratch: optionalText('Node scratch', 'A fast folder on the node, such as $TMPDIR.', 'the working folder'),
  setup: {
    ...optionalText(
      'Set-up lines',
      'Bash lines, such as "module load orca". They run on the login node and in each allocation.',
      'none',
    ),
    multiline: true,
  },
  ...programSpecs,
} as const satisfies SettingSpecs;

export const userSettingSpecs = {
  ...machineSpecs,
  ...programSpecs,
  clusters: {
    type: 'list',
    default: [],
    item: clusterSpecs,
    label: 'Clusters',
    help: 'Slurm clusters that runs may send their jobs to.',
    category: 'resources',
    affectsResult: false,
  },
} as const satisfies SettingSpecs;

export type UserSettings = SettingsOf<typeof userSettingSpecs>;
export type ClusterSettings = SettingsOf<typeof clusterSpecs>;
export type ProgramSettings = SettingsOf<typeof programSpecs>;

export const pathKey = (program: { name: string }): string => `${program.name}_path`;

/** The environment variable that takes the place of `pathKey` on this machine. */
export const pathVariable = (program: { name: string }): string => `MOLSEMBLE_${program.name.toUpperCase()}`;

/** Needs no settings: the `sbatch` on the PATH and the default partition. */
const defaultClusterName = 'slurm';

export const clusterNames = (settings: UserSettings): string[] => [
  ...new Set([...settings.clusters.map(({ name }) => name), defaultClusterName]),
];

export function findCluster(settings: UserSettings, name: string): ClusterSettings | undefined {
  const written = settings.clusters.find((cluster) => cluster.name === name);
  return written ?? (name === defaultClusterName ? checkSettings(clusterSpecs, { name }).values : undefined);
}

export function checkUserSettings(given: unknown): { values: UserSettings; problems: Problem[] } {
  const { values, problems } = checkSettings(userSettingSpecs, given);
  if (problems.length > 0) return { values, problems };
  values.clusters.forEach(({ name, host }, index) => {
    const report = (key: string, message: string, remedy: string) =>
      problems.push({ severity: 'error', path: ['clusters', index, key], message, remedy });
    if (values.clusters.findIndex((other) => other.name === name) < index) {
      report('name', `Two clusters are named "${name}".`, 'Rename one.');
    }
    if (host !== null && !/^[\w[][\w.@:%+/[\]-]*$/.test(host)) {
      report(
        'host',
        `"${host}" is not a host.`,
        'Give an alias or user@host; ports, keys and jump hosts belong in your ssh config.',
      );
    }
  });
  return { values, problems };
}

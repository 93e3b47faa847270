import { UserError } from '../../../shared/model/problem.ts';
import type { LoginNode } from './login-node.ts';

/** What the user's settings and the cluster's configuration allow. */
export interface Site {
  cores: number;
  memoryMb: number;
  minutes: number;
  /** Below 2 where job arrays are switched off. */
  maxArrayTasks: number;
  /** A site that never states its nodes' memory refuses every request for some. */
  knowsMemory: boolean;
}

const usualMinutes = 24 * 60;

export async function readSite(login: LoginNode): Promise<Site> {
  const { settings } = login;
  const missing = await login.lines(
    'for name in sbatch squeue scancel sinfo tar gzip; do type -P $name >/dev/null || echo $name; done',
    'Commands could not be looked for',
  );
  if (missing.length > 0) {
    throw new UserError(
      `The cluster "${settings.name}" has no ${missing[0]} on the PATH of ${settings.host ?? 'this machine'}.`,
      'Give its login node as the host in the settings, or add the set-up line that loads Slurm.',
    );
  }
  const failure = 'Slurm could not be asked';
  const nodes = await login.lines(`sinfo --noheader --all --exact --format='%P|%c|%m|%l'`, failure);
  // Some sites keep scontrol from their users. Slurm's default then stands.
  const config = await login.text(
    `scontrol show config | grep -iE 'MaxArraySize|max_array_tasks'; :`,
    failure,
  );
  return describeSite(settings, nodes, config);
}

export function describeSite(
  settings: Pick<LoginNode['settings'], 'partition' | 'cores' | 'memory_mb' | 'time_limit_minutes'>,
  sinfoLines: string[],
  config: string,
): Site {
  const all = sinfoLines.map((line) => line.split('|')).filter((fields) => fields.length === 4);
  const wanted = settings.partition?.split(',');
  const chosen = all.filter(([name]) =>
    wanted ? wanted.includes(name.replace(/\*$/, '')) : name.endsWith('*'),
  );
  // For an unknown partition, the refusal of sbatch says it best.
  const nodes = (chosen.length > 0 ? chosen : all).map(([, cores, memoryMb, time]) => ({
    cores: parseInt(cores) || 1,
    memoryMb: parseInt(memoryMb) || 0,
    minutes: minutesOf(time),
  }));
  const largest = nodes.toSorted((a, b) => b.cores - a.cores || b.memoryMb - a.memoryMb).at(0);
  const nodeMemoryMb = largest && largest.memoryMb >= 100 ? largest.memoryMb : undefined;
  const limit = (pattern: RegExp, usual: number) => Number(pattern.exec(config)?.[1] ?? usual);
  const cores = settings.cores ?? largest?.cores ?? 1;
  return {
    cores,
    memoryMb: settings.memory_mb ?? nodeMemoryMb ?? 4000 * cores,
    minutes: settings.time_limit_minutes ?? Math.min(usualMinutes, ...nodes.map(({ minutes }) => minutes)),
    maxArrayTasks: Math.min(
      limit(/MaxArraySize\s*=\s*(\d+)/, 1001),
      limit(/max_array_tasks=(\d+)/, Infinity),
    ),
    knowsMemory: nodeMemoryMb !== undefined,
  };
}

/** sinfo writes [[days-]hours:]minutes:seconds, or "infinite". */
function minutesOf(time: string): number {
  const match = /^(?:(?:(\d+)-)?(\d+):)?(\d+):\d+$/.exec(time.trim());
  if (!match) return Infinity;
  const [, days = 0, hours = 0, minutes] = match;
  return Math.max(1, (Number(days) * 24 + Number(hours)) * 60 + Number(minutes));
}

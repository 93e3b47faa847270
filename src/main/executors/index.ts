import { UserError } from '../../shared/model/problem.ts';
import { suggestName } from '../../shared/model/spelling.ts';
import { clusterNames, findCluster, type UserSettings } from '../../shared/model/user-settings.ts';
import { userSettingsFile } from '../platform/user-settings.ts';
import type { Executor } from './executor.ts';
import { createLocalExecutor } from './local/local-executor.ts';

export interface ExecutorOptions {
  settings: UserSettings;
  /** The name of a cluster; without one, programs run on this machine. */
  cluster?: string;
  runId: string;
  machine: { cores: number; memoryMb: number };
}

/** With a cluster it connects at once, so that a wrong set-up is refused before any work begins. */
export async function createExecutor({
  settings,
  cluster,
  runId,
  machine,
}: ExecutorOptions): Promise<Executor> {
  if (cluster === undefined) return createLocalExecutor(settings, runId, machine);
  const clusterSettings = findCluster(settings, cluster);
  if (!clusterSettings) {
    throw new UserError(
      `There is no cluster named "${cluster}" in ${userSettingsFile()}.`,
      suggestName(cluster, clusterNames(settings)),
    );
  }
  const { createSlurmExecutor } = await import('./slurm/slurm-executor.ts');
  return createSlurmExecutor(clusterSettings, runId);
}

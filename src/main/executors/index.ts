import type { UserSettings } from '../../shared/model/user-settings.ts';
import type { Executor } from './executor.ts';
import { createLocalExecutor } from './local/local-executor.ts';

export interface ExecutorOptions {
  settings: UserSettings;
  /** The name of a cluster; without one, programs run on this machine. */
  cluster?: string;
  runId: string;
  machine: { cores: number; memoryMb: number };
}

export async function createExecutor({ settings, runId, machine }: ExecutorOptions): Promise<Executor> {
  return createLocalExecutor(settings, runId, machine);
}

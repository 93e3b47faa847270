import type { Problem } from '../../shared/model/problem.ts';
import type { Plan } from '../../shared/model/workflow.ts';
import { locatePrograms } from '../campaign/installations.ts';
import { createExecutor } from '../executors/index.ts';
import { machineResources, readUserSettings } from '../platform/user-settings.ts';

/** What would stop the plan on this machine. Only warnings, since it may be meant for a cluster. */
export async function checkPrograms(plan: Plan): Promise<Problem[]> {
  const settings = readUserSettings();
  const executor = await createExecutor({ settings, runId: 'check', machine: machineResources(settings) });
  try {
    const { problems } = await locatePrograms(plan, 0, executor);
    return problems.map((problem) => ({ ...problem, severity: 'warning' }));
  } finally {
    await executor.close();
  }
}

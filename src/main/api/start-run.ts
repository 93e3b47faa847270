import { isError, UserError } from '../../shared/model/problem.ts';
import type { SystemsTable } from '../../shared/model/system.ts';
import type { Plan } from '../../shared/model/workflow.ts';
import type { Campaign } from '../campaign/campaign.ts';
import { type RunOptions, startCampaign } from '../campaign/start.ts';
import { openRun } from '../store/open.ts';
import { readRun } from '../store/run.ts';
import { checkAgainstSystems, checkWorkflow } from './check-workflow.ts';

function soundPlan(text: string, file: string): Plan {
  const { plan, problems } = checkWorkflow(text, file);
  if (!plan || problems.some(isError)) throw new UserError(problems);
  return plan;
}

/** Rows marked `invalid` are recorded as failed. On an existing run, only what is new or unfinished runs. */
export async function startRun(
  request: RunOptions & { workflowText: string; workflowFile: string; table: SystemsTable },
): Promise<Campaign> {
  const { workflowText, workflowFile, table, ...options } = request;
  const plan = soundPlan(workflowText, workflowFile);
  const problems = await checkAgainstSystems({ text: workflowText, file: workflowFile, plan }, table.systems);
  if (problems.some(isError)) throw new UserError(problems);
  return startCampaign({ workflowText, plan, table }, options);
}

/** Goes on where the run's programs last ran, unless `cluster` is given. */
export async function resumeRun(options: RunOptions): Promise<Campaign> {
  const { workflowText, cluster } = storedRun(options.folder);
  // The stored plan is never run as it is: the run may be a stranger's, so its workflow is checked again.
  const plan = soundPlan(workflowText, `the workflow of ${options.folder}`);
  return startCampaign(
    { workflowText, plan },
    { ...options, cluster: options.cluster === undefined ? cluster : options.cluster },
  );
}

function storedRun(folder: string) {
  using store = openRun(folder);
  return readRun(store);
}

import { isError, UserError } from '../../shared/model/problem.ts';
import type { Definition } from '../campaign/definition.ts';
import { checkWorkflow } from './check-workflow.ts';
import { withRun } from './run-reader.ts';

interface Request {
  run: string;
  workflowText: string;
  keepSystems?: boolean;
  skipInvalid: boolean;
}

const MOST_PROBLEMS_TOLD = 100;

/** The keys of a workflow that decide which systems a table gives. */
const tableSettings = ['undefined_stereo', 'fragments'] as const;

/** A workflow with the draft's table, both checked. */
export async function draftDefinition({
  run,
  workflowText,
  keepSystems,
  skipInvalid,
}: Request): Promise<Definition> {
  const { plan, problems } = checkWorkflow(workflowText, 'workflow');
  if (!plan || problems.some(isError)) throw new UserError(problems);
  if (keepSystems) {
    const before = withRun(run, (_, record) => record.plan.settings);
    const changed = tableSettings.find((key) => before[key] !== plan.settings[key]);
    if (!changed) return { workflowText, plan };
    throw new UserError(
      `The workflow changes ${changed}, which decides how the table is read.`,
      "Open the run's table in Systems, and run it together with the workflow.",
    );
  }
  const { draftSystems } = await import('./systems-draft.ts');
  const { table, problems: ofTable } = await draftSystems(plan.settings);
  const obstacles = ofTable.filter(
    (problem) => isError(problem) && !(skipInvalid && problem.row !== undefined),
  );
  if (obstacles.length > 0) throw new UserError(obstacles.slice(0, MOST_PROBLEMS_TOLD));
  return { workflowText, plan, table };
}

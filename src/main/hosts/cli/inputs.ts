import { checkSettings } from '../../../shared/model/check-settings.ts';
import { isError, type Problem, UserError } from '../../../shared/model/problem.ts';
import type { SystemsTable } from '../../../shared/model/system.ts';
import { type Plan, workflowSettings } from '../../../shared/model/workflow.ts';
import { checkAgainstSystems, checkWorkflow } from '../../api/check-workflow.ts';
import { importSystems } from '../../import/systems.ts';
import { readTextFile } from '../../import/text.ts';
import { tableOptionsFrom } from './table-options.ts';

export type TableFlags = Parameters<typeof tableOptionsFrom>[0];

export interface Inputs {
  workflowText: string;
  /** Only when the workflow is sound. */
  plan?: Plan;
  table?: SystemsTable;
  problems: Problem[];
}

/** Reads both files whatever is wrong with the first, so that every problem is told at once. */
export async function readInputs(
  workflowFile: string,
  systemsFile: string | undefined,
  flags: TableFlags,
): Promise<Inputs> {
  const problems: Problem[] = [];
  async function collecting<Result extends { problems: Problem[] }>(read: () => Promise<Result>) {
    try {
      const result = await read();
      for (const problem of result.problems) problems.push(problem);
      return result;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      for (const problem of error.problems) problems.push(problem);
      return undefined;
    }
  }

  const file = await collecting(() => readTextFile(workflowFile));
  const workflow = file && (await collecting(async () => checkWorkflow(file.text, workflowFile)));
  const plan = problems.some(isError) ? undefined : workflow?.plan;
  const settings = { ...checkSettings(workflowSettings, {}).values, ...workflow?.plan?.settings };
  const options = { undefinedStereo: settings.undefined_stereo, fragments: settings.fragments };
  const systems =
    systemsFile === undefined
      ? undefined
      : await collecting(() => importSystems(systemsFile, { ...options, ...tableOptionsFrom(flags) }));
  const workflowText = file?.text ?? '';
  if (plan) {
    const sound = { text: workflowText, file: workflowFile, plan };
    problems.push(...(await checkAgainstSystems(sound, systems?.table.systems)));
  }
  return { workflowText, plan, table: systems?.table, problems };
}

import type { workflowContract } from '../../shared/ipc/workflow.ts';
import { measuresOf } from '../../shared/model/measure.ts';
import { isError, UserError } from '../../shared/model/problem.ts';
import type { System } from '../../shared/model/system.ts';
import type { Plan } from '../../shared/model/workflow.ts';
import { runsProgram } from '../backends/backend.ts';
import { backends, operationOf } from '../backends/registry.ts';
import { limits } from '../import/limits.ts';
import { decodeText, readBytes } from '../import/text.ts';
import { expectedJobs } from '../planner/estimate.ts';
import { findRun } from '../store/open.ts';
import { checkAgainstSystems, checkWorkflow } from './check-workflow.ts';
import { resolveTyped, saveFile } from './files.ts';
import type { Handlers } from './handlers.ts';
import { draftSystem, draftSystems } from './systems-draft.ts';

const draftName = 'workflow';

/** A large table is costly to fetch, so only a plan that can clash with it gets it. */
async function systemsToReview({ stages, settings }: Plan): Promise<System[] | undefined> {
  const canClash = stages.some((stage) => operationOf(stage).readsStructure || measuresOf(stage).length > 0);
  if (!canClash || !(await draftSystem())) return undefined;
  return (await draftSystems(settings)).table.systems;
}

export const workflowHandlers: Handlers<typeof workflowContract> = {
  'workflow.catalogue': () =>
    backends.flatMap((backend) =>
      backend.operations.map((operation) => ({
        ...operation.contract,
        backendTitle: backend.title,
        runsProgram: runsProgram(operation),
        madeUp: backend.madeUp ?? false,
      })),
    ),

  'workflow.check'({ text }) {
    const { plan, problems } = checkWorkflow(text, draftName);
    if (!plan) return { stages: [], problems };
    const jobs = expectedJobs(plan, 1);
    return {
      stages: plan.stages.map((stage, index) => ({ ...stage, maxJobsPerSystem: jobs[index] })),
      problems,
    };
  },

  async 'workflow.review'({ text }) {
    const { plan, problems } = checkWorkflow(text, draftName);
    if (!plan || problems.some(isError)) return [];
    const { checkPrograms } = await import('./check-programs.ts');
    return [
      ...(await checkAgainstSystems({ text, file: draftName, plan }, await systemsToReview(plan))),
      ...(await checkPrograms(plan)),
    ];
  },

  async 'workflow.preview'({ text, stageIndex }) {
    const { plan, problems } = checkWorkflow(text, draftName);
    if (!plan || problems.some(isError)) throw new UserError(problems.filter(isError));
    if (stageIndex >= plan.stages.length) return null;
    const { previewInput } = await import('./preview-input.ts');
    return (await previewInput(plan, stageIndex, await draftSystem())) ?? null;
  },

  async 'workflow.read'({ path }) {
    const { text, problems } = decodeText(await readBytes(path, limits.workflowBytes), path);
    return { text, problems };
  },

  'workflow.write': ({ path, text }) => saveFile(path, [text]),

  'workflow.destination'(args) {
    const path = resolveTyped(args.path);
    findRun(path)?.close();
    return path;
  },
};

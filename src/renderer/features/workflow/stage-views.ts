import type { CatalogueEntry, CheckedStage, WorkflowCheck } from '../../../shared/ipc/workflow.ts';
import type { Problem } from '../../../shared/model/problem.ts';
import { countOf } from '../../ui/format.ts';
import type { WrittenStage } from './document.ts';

/** A stage as written, which shows at once, with what the planner last said about it. */
export interface StageView extends WrittenStage {
  index: number;
  contract?: CatalogueEntry;
  checked?: CheckedStage;
  /** Each `path` starts inside the stage. */
  problems: Problem[];
}

export const stageIndexOf = ({ path }: Problem): number | undefined =>
  path?.[0] === 'stages' && typeof path[1] === 'number' ? path[1] : undefined;

export function viewStages(
  stages: WrittenStage[],
  catalogue: CatalogueEntry[],
  check: WorkflowCheck,
): StageView[] {
  return stages.map((stage, index) => {
    const isSameOperation = (other: { backend: string; operation: string }) =>
      other.backend === stage.backend && other.operation === stage.operation;
    return {
      ...stage,
      index,
      contract: catalogue.find(isSameOperation),
      checked: check.stages.find((other) => other.id === stage.id && isSameOperation(other)),
      problems: check.problems
        .filter((problem) => stageIndexOf(problem) === index)
        .map((problem) => ({ ...problem, path: problem.path?.slice(2) })),
    };
  });
}

/** Such as "up to 400 jobs". Without a table the count is for one system. */
export function describeJobs(stages: readonly CheckedStage[], systemCount: number | undefined): string {
  if (stages.some((stage) => stage.maxJobsPerSystem === null)) return 'jobs for every conformer';
  const perSystem = stages.reduce((sum, stage) => sum + stage.maxJobsPerSystem!, 0);
  const bound = stages.some((stage) => stage.scope === 'conformer') ? 'up to ' : '';
  return (
    bound + countOf(perSystem * (systemCount ?? 1), 'job') + (systemCount === undefined ? ' per system' : '')
  );
}

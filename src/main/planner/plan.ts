import { checkSettings, isMapping } from '../../shared/model/check-settings.ts';
import { isError, type Problem } from '../../shared/model/problem.ts';
import { suggestName } from '../../shared/model/spelling.ts';
import { type Plan, type Stage, workflowSettings } from '../../shared/model/workflow.ts';
import type { Backend } from '../backends/backend.ts';
import { adviseOnOrder } from './advice.ts';
import { planStage } from './stage.ts';

const MAX_STAGES = 100;

/**
 * Checks a workflow document against the contracts. The plan holds every stage whose operation is known,
 * so an editor can draw it, but may be run only when no problem is an error.
 */
export function planWorkflow(
  document: unknown,
  backends: readonly Backend[],
): { plan: Plan; problems: Problem[] } {
  const { stages: written, ...rest } = isMapping(document) ? document : { stages: undefined };
  const known = Object.keys(workflowSettings);
  const { values: settings, problems } = checkSettings(workflowSettings, rest);
  for (const problem of problems) {
    const key = String(problem.path?.[0]);
    if (!known.includes(key)) problem.remedy = suggestName(key, [...known, 'stages']);
  }

  const stages: Stage[] = [];
  if (!Array.isArray(written) || written.length === 0 || written.length > MAX_STAGES) {
    problems.push({
      severity: 'error',
      path: ['stages'],
      message: `A workflow needs "stages": a list of 1 to ${MAX_STAGES} stages.`,
      remedy: 'Start with "stages: [{ backend: builtin, operation: generate_conformers }]".',
    });
    return { plan: { settings, stages }, problems };
  }

  for (const [index, stage] of written.entries()) {
    const planned = planStage(stage, index, {
      backends,
      earlier: stages,
      policy: settings.dependency_policy,
    });
    problems.push(...planned.problems);
    if (planned.stage) stages.push(planned.stage);
  }
  if (!problems.some(isError)) problems.push(...adviseOnOrder(stages, backends));
  return { plan: { settings, stages }, problems };
}

import { isError, type Problem } from '../../shared/model/problem.ts';
import type { Plan } from '../../shared/model/workflow.ts';
import { backends } from '../backends/registry.ts';
import { readWorkflow } from '../import/workflow.ts';
import { planWorkflow } from '../planner/plan.ts';

/** The plan as far as it goes, with every problem at its line. There is no plan when the YAML is broken. */
export function checkWorkflow(text: string, file: string): { plan?: Plan; problems: Problem[] } {
  const { document, lineOf, problems: syntax } = readWorkflow(text, file);
  if (syntax.some(isError)) return { problems: syntax };
  const { plan, problems } = planWorkflow(document, backends);
  const placed = problems.map((problem) => ({ ...problem, file, line: lineOf(problem.path ?? []) }));
  return { plan, problems: [...syntax, ...placed].sort((a, b) => (a.line ?? 0) - (b.line ?? 0)) };
}

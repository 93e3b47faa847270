import { isError, type Problem } from '../../shared/model/problem.ts';
import type { System } from '../../shared/model/system.ts';
import type { Plan } from '../../shared/model/workflow.ts';
import { backends, operationOf } from '../backends/registry.ts';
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

/** For a sound plan: the slower checks, which need RDKit and the molecules. */
export async function checkAgainstSystems(
  workflow: { text: string; file: string; plan: Plan },
  systems: readonly System[] | undefined,
): Promise<Problem[]> {
  const { text, file, plan } = workflow;
  const { checkMeasures } = await import('./check-measures.ts');
  const { lineOf } = readWorkflow(text, file);
  const problems = [...(await checkMeasures(plan, systems)), ...checkStructures(plan, systems)];
  return problems.map((problem) => ({ ...problem, file, line: lineOf(problem.path ?? []) }));
}

function checkStructures({ stages }: Plan, systems: readonly System[] = []): Problem[] {
  if (!operationOf(stages[0]).readsStructure) return [];
  const valid = systems.filter(({ invalid }) => !invalid);
  const flat = valid.filter(({ structure }) => !structure?.geometries.length);
  if (flat.length === 0) return [];
  return [
    {
      severity: flat.length === valid.length ? 'error' : 'warning',
      path: ['stages', 0],
      message: `Stage "${stages[0].id}" takes the given geometries, but ${flat.length} of ${valid.length} systems have none, such as ${JSON.stringify(flat[0].systemId)}.`,
      remedy: 'Give them a 3D structure file, or use generate_conformers.',
    },
  ];
}

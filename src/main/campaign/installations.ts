import { isError, type Problem, UserError } from '../../shared/model/problem.ts';
import type { Installation } from '../../shared/model/program.ts';
import type { Plan } from '../../shared/model/workflow.ts';
import { runsProgram } from '../backends/backend.ts';
import { findBackend, operationOf } from '../backends/registry.ts';
import type { Executor } from '../executors/executor.ts';
import { optimizerFor } from './jobs.ts';

/** Finds the programs for the stages from `firstStage` on, and says what is missing or would not work. */
export async function locatePrograms(
  plan: Plan,
  firstStage: number,
  executor: Executor,
): Promise<{ installations: Map<string, Installation>; problems: Problem[] }> {
  const installations = new Map<string, Installation>();
  const sought = new Set<string>();
  const problems: Problem[] = [];
  for (const [index, stage] of plan.stages.entries()) {
    if (index < firstStage) continue;
    const optimizer = stage.kind === 'frequency_calculation' ? optimizerFor(stage, plan) : undefined;
    for (const { backend } of optimizer ? [stage, optimizer] : [stage]) {
      const { program } = findBackend(backend)!;
      if (!program || sought.has(backend)) continue;
      sought.add(backend);
      try {
        installations.set(backend, await executor.locate(program));
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        problems.push(
          ...error.problems.filter(isError).map((problem) => ({ ...problem, path: ['stages', index] })),
        );
      }
    }
    const [operation, installation] = [operationOf(stage), installations.get(stage.backend)];
    if (!installation || !runsProgram(operation)) continue;
    for (const problem of operation.checkInstallation?.(stage.settings, installation) ?? []) {
      const path = ['stages', index, 'settings', ...(problem.path ?? [])];
      problems.push({ ...problem, path, message: `Stage "${stage.id}": ${problem.message}` });
    }
  }
  return { installations, problems };
}

import type { ProductType } from './contract.ts';
import type { Plan } from './workflow.ts';

/** The product types that a stage still lacks, for a system with `settledStages` behind it. */
export function missingProducts(plan: Plan, stageIndex: number, settledStages: number): ProductType[] {
  if (stageIndex <= settledStages) return [];
  const unsettled = plan.stages.slice(settledStages, stageIndex);
  const missing = plan.stages[stageIndex].inputs
    .filter(({ producer }) => unsettled.some(({ id }) => id === producer))
    .map(({ type }) => type);
  // Even with its inputs at hand, a stage waits for the one before it, which may still drop conformers.
  return missing.length > 0 ? missing : unsettled.at(-1)!.produces;
}

import type { Plan } from '../../shared/model/workflow.ts';

/**
 * By stage, the most jobs that a table of `systemCount` rows can need. Null where no stage before it
 * caps the number of conformers.
 */
export function expectedJobs(plan: Plan, systemCount: number): (number | null)[] {
  let conformers = Infinity;
  return plan.stages.map(({ scope, settings }) => {
    const perSystem = scope === 'conformer' ? conformers : 1;
    if (typeof settings.max_conformers === 'number')
      conformers = Math.min(conformers, settings.max_conformers);
    return Number.isFinite(perSystem) ? perSystem * systemCount : null;
  });
}

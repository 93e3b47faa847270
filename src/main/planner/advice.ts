import type { Problem } from '../../shared/model/problem.ts';
import type { Stage } from '../../shared/model/workflow.ts';
import type { Backend } from '../backends/backend.ts';
import { producerOf } from './inputs.ts';

/** Warnings for workflows that run, but would not give what a chemist expects. */
export function adviseOnOrder(stages: readonly Stage[], backends: readonly Backend[]): Problem[] {
  return stages.flatMap((stage, index) => {
    const earlier = stages.slice(0, index);
    const warnings: Problem[] = [];
    const warn = (message: string, remedy: string) =>
      warnings.push({ severity: 'warning', path: ['stages', index], message, remedy });

    const isMadeUp = (other: Stage) => backends.some(({ name, madeUp }) => madeUp && name === other.backend);
    if (isMadeUp(stage) && !earlier.some(isMadeUp)) {
      warn(`The ${stage.backend} backend makes its values up.`, 'Use it for dry runs only.');
    }

    if (stage.kind === 'frequency_calculation') {
      const geometry = producerOf(stage, 'geometry', stages)!;
      if (geometry.level !== stage.level && geometry.operation !== 'load_conformers') {
        warn(
          `Stage "${stage.id}" takes frequencies at ${stage.level} on geometries from ${geometry.level || geometry.id}, which are not minima at that level.`,
          'Optimise at the same level first.',
        );
      }
      const energy = earlier.findLast(({ produces }) => produces.includes('energy'));
      if (energy?.kind === 'single_point_calculation' && energy.level !== stage.level) {
        warn(
          `The energy of stage "${stage.id}" replaces that of the single point "${energy.id}" in the tables and the weights.`,
          'For a composite free energy, put the single point after the frequencies.',
        );
      }
    }
    return warnings;
  });
}

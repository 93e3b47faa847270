import { usualShape } from '../../../shared/model/contract.ts';
import type { Program } from '../../../shared/model/program.ts';

/** The operations that every engine has. */
export type Task = 'optimize' | 'single_point' | 'frequencies';

/** What their contracts have in common, to spread into each. */
export function usualContracts({ name: backend, title }: Pick<Program, 'name' | 'title'>) {
  const named = (operation: Task, words: string) => ({ backend, operation, title: `${title} ${words}` });
  return {
    optimize: { ...named('optimize', 'optimisation'), ...usualShape.geometry_optimization },
    singlePoint: {
      ...named('single_point', 'single point'),
      ...usualShape.single_point_calculation,
      description:
        'Energy, orbital energies, dipole, charges and bond orders of each conformer as it stands.',
    },
    frequencies: { ...named('frequencies', 'frequencies'), ...usualShape.frequency_calculation },
  };
}

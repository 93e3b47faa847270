import type { Remedy, RepairLadders } from '../backend.ts';
import { adjusting, moreMemory } from '../common/remedies.ts';

const withCores = (
  id: string,
  description: string,
  choose: (cores: number, pairs: number) => number,
): Remedy => ({
  id,
  description,
  fromLastGeometry: true,
  apply(tuning, failure) {
    const { cores, memoryMb } = tuning.resources;
    const fewer = Math.max(1, choose(cores, failure.details?.electronPairs ?? Infinity));
    if (fewer >= cores) return undefined;
    const resources = { ...tuning.resources, cores: fewer, memoryMb: Math.floor((memoryMb / cores) * fewer) };
    return { ...tuning, resources };
  },
});

const moreCycles = adjusting(
  'continue_optimization',
  'Continued from the last geometry, with twice the cycles.',
  {
    moreCycles: true,
  },
);

/** No remedy touches the method, the basis, the grid or a convergence threshold. */
export const orcaRepairs: RepairLadders = {
  scf_not_converged: [
    adjusting('more_scf_iterations', 'Allowed 500 SCF iterations.', { scfIterations: 500 }),
    adjusting('damp_scf', 'Damped the SCF (SlowConv).', { damping: 'mild' }),
    adjusting('damp_scf_strongly', 'Damped the SCF strongly (VerySlowConv), with 1000 iterations.', {
      damping: 'strong',
      scfIterations: 1000,
    }),
  ],
  opt_not_converged: [
    moreCycles,
    moreCycles,
    adjusting('cartesian_optimization', 'Continued in Cartesian coordinates (COpt), unless constrained.', {
      cartesian: true,
    }),
  ],
  memory: [moreMemory, moreMemory, moreMemory],
  mpi: [
    withCores('fewer_cores', 'Ran on half the cores, or one for each electron pair.', (cores, pairs) =>
      Math.min(Math.floor(cores / 2), pairs),
    ),
    withCores('one_core', 'Ran on one core, without MPI.', () => 1),
  ],
};

import type { Settings } from '../../../shared/model/setting.ts';
import type { Remedy } from '../backend.ts';

/** Sets some of the backend's switches, and keeps the progress of an optimisation. */
export const adjusting = (id: string, description: string, adjustments: Settings): Remedy => ({
  id,
  description,
  fromLastGeometry: true,
  apply: (tuning) => ({ ...tuning, adjustments: { ...tuning.adjustments, ...adjustments } }),
});

export const continueOptimization: Remedy = {
  id: 'continue_optimization',
  description: 'Continued from the last geometry.',
  fromLastGeometry: true,
};

const MEMORY_MARGIN = 1.25;

/**
 * Doubles the memory of each core, or raises it past what the program asked for. Where the machine has
 * too little for all of the job's cores, the job gives some up.
 */
export const moreMemory: Remedy = {
  id: 'more_memory',
  description: 'Gave each core more memory, with fewer cores if need be.',
  fromLastGeometry: true,
  apply(tuning, failure, available) {
    const { cores, memoryMb } = tuning.resources;
    const { neededMbPerCore = 0, lackingMbPerCore = 0 } = failure.details ?? {};
    const neededMb = Math.max(neededMbPerCore, memoryMb / cores + lackingMbPerCore);
    const wantedMb = Math.ceil(Math.max((2 * memoryMb) / cores, MEMORY_MARGIN * neededMb));
    const perCoreMb = Math.min(wantedMb, available.memoryMb);
    if (perCoreMb <= memoryMb / cores || perCoreMb < neededMb) return undefined;
    const fitting = Math.min(cores, Math.floor(available.memoryMb / perCoreMb));
    return { ...tuning, resources: { ...tuning.resources, cores: fitting, memoryMb: fitting * perCoreMb } };
  },
};

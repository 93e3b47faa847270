import * as z from 'zod';
import type { Resources } from '../../shared/model/job.ts';
import type { Coordinates } from '../../shared/model/molecule.ts';
import type { Settings } from '../../shared/model/setting.ts';
import { type JobFailure, type Remedy, type RepairLadders, runsProgram } from '../backends/backend.ts';
import { operationOf } from '../backends/registry.ts';
import type { Call } from './fingerprint.ts';
import type { Job } from './jobs.ts';

/** What a job's next attempt does. Stored with the job, so a restart goes on where the repairs stood. */
export interface Step {
  /** Run the job's optimiser instead of its own operation. */
  reoptimize: boolean;
  /** Where to start, when not from the job's own geometry. */
  coordinates?: Coordinates;
  adjustments: Settings;
  /** Set once a remedy has changed them. */
  resources?: Resources;
  /** By failure reason, how far its ladder has been climbed. */
  climbed: Record<string, number>;
  repair?: { id: string; description: string };
}

export const firstStep: Step = { reoptimize: false, adjustments: {}, climbed: {} };

export const resourcesSchema = z.object({
  cores: z.int().positive(),
  memoryMb: z.number().positive(),
  timeLimitMinutes: z.number().positive().nullable(),
});

// A step ends up in input files, and the store may be a stranger's.
const plainValue = z.union([z.number(), z.boolean(), z.null(), z.string().regex(/^[\w.-]*$/)]);
export const stepSchema: z.ZodType<Step> = z.object({
  reoptimize: z.boolean(),
  coordinates: z.array(z.number()).optional(),
  adjustments: z.record(z.string(), z.union([plainValue, z.array(plainValue)])),
  resources: resourcesSchema.optional(),
  climbed: z.record(z.string(), z.int().nonnegative()),
  repair: z.object({ id: z.string(), description: z.string() }).optional(),
});

export function callOf(job: Job, step: Step): Call {
  const { backend, operation, settings } = (step.reoptimize && job.optimizer) || job.stage;
  return { backend, operation, settings };
}

/** What an attempt asks for, cut down to what one job may have. */
export function resourcesFor(call: Call, step: Step, limit: Resources): Resources {
  const { cores = 1, memory_per_core_mb: perCore = 200, time_limit_minutes: minutes = null } = call.settings;
  const wanted = step.resources ?? {
    cores: Number(cores),
    memoryMb: Number(cores) * Number(perCore),
    timeLimitMinutes: minutes === null ? null : Number(minutes),
  };
  const granted = Math.min(wanted.cores, limit.cores);
  return {
    cores: granted,
    memoryMb: Math.min(Math.round((wanted.memoryMb / wanted.cores) * granted), limit.memoryMb),
    timeLimitMinutes: wanted.timeLimitMinutes,
  };
}

const runAgain: Remedy = {
  id: 'restart',
  description: 'Started again in a fresh folder, from the last geometry if there was one.',
  fromLastGeometry: true,
};

const goOn: Remedy = {
  ...runAgain,
  // Under the user's own limit, an attempt with nothing to go on from would only end the same way.
  apply: (tuning, failure) =>
    failure.lastCoordinates || tuning.resources.timeLimitMinutes === null ? tuning : undefined,
};

const moreMemory: Remedy = {
  id: 'more_memory',
  description: 'Started again with up to twice the memory.',
  fromLastGeometry: true,
  apply({ resources, adjustments }, _failure, available) {
    const memoryMb = Math.min(2 * resources.memoryMb, available.memoryMb);
    return memoryMb > resources.memoryMb ? { resources: { ...resources, memoryMb }, adjustments } : undefined;
  },
};

const defaultLadders: RepairLadders = {
  truncated: [runAgain, runAgain],
  worker_crashed: [runAgain],
  time_limit: [goOn, goOn],
  out_of_memory: [moreMemory, moreMemory],
  preempted: Array<Remedy>(10).fill(runAgain),
  node_failure: Array<Remedy>(5).fill(runAgain),
};

/** The next rung of the failure's ladder, or undefined when the failure is final. */
export function stepAfterFailure(
  call: Call,
  step: Step,
  failure: JobFailure,
  resources: Resources,
  limit: Resources,
): Step | undefined {
  const operation = operationOf(call);
  const own = runsProgram(operation) ? operation.repairs[failure.reason] : undefined;
  const ladder = own ?? defaultLadders[failure.reason] ?? [];
  const current = { resources, adjustments: step.adjustments };
  for (let rung = step.climbed[failure.reason] ?? 0; rung < ladder.length; rung++) {
    const { id, description, fromLastGeometry, apply } = ladder[rung];
    const tuning = apply ? apply(current, failure, limit) : current;
    if (!tuning) continue;
    return {
      ...(fromLastGeometry ? fromLast(call, step, failure.lastCoordinates) : step),
      adjustments: tuning.adjustments,
      resources: tuning.resources === resources ? step.resources : tuning.resources,
      climbed: { ...step.climbed, [failure.reason]: rung + 1 },
      repair: { id, description },
    };
  }
  return undefined;
}

/** An interruption climbs no ladder. */
export function stepAfterInterruption(call: Call, step: Step, seconds: number, last?: Coordinates): Step {
  const operation = operationOf(call);
  if (!runsProgram(operation) || seconds < (operation.continueAfterSeconds ?? 0)) return step;
  const next = fromLast(call, step, last);
  const repair = {
    id: 'continue',
    description: 'Went on from the last geometry of the interrupted attempt.',
  };
  return next === step ? step : { ...next, repair };
}

function fromLast(call: Call, step: Step, coordinates?: Coordinates): Step {
  const isOptimization = operationOf(call).contract.kind === 'geometry_optimization';
  return isOptimization && coordinates?.every(Number.isFinite) ? { ...step, coordinates } : step;
}

const MAX_DISPLACEMENTS = 3;

/** How far the next displacement from a saddle point goes: further each time. */
export const displacementA = (step: Step): number => 0.3 + 0.2 * (step.climbed.imaginary_frequency ?? 0);

export function stepAfterSaddle(job: Job, step: Step, displaced: Coordinates): Step | undefined {
  const tries = step.climbed.imaginary_frequency ?? 0;
  if (!job.optimizer || tries >= MAX_DISPLACEMENTS) return undefined;
  return {
    reoptimize: true,
    coordinates: displaced,
    adjustments: {},
    climbed: { imaginary_frequency: tries + 1 },
    repair: {
      id: 'displace_imaginary_mode',
      description: 'Displaced along the imaginary mode and optimised again.',
    },
  };
}

export const stepAfterReoptimization = (step: Step, coordinates: Coordinates): Step => ({
  reoptimize: false,
  coordinates,
  adjustments: {},
  climbed: { imaginary_frequency: step.climbed.imaginary_frequency },
  repair: { id: 'recheck_frequencies', description: 'Took the frequencies again at the new geometry.' },
});

import type { Launch } from '../executor.ts';

/** Jobs that need the same allocation. The name says it all, so a later runner needs nothing else. */
export interface Lane {
  name: string;
  cores: number;
  memoryMb: number;
  minutes: number;
  /** For how long an allocation begins further jobs. */
  shareMinutes: number;
  /** MPI counts tasks, not cores. */
  usesMpi: boolean;
}

/** What an allocation asks for beyond the time limit of one job, so that short jobs can share it. */
const spareMinutes = 30;
/** An allocation is worth its wait in the queue, and its cost to the scheduler, from this much work. */
const worthwhileSeconds = 60;

export function laneNameFor(
  { program, resources }: Pick<Launch, 'program' | 'resources'>,
  maxMinutes: number,
): string {
  const jobMinutes = Math.ceil(resources.timeLimitMinutes ?? maxMinutes);
  const minutes = Math.min(maxMinutes, jobMinutes + spareMinutes);
  // Every job gets its own limit, or else nine tenths of the longest allocation.
  const shareMinutes = minutes - Math.min(jobMinutes + 2, Math.ceil(0.9 * maxMinutes));
  const size = `${resources.cores}c-${Math.ceil(resources.memoryMb)}mb-${minutes}min-${shareMinutes}shared`;
  return `${program.name}-${size}${program.usesMpi ? '-mpi' : ''}`;
}

export function parseLane(name: string): Lane | undefined {
  const match = /^\w+-(\d+)c-(\d+)mb-(\d+)min-(\d+)shared(-mpi)?$/.exec(name);
  if (!match) return undefined;
  const [cores, memoryMb, minutes, shareMinutes] = match.slice(1, 5).map(Number);
  return { name, cores, memoryMb, minutes, shareMinutes, usesMpi: match[5] !== undefined };
}

export interface Demand {
  waitingJobs: number;
  pendingAllocations: number;
  /** For each running allocation, how long its present job has run. */
  busySeconds: number[];
  /** Of recent jobs; undefined before the first has ended. */
  meanSeconds?: number;
}

/** How many more allocations a lane can keep busy: one for each long job, few for many short ones. */
export function allocationsWanted(lane: Lane, demand: Demand): number {
  const { waitingJobs, pendingAllocations, busySeconds } = demand;
  const firstGuess = lane.cores > 1 ? worthwhileSeconds : 10;
  const medianAge = busySeconds.toSorted((a, b) => a - b)[busySeconds.length >> 1] ?? 0;
  const jobSeconds = Math.max(demand.meanSeconds ?? firstGuess, medianAge, 0.1);
  const needed = Math.ceil(waitingJobs * Math.min(1, jobSeconds / worthwhileSeconds));
  const soonFree = jobSeconds < worthwhileSeconds ? busySeconds.filter((age) => age < worthwhileSeconds) : [];
  return Math.max(0, needed - pendingAllocations - soonFree.length);
}

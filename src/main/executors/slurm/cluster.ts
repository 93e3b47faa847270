import type { Ending, Launch, PastLaunch } from '../executor.ts';
import type { Lane } from './lane.ts';

/** A Slurm job, or one task of an array, that belongs to this run. */
export interface Allocation {
  id: string;
  lane: string;
  /** In Slurm's long spelling, such as PENDING. */
  state: string;
  reason: string;
}

export type Ticket = { place: 'waiting'; lane: string } | { place: 'taken' | 'ended'; allocation: string };

/** What came back of a job. */
export interface Delivery {
  node?: string;
  seconds: number;
  /** Absent until the allocation has reported on the job and all the files of its report have arrived. */
  report?: Pick<Ending, 'cause' | 'exitCode'>;
}

/** The steps that the courier takes. Each is one request, for any number of jobs, and safe to repeat. */
export interface Cluster {
  /** By job id. */
  tickets(): Promise<Map<string, Ticket>>;
  send(jobs: { id: string; lane: string; launch: Launch }[]): Promise<void>;
  /** Gives the ids of those that have not begun, and now never will. */
  withdraw(ids: string[]): Promise<Set<string>>;
  fetch(jobs: { id: string; launch: PastLaunch }[]): Promise<Map<string, Delivery>>;
  remove(ids: string[]): Promise<void>;
  /** The end of an allocation's log; without an id, of the latest. */
  log(allocation?: string): Promise<string>;

  /** Calls squeue. */
  allocations(): Promise<Allocation[]>;
  /** Calls sbatch. Not safe to repeat before another look at the queue. */
  submit(lane: Lane, count: number, lingerSeconds: number): Promise<void>;
  /** Calls scancel, for these allocations or else for all of the run. */
  cancel(allocations?: string[]): Promise<void>;
}

/** The states of squeue(1) that a job never leaves. Any other, also one that is new to us, is alive. */
const causeByFinalState: Readonly<Record<string, Ending['cause']>> = {
  BOOT_FAIL: 'node_failure',
  CANCELLED: 'killed',
  COMPLETED: 'killed',
  DEADLINE: 'time_limit',
  FAILED: 'killed',
  NODE_FAIL: 'node_failure',
  OUT_OF_MEMORY: 'out_of_memory',
  PREEMPTED: 'preempted',
  TIMEOUT: 'time_limit',
};

/** What Slurm writes into an allocation's log, which outlasts its few minutes in squeue. */
const causeByLog: readonly [RegExp, Ending['cause']][] = [
  [/DUE TO TIME LIMIT/, 'time_limit'],
  [/DUE TO PREEMPTION/, 'preempted'],
  [/DUE TO NODE FAILURE/, 'node_failure'],
  [/oom[-_]kill event|exceeded (job |virtual )?memory limit/i, 'out_of_memory'],
];

export const isAlive = (allocation?: Allocation): boolean =>
  allocation !== undefined && !Object.hasOwn(causeByFinalState, allocation.state);

/** Why a job ended with its allocation. */
export function causeOfLoss(state: string | undefined, log: string): Ending['cause'] {
  const byState = causeByFinalState[state ?? ''] ?? 'killed';
  return byState === 'killed' ? (causeByLog.find(([words]) => words.test(log))?.[1] ?? byState) : byState;
}

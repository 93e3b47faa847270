import type { Resources } from '../../shared/model/job.ts';
import type { Installation } from '../../shared/model/program.ts';
import type { Plan } from '../../shared/model/workflow.ts';
import type { Executor } from '../executors/executor.ts';
import type { Store } from '../store/store.ts';
import type { Pool } from './pool.ts';
import type { Workers } from './workers.ts';

/** What the parts of one runner share, from its start to its end. */
export interface Runner {
  store: Store;
  plan: Plan;
  workers: Workers;
  machine: Resources;
  /** This machine's cores and memory. */
  machinePool: Pool;
  /** The places in a cluster's queue; absent when programs run here. */
  queuePool?: Pool;
  cluster: string | null;
  executor: Executor;
  /** For attempts that an earlier runner started elsewhere. */
  executorFor(cluster: string | null): Promise<Executor>;
  /** By backend name. */
  installations: ReadonlyMap<string, Installation>;
  /** Another run to take finished jobs from. */
  donor?: Store;
  /** Start nothing more. */
  halted: AbortSignal;
  /** End what runs, too. */
  stopped: AbortSignal;
  /** Halts for a fault that is no job's own, to be reported when the runner ends. */
  halt(fault: unknown): void;
}

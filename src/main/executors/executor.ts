import type { Resources } from '../../shared/model/job.ts';
import type { Installation, Program } from '../../shared/model/program.ts';

/** One start of a program. Its output streams go to `job.out` and `job.err` in `folder`. */
export interface Launch {
  /** Names the attempt within its run. Letters, digits and hyphens. */
  key: string;
  /** Absolute, local, and holding the input files. Names that start with a dot are the executor's own. */
  folder: string;
  program: Pick<Program, 'name' | 'usesMpi'>;
  installation: Pick<Installation, 'path'>;
  args: string[];
  env: Record<string, string>;
  resources: Resources;
  /** The program is stopped when its output streams pass this size. */
  outputLimitMb: number;
  /** The files to bring back into `folder` when the program runs elsewhere. */
  keep: string[];
}

/** What a later runner knows of a launch. */
export type PastLaunch = Pick<Launch, 'key' | 'folder' | 'resources' | 'outputLimitMb' | 'keep'>;

export interface Ending {
  cause:
    | 'exited'
    /** By a signal or a restart of the machine, not by us. */
    | 'killed'
    /** By the caller's signal. */
    | 'stopped'
    | 'time_limit'
    | 'output_limit'
    | 'out_of_memory'
    | 'preempted'
    | 'node_failure';
  /** Null unless it exited. */
  exitCode: number | null;
  seconds: number;
  /** For a job on a cluster. */
  node?: string;
  slurmJobId?: string;
}

export interface Watch {
  /** Ends the program and all its children; `run` then resolves as `stopped`. */
  signal: AbortSignal;
  /** Where the job stands in a queue, such as "pending: Priority". Empty once it runs. */
  onQueueState(state: string): void;
}

/** Where programs run. It knows no chemistry and touches no store. */
export interface Executor {
  /** The most that one job may ask for. */
  readonly jobLimit: Resources;
  /** How many launches it takes at once; undefined when they share this machine's cores and memory. */
  readonly queueLimit?: number;
  /** Throws a `UserError` that says how to get the program. */
  locate(program: Program): Promise<Installation>;
  /**
   * Called once for a launch, on a fresh folder. When it resolves, the kept files are in `folder`. It
   * rejects, with a `UserError`, only for a fault of the executor itself; the run then pauses, and the
   * next runner adopts the launch.
   */
  run(launch: Launch, watch: Watch): Promise<Ending>;
  /**
   * Follows a launch of an earlier runner to its end, as `run` does, but never starts a program: the folder
   * may be a stranger's. Undefined when the launch never began and now never can.
   */
  adopt(launch: PastLaunch, watch: Watch): Promise<Ending | undefined>;
  /** The attempt is recorded for good, so any copy of it elsewhere may go. */
  release(launch: PastLaunch): void;
  /**
   * Lets go of connections and timers. Programs that still run are left for the next runner, and their
   * promises never settle.
   */
  close(): Promise<void>;
}

import type { ProductType } from './contract.ts';
import type { AttemptStatus, Failure, FrontierState, JobStatus, SystemStatus } from './job.ts';
import type { Product, Validation } from './product.ts';
import type { Settings } from './setting.ts';
import type { System } from './system.ts';
import type { Plan } from './workflow.ts';

export interface RunRecord {
  runId: string;
  createdAt: string;
  workflowText: string;
  plan: Plan;
  userColumns: string[];
  /** Where the programs last ran; null for this machine. */
  cluster: string | null;
}

/** The runner that holds a run. */
export interface Holder {
  pid: number;
  host: string;
  via: 'command line' | 'app';
  since: string;
}

export interface SystemRecord extends Omit<System, 'structure'> {
  /** The store's own handle. */
  key: number;
  /** Its place in the input table, from 0. */
  position: number;
  status: SystemStatus;
  /** How many stages are behind it. It stands at, or failed in, the stage of this index. */
  settledStages: number;
  failure?: Failure;
}

export interface JobRecord {
  key: number;
  jobId: string;
  systemId: string;
  stageId: string;
  /** Null for a job on the whole system. */
  conformerId: string | null;
  fingerprint: string;
  status: JobStatus;
  /** Its table row or stage has changed since: on record, but out of the tables. */
  superseded: boolean;
  /** The ids of the jobs whose products it took. */
  parents: string[];
  failure?: Failure;
}

export interface ArtifactRecord {
  /** Relative to the run, with forward slashes. */
  path: string;
  role: 'input' | 'log' | 'output';
  bytes: number;
  sha256: string;
}

export interface AttemptRecord {
  /** From 1. */
  attempt: number;
  status: AttemptStatus;
  /** Usually the stage's. The repair of a saddle point runs an optimisation inside a frequency job. */
  backend: string;
  operation: string;
  settings: Settings;
  programVersion: string;
  /** The remedy that led to this attempt. */
  repair?: { id: string; description: string };
  startedAt: string;
  seconds: number | null;
  failure?: Failure;
  note: string | null;
  /** For `reused`: the job that did the work, and the id of its run when that is another. */
  reusedFrom?: { jobId: string; runId?: string };
  /** Its folder, relative to the run. Null for an embedded or reused one. */
  folder: string | null;
  cluster: string | null;
  queueState: string | null;
  node: string | null;
  slurmJobId: string | null;
  artifacts: ArtifactRecord[];
}

export interface ValidationRecord extends Validation {
  jobId: string;
  stageId: string;
  conformerId: string | null;
}

export interface ProductRecord {
  jobId: string;
  stageId: string;
  /** Null for a selection. */
  conformerId: string | null;
  product: Product;
}

export interface ConformerRecord {
  conformerId: string;
  dropped?: {
    stageId: string;
    reason: string;
    message: string;
    /** A failed job, a check that rejected it, or the ordinary thinning of duplicates and selections. */
    by: 'failure' | 'check' | 'selection';
  };
}

/** All that the current jobs have found for one system. */
export interface SystemHistory {
  /** In the order of their ids. */
  conformers: ConformerRecord[];
  products: ProductRecord[];
}

/** The names of the properties that a stage made. */
export interface PropertyNames {
  values: string[];
  atomValues: string[];
  pairValues: string[];
}

/** One system and stage pair of the frontier. */
export interface FrontierCell {
  state: FrontierState;
  /** For `blocked`. */
  missing: ProductType[];
  jobs: Record<JobStatus, number>;
  /** For `done`: how many are left after the stage. */
  conformers?: number;
  /** Such as "pending: Priority", for jobs on a cluster. */
  queueState?: string;
}

export interface StageSummary {
  stageId: string;
  systems: Record<FrontierState, number>;
  jobs: Record<JobStatus, number>;
  /** Left after this stage, over the systems that are through it. */
  conformers: number;
  /** The summed run time of its jobs. */
  seconds: number;
}

export interface RunSummary {
  systems: Record<SystemStatus, number>;
  stages: StageSummary[];
  /** Absent when no runner is alive. */
  holder?: Holder;
  /** Why the last runner paused, until the next one starts. */
  pausedBecause?: string;
  /** Attempts by their state in a cluster's queue. */
  queue: Record<string, number>;
}

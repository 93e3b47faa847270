export interface Resources {
  cores: number;
  memoryMb: number;
  /** Null for no limit. */
  timeLimitMinutes: number | null;
}

export type FrontierState = 'blocked' | 'ready' | 'running' | 'done' | 'failed';
export type SystemStatus = 'pending' | 'done' | 'failed';
export type JobStatus = 'ready' | 'running' | 'done' | 'failed';
export type AttemptStatus = 'running' | 'done' | 'failed' | 'interrupted' | 'reused';

export interface Failure {
  /** A stable code, such as `scf_not_converged`. */
  reason: string;
  /** In plain words, with the program's own where it gave some. */
  message: string;
}

import { operationOf } from '../backends/registry.ts';
import type { PastLaunch, Watch } from '../executors/executor.ts';
import { setQueueState } from '../store/attempts.ts';
import { attemptFolder, pathInRun } from '../store/files.ts';
import type { Attempt } from './attempt.ts';
import type { Runner } from './runner.ts';
import { callOf } from './steps.ts';

// An attempt in an executor's terms.

export const OUTPUT_LIMIT_MB = 1000;

/** What an attempt on a cluster takes from the queue's pool. */
export const queuePlace = { cores: 1, memoryMb: 0 };

export const launchOf = ({ store }: Runner, { job, step, number, resources }: Attempt): PastLaunch => ({
  key: `${job.jobId}-${number}`,
  folder: pathInRun(store.folder, attemptFolder(job.jobId, number)),
  resources,
  outputLimitMb: OUTPUT_LIMIT_MB,
  keep: operationOf(callOf(job, step)).contract.artifacts.map(({ name }) => name),
});

export const watchOf = ({ store, stopped, halt }: Runner, { job, number }: Attempt): Watch => ({
  signal: stopped,
  onQueueState(state) {
    try {
      store.write(() => setQueueState(store, job.key, number, state));
    } catch (error) {
      halt(error);
    }
  },
});

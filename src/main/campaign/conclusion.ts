import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '../../shared/model/problem.ts';
import { findBackend, operationOf } from '../backends/registry.ts';
import type { Ending, Executor } from '../executors/executor.ts';
import { diskFull } from '../store/faults.ts';
import { isDiskFull } from '../store/file-system.ts';
import { attemptFolder } from '../store/files.ts';
import type { JobState } from '../store/jobs.ts';
import { type Attempt, type AttemptResult, recordEnd, taskOf, workerCrashed } from './attempt.ts';
import { removeScratch, secureArtifacts, trimFlood } from './attempt-folder.ts';
import { launchOf, OUTPUT_LIMIT_MB } from './launch.ts';
import { pack } from './packed-task.ts';
import type { Runner } from './runner.ts';

/** A wall-time limit or a shutdown signals the runner and its programs together, in no fixed order. */
const SIGNAL_GRACE_MS = 1000;

const causes: Partial<Record<Ending['cause'], string>> = {
  time_limit: 'ran into its time limit. Raise time_limit_minutes, or give it more cores.',
  output_limit: `wrote more than ${OUTPUT_LIMIT_MB} MB of output and was stopped. The first 2 MB are kept.`,
  out_of_memory: 'ran out of memory. Raise memory_per_core_mb.',
  preempted: 'was pre-empted on the cluster.',
  node_failure: 'was lost with the node that it ran on.',
};

/** Reads and records what a program left. What was no fault of the job counts as an interruption. */
export async function conclude(
  runner: Runner,
  executor: Executor,
  attempt: Attempt,
  ending: Ending,
): Promise<JobState> {
  const { store, stopped } = runner;
  const task = taskOf(attempt);
  const launch = launchOf(runner, attempt);
  const contracts = operationOf(task.call).contract.artifacts;
  if (ending.cause === 'killed') await sleep(SIGNAL_GRACE_MS, undefined, { signal: stopped }).catch(() => {});
  if (ending.cause === 'output_limit') await trimFlood(launch.folder, launch.keep);
  const [read, artifacts] = await Promise.all([
    runner.workers
      .run('readOutput', { task: pack(task), folder: launch.folder, exitCode: ending.exitCode })
      .catch(workerCrashed),
    secureArtifacts(store.folder, attemptFolder(attempt.job.jobId, attempt.number), contracts),
  ]);

  const lastCoordinates = read.ok ? undefined : read.lastCoordinates;
  const noRoom = read.ok ? undefined : lackOfRoom(store.folder, read.message);
  const cause = causes[ending.cause];
  let verdict: AttemptResult['verdict'] = read;
  if (ending.cause === 'stopped' || (stopped.aborted && !read.ok) || noRoom) {
    verdict = { interrupted: true, lastCoordinates };
  } else if (cause) {
    const message = `${findBackend(task.call.backend)!.title} ${cause}`;
    verdict = { ok: false, reason: ending.cause, message, lastCoordinates };
  }
  if (noRoom) runner.halt(noRoom);

  const { seconds, node, slurmJobId } = ending;
  const state = recordEnd(
    runner,
    attempt,
    { verdict, artifacts, seconds, node, slurmJobId },
    executor.jobLimit,
  );
  // The executor's own files may go only once no later runner could need them.
  await store.committed();
  executor.release(launch);
  await removeScratch(launch.folder, contracts);
  return state;
}

/** A quota does not show as free space, and a program may have tidied up, so its own words count too. */
function lackOfRoom(folder: string, failure: string): UserError | undefined {
  if (isDiskFull(folder)) return diskFull(folder);
  if (!/No space left on device|Disk quota exceeded/i.test(failure)) return undefined;
  return new UserError(
    `A program ran out of disk space or quota. ${failure}`,
    'Finished work is kept. Make room where the jobs run, then resume.',
  );
}

import { lstatSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { UserError } from '../../shared/model/problem.ts';
import type { Ending } from '../executors/executor.ts';
import { endAttempt, type UnfinishedAttempt } from '../store/attempts.ts';
import { isNetworkShare } from '../store/file-system.ts';
import { setJobState } from '../store/jobs.ts';
import type { Attempt } from './attempt.ts';
import { conclude } from './conclusion.ts';
import { launchOf, queuePlace, watchOf } from './launch.ts';
import type { Runner } from './runner.ts';
import { resourcesSchema, stepSchema } from './steps.ts';

/** Stored with an attempt at a program, for the runner that may have to see it to its end. */
export interface Handover extends Attempt {
  host: string;
}

const QUIET_MINUTES = 10;

const neverBegan: Ending = { cause: 'stopped', exitCode: null, seconds: 0 };

/** Waits for what an earlier runner started, or reads what it left. Starts nothing. */
export async function adoptAttempt(runner: Runner, unfinished: UnfinishedAttempt): Promise<void> {
  const attempt = readHandover(unfinished);
  if (!attempt) return abandon(runner, unfinished);
  const isLocal = unfinished.cluster === null;
  // Before the first await, or new jobs would be let in on top of it.
  const release = isLocal
    ? runner.machinePool.occupy(attempt.resources)
    : runner.queuePool?.occupy(queuePlace);
  try {
    const executor = await runner.executorFor(unfinished.cluster).catch((error: unknown) => {
      if (!(error instanceof UserError)) throw error;
    });
    // The user has moved on from that cluster, and it is out of reach.
    if (!executor) return abandon(runner, unfinished);

    const launch = launchOf(runner, attempt);
    // One that an edit has superseded would hold its cores for nothing. It can go on later, if the edit spared it.
    const watch = {
      ...watchOf(runner, attempt),
      ...(unfinished.isSuperseded === 1 && { signal: AbortSignal.abort() }),
    };
    let ending = (await executor.adopt(launch, watch)) ?? neverBegan;
    release?.();
    if (isLocal && ending.cause === 'killed') {
      refuseIfAliveElsewhere(attempt.host, launch.folder);
      // Whatever killed the runner most likely killed this too, which is no fault of the job.
      ending = { ...ending, cause: 'stopped' };
    }
    await conclude(runner, executor, attempt, ending);
  } finally {
    release?.();
  }
}

function readHandover({ handover, jobKey, jobId, attempt }: UnfinishedAttempt): Handover | undefined {
  if (handover === null) return undefined;
  const { job, step, resources, host } = JSON.parse(handover) as Handover;
  return {
    job: { ...job, key: jobKey, jobId },
    number: attempt,
    step: stepSchema.parse(step),
    resources: resourcesSchema.parse(resources),
    host,
  };
}

function abandon({ store }: Runner, { jobKey, attempt, step }: UnfinishedAttempt): void {
  store.write(() => {
    endAttempt(store, jobKey, attempt, { status: 'interrupted', seconds: null });
    setJobState(store, jobKey, { status: 'ready', nextStep: step === null ? undefined : JSON.parse(step) });
  });
}

/** From here, a program on another login node looks dead. Only its log tells otherwise. */
function refuseIfAliveElsewhere(host: string, folder: string): void {
  if (host === hostname() || !isNetworkShare(folder)) return;
  const writtenMs = lstatSync(join(folder, 'job.out'), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (Math.abs(Date.now() - writtenMs) > QUIET_MINUTES * 60_000) return;
  throw new UserError(
    `A job of this run may still be running on ${host}.`,
    `Resume there, or here once it has ended or written nothing for ${QUIET_MINUTES} minutes.`,
  );
}

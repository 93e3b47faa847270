import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Resources } from '../../shared/model/job.ts';
import type { Coordinates } from '../../shared/model/molecule.ts';
import { messageOf } from '../../shared/model/problem.ts';
import { type AttemptEnd, beginAttempt, endAttempt, nextAttemptNumber } from '../store/attempts.ts';
import { type JobState, setJobState } from '../store/jobs.ts';
import { saveJobResults } from '../store/results.ts';
import { molsembleVersion } from '../platform/paths.ts';
import type { Job } from './jobs.ts';
import type { Task, Verdict } from './judge.ts';
import { pack } from './packed-task.ts';
import type { Runner } from './runner.ts';
import {
  callOf,
  displacementA,
  resourcesFor,
  type Step,
  stepAfterFailure,
  stepAfterInterruption,
  stepAfterReoptimization,
  stepAfterSaddle,
} from './steps.ts';

export interface Attempt {
  job: Job;
  step: Step;
  number: number;
  resources: Resources;
}

export interface AttemptResult extends Pick<AttemptEnd, 'artifacts' | 'node' | 'slurmJobId'> {
  verdict: Verdict | { interrupted: true; lastCoordinates?: Coordinates };
  seconds: number | null;
}

export function taskOf({ job, step }: Pick<Attempt, 'job' | 'step'>): Task {
  const call = callOf(job, step);
  const input = {
    ...job.input,
    settings: call.settings,
    coordinates: step.coordinates ?? job.input.coordinates,
  };
  return {
    call,
    input,
    origin: step.coordinates && job.input.coordinates,
    displacementA: displacementA(step),
  };
}

export const workerCrashed = (error: unknown): Verdict => ({
  ok: false,
  reason: 'worker_crashed',
  message: `Molsemble's own calculation broke off (${messageOf(error)}). If it does so again, please report this row.`,
});

export async function attemptInWorker(runner: Runner, job: Job, step: Step): Promise<JobState> {
  const { store } = runner;
  const task = taskOf({ job, step });
  const resources = resourcesFor(task.call, step, runner.machine);
  const release = await runner.machinePool.acquire(resources, job.priority);
  try {
    const number = nextAttemptNumber(store, job.key);
    store.write(() =>
      beginAttempt(store, job.key, {
        ...task.call,
        attempt: number,
        programVersion: molsembleVersion,
        repair: step.repair,
      }),
    );
    const startMs = performance.now();
    const verdict = await runner.workers
      .run('runEmbedded', pack(task), runner.stopped)
      .catch((error) => (runner.stopped.aborted ? { interrupted: true as const } : workerCrashed(error)));
    const seconds = (performance.now() - startMs) / 1000;
    // The thread gets its next job first, and works on it while this one is stored.
    release();
    await nextTurn();
    return recordEnd(runner, { job, step, number, resources }, { verdict, seconds }, runner.machine);
  } finally {
    release();
  }
}

/** Records how an attempt ended and, in the same transaction, what its job does next. */
export function recordEnd(
  { store }: Runner,
  attempt: Attempt,
  result: AttemptResult,
  limit: Resources,
): JobState {
  const { job, number } = attempt;
  const { verdict, ...facts } = result;
  const state = stateAfter(attempt, result, limit);
  store.write(() => {
    if ('interrupted' in verdict) {
      endAttempt(store, job.key, number, { ...facts, status: 'interrupted' });
    } else if (verdict.ok) {
      endAttempt(store, job.key, number, { ...facts, status: 'done', note: verdict.note });
      if (state.status === 'done') saveJobResults(store, job.key, job.conformerId, verdict.results);
    } else {
      endAttempt(store, job.key, number, { ...facts, status: 'failed', failure: verdict });
    }
    setJobState(store, job.key, state, facts.seconds ?? 0);
  });
  return state;
}

function stateAfter(
  { job, step, resources }: Attempt,
  { verdict, seconds }: AttemptResult,
  limit: Resources,
): JobState {
  const call = callOf(job, step);
  if ('interrupted' in verdict) {
    return {
      status: 'ready',
      nextStep: stepAfterInterruption(call, step, seconds ?? 0, verdict.lastCoordinates),
    };
  }
  if (!verdict.ok) {
    const nextStep = verdict.displaced
      ? stepAfterSaddle(job, step, verdict.displaced)
      : stepAfterFailure(call, step, verdict, resources, limit);
    return nextStep
      ? { status: 'ready', nextStep }
      : { status: 'failed', reason: verdict.reason, message: verdict.message };
  }
  if (!step.reoptimize) return { status: 'done' };
  const { products, validations } = verdict.results;
  const rejection = validations.find((validation) => validation.verdict === 'rejected');
  if (rejection) {
    return {
      status: 'failed',
      reason: rejection.reason!,
      message: `On leaving a saddle point: ${rejection.message}`,
    };
  }
  const geometry = products.map(({ product }) => product).find((product) => product.type === 'geometry')!;
  return { status: 'ready', nextStep: stepAfterReoptimization(step, geometry.coordinates) };
}

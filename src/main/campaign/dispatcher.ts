import { runsProgram } from '../backends/backend.ts';
import { operationOf } from '../backends/registry.ts';
import type { UnfinishedAttempt } from '../store/attempts.ts';
import { readJobState } from '../store/jobs.ts';
import { adoptAttempt } from './adoption.ts';
import { attemptInWorker } from './attempt.ts';
import type { Health } from './health.ts';
import type { Job } from './jobs.ts';
import { attemptWithProgram } from './program-attempt.ts';
import { reuseFromDonor, reuseOwn } from './reuse.ts';
import type { Runner } from './runner.ts';
import { callOf, firstStep, stepSchema } from './steps.ts';

/** Takes jobs to their end, through reuse or attempts. Equal jobs take turns, so the work is done once. */
export class Dispatcher {
  readonly counts = { jobsRun: 0, jobsReused: 0 };
  readonly #runner: Runner;
  readonly #health: Health;
  /** By fingerprint. These never reject. */
  readonly #inFlight = new Map<string, Promise<void>>();

  constructor(runner: Runner, health: Health) {
    this.#runner = runner;
    this.#health = health;
  }

  adopt(unfinished: UnfinishedAttempt): void {
    void this.#track(unfinished.fingerprint, adoptAttempt(this.#runner, unfinished));
  }

  /** Resolves when the job is done or has failed for good, or when the runner halts. */
  async complete(job: Job): Promise<void> {
    for (let equal; (equal = this.#inFlight.get(job.fingerprint));) await equal;
    if (!this.#runner.halted.aborted) await this.#track(job.fingerprint, this.#drive(job));
  }

  async idle(): Promise<void> {
    while (this.#inFlight.size > 0) await Promise.all(this.#inFlight.values());
  }

  #track(fingerprint: string, work: Promise<void>): Promise<void> {
    const tracked = work.catch(this.#runner.halt).finally(() => this.#inFlight.delete(fingerprint));
    this.#inFlight.set(fingerprint, tracked);
    return tracked;
  }

  async #drive(job: Job): Promise<void> {
    const runner = this.#runner;
    const { status, nextStep } = readJobState(runner.store, job.key);
    if (status !== 'ready') return;
    if (reuseOwn(runner, job) || (runner.donor && (await reuseFromDonor(runner, job)))) {
      this.counts.jobsReused += 1;
      return this.#health.observeReuse(job);
    }
    for (let step = nextStep === undefined ? firstStep : stepSchema.parse(nextStep); ;) {
      const attempt = runsProgram(operationOf(callOf(job, step))) ? attemptWithProgram : attemptInWorker;
      const state = await attempt(runner, job, step);
      if (state.status === 'ready') {
        step = stepSchema.parse(state.nextStep);
        continue;
      }
      this.counts.jobsRun += 1;
      return this.#health.observe(job, state.status === 'failed' ? state : undefined);
    }
  }
}

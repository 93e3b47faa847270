import type { Failure } from '../../shared/model/job.ts';
import { UserError } from '../../shared/model/problem.ts';
import type { RunSummary } from '../../shared/model/records.ts';
import { findBackend } from '../backends/registry.ts';
import type { Job } from './jobs.ts';
import type { Runner } from './runner.ts';
import { runSelfTest } from './self-test.ts';

const FAILURES_BEFORE_SELF_TEST = 4;
const SYSTEMS_BEFORE_PAUSE = 10;

interface Streak {
  reason: string;
  jobs: Job[];
  selfTest?: Promise<void>;
  isBroken: boolean;
}

/** Pauses a run whose program or stage fails every job, before it burns through the table. */
export class Health {
  readonly #runner: Runner;
  /** By backend: its failures since its last success. */
  readonly #streaks = new Map<string, Streak>();
  /**
   * By stage that has yet to do a job, the systems that it has failed. One with failures from before is not
   * among them, so that a resume does not pause again.
   */
  readonly #unproven: Map<string, Set<number>>;
  readonly #pendingSystems: number;

  constructor(runner: Runner, { stages, systems }: RunSummary) {
    this.#runner = runner;
    this.#pendingSystems = systems.pending;
    const untried = stages.filter(({ jobs }) => jobs.done + jobs.failed === 0);
    this.#unproven = new Map(untried.map(({ stageId }) => [stageId, new Set()]));
  }

  /** The jobs that a broken program failed. They were never really tried. */
  get wronglyFailed(): number[] {
    return [...this.#streaks.values()].flatMap(({ isBroken, jobs }) =>
      isBroken ? jobs.map(({ key }) => key) : [],
    );
  }

  /** A reused job shows that its stage can work, but says nothing of the program. */
  observeReuse(job: Job): void {
    this.#unproven.delete(job.stage.id);
  }

  async observe(job: Job, failure: Failure | undefined): Promise<void> {
    const { backend, id } = job.stage;
    if (!this.#runner.installations.has(backend)) return;
    if (failure) {
      // A broken install comes first, as it says more.
      await this.#checkProgram(job, failure);
      return this.#checkStage(job, failure);
    }
    this.#unproven.delete(id);
    if (!this.#streaks.get(backend)?.isBroken) this.#streaks.delete(backend);
  }

  async #checkProgram(job: Job, failure: Failure): Promise<void> {
    const { backend } = job.stage;
    let streak = this.#streaks.get(backend);
    if (!streak || (streak.reason !== failure.reason && !streak.selfTest)) {
      this.#streaks.set(backend, (streak = { reason: failure.reason, jobs: [], isBroken: false }));
    }
    streak.jobs.push(job);
    if (streak.jobs.length < FAILURES_BEFORE_SELF_TEST) return;
    await (streak.selfTest ??= this.#selfTest(backend, streak, failure));
  }

  #checkStage({ stage, priority }: Job, failure: Failure): void {
    const systems = this.#unproven.get(stage.id)?.add(priority).size ?? 0;
    if (systems < SYSTEMS_BEFORE_PAUSE || this.#pendingSystems < 2 * systems) return;
    this.#runner.halt(
      new UserError(
        `Stage "${stage.id}" has failed every job of its first ${systems} systems, so the run has paused. The last one said: ${failure.message}`,
        'Correct the stage and run again, or resume to go on as it is.',
      ),
    );
  }

  async #selfTest(name: string, streak: Streak, failure: Failure): Promise<void> {
    const { machinePool, queuePool, executor, installations, stopped, halt } = this.#runner;
    const backend = findBackend(name)!;
    const release = (queuePool ?? machinePool).hold();
    try {
      const installation = installations.get(name)!;
      const test = await runSelfTest(backend, executor, installation, stopped);
      if (test.ok || stopped.aborted) return;
      streak.isBroken = true;
      halt(
        new UserError(
          `The install of ${backend.title} at ${installation.path} looks broken: it failed ${streak.jobs.length} jobs in a row, and then a test on water. The run has paused. The last job said: ${failure.message}`,
          'Mend the install ("molsemble doctor" tests it), then resume. Those jobs will run again.',
        ),
      );
    } finally {
      release();
    }
  }
}

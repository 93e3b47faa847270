import { setMaxListeners } from 'node:events';
import { hostname } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { messageOf, type Problem, UserError } from '../../shared/model/problem.ts';
import type { Holder, RunSummary } from '../../shared/model/records.ts';
import { listUnfinishedAttempts } from '../store/attempts.ts';
import { explainStorageFault } from '../store/faults.ts';
import { readSummary } from '../store/frontier.ts';
import { HEARTBEAT_INTERVAL_MS, recordHolder } from '../store/holder.ts';
import { reopenJobs } from '../store/progress.ts';
import { markSnapshot, recordPause } from '../store/run.ts';
import { writeManifests, writeSnapshot } from '../store/snapshot.ts';
import type { Changes } from './definition.ts';
import { Dispatcher } from './dispatcher.ts';
import { Health } from './health.ts';
import { Pool, type Release } from './pool.ts';
import type { Runner } from './runner.ts';
import { inStartingOrder } from './starting-order.ts';
import { walkSystem } from './walk.ts';

export interface CampaignEnd {
  /** `paused` is for a fault, such as a full disk, after which the run can be resumed. */
  how: 'finished' | 'stopped' | 'paused';
  problem?: Problem;
  jobsRun: number;
  jobsReused: number;
}

export type Equipment = Pick<
  Runner,
  | 'store'
  | 'plan'
  | 'machine'
  | 'cluster'
  | 'executor'
  | 'executorFor'
  | 'installations'
  | 'donor'
  | 'workers'
> & { closeExecutors(): Promise<void> };

const HALTED = new Error('The runner has halted.');

/** A runner at work on one run. It owns the store and the executors, and closes them when it ends. */
export class Campaign {
  readonly changes: Changes;
  /** What is worth knowing about the programs that were found. */
  readonly warnings: Problem[];
  readonly finished: Promise<CampaignEnd>;
  readonly #runner: Runner;
  readonly #halt = new AbortController();
  readonly #stop = new AbortController();
  /** Resolves when the runner ends without waiting for its programs. */
  readonly #left = Promise.withResolvers<true>();
  #fault: unknown;
  #isEnding = false;
  #holds: Release[] = [];
  #lastSummary: RunSummary | undefined;
  #wakeFeeder = () => {};

  constructor(equipment: Equipment, start: { changes: Changes; warnings: Problem[]; via: Holder['via'] }) {
    const halted = this.#halt.signal;
    const wake = () => this.#wakeFeeder();
    const { queueLimit } = equipment.executor;
    halted.addEventListener('abort', wake);
    setMaxListeners(0, this.#stop.signal);
    this.changes = start.changes;
    this.warnings = start.warnings;
    this.#runner = {
      ...equipment,
      machinePool: new Pool(equipment.machine, halted, wake),
      queuePool: queueLimit ? new Pool({ cores: queueLimit, memoryMb: 0 }, halted, wake) : undefined,
      halted,
      stopped: this.#stop.signal,
      // Programs that were left behind may still report, but no longer to anyone.
      halt: (fault) => void (this.#isEnding || this.#haltFor(fault)),
    };
    this.finished = this.#run(equipment, start.via);
  }

  summary(): RunSummary {
    return this.#lastSummary ?? readSummary(this.#runner.store, this.#runner.plan);
  }

  /** Starts no more jobs; those that run go on to their end. */
  pause(): void {
    const { machinePool, queuePool } = this.#runner;
    for (const pool of [machinePool, queuePool]) if (pool) this.#holds.push(pool.hold());
  }

  unpause(): void {
    for (const release of this.#holds.splice(0)) release();
  }

  /** Ends the jobs that run. They start again on a resume. */
  stop(): void {
    this.#halt.abort(HALTED);
    this.#stop.abort(HALTED);
  }

  /** Ends the runner but not its programs, which the next runner adopts. */
  leave(): void {
    this.#halt.abort(HALTED);
    this.#left.resolve(true);
  }

  #haltFor(fault: unknown): void {
    if (fault !== HALTED) this.#fault ??= fault;
    this.#halt.abort(HALTED);
    // No result could be recorded, so the programs are left for the next runner.
    if (this.#runner.store.fault) this.#left.resolve(true);
  }

  /** For work outside any job, whose failure pauses the run. */
  #guarded(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.#haltFor(error);
    }
  }

  async #run({ closeExecutors }: Equipment, via: Holder['via']): Promise<CampaignEnd> {
    const { store, workers, donor } = this.#runner;
    const holder: Holder = { pid: process.pid, host: hostname(), via, since: new Date().toISOString() };
    const health = new Health(this.#runner, this.summary());
    const dispatcher = new Dispatcher(this.#runner, health);
    const beat = () =>
      this.#guarded(() => {
        recordHolder(store, holder);
        store.commit();
        try {
          writeManifests(store);
        } catch {
          // Only a snapshot, which another program may have open. The one at the end reports its faults.
        }
      });
    beat();
    const heartbeat = setInterval(beat, HEARTBEAT_INTERVAL_MS);

    const work = this.#work(dispatcher).catch(this.#runner.halt);
    const wasStopped = await Promise.race([work, this.#left.promise]);
    this.#isEnding = true;
    clearInterval(heartbeat);
    await Promise.allSettled([workers.close(), closeExecutors()]);

    this.#guarded(() => {
      store.write(() => {
        reopenJobs(store, health.wronglyFailed);
        if (this.#fault) recordPause(store, this.#explainFault().message);
      });
      recordHolder(store, null);
      store.commit();
      writeSnapshot(store);
    });
    this.#guarded(() => (this.#lastSummary = this.summary()));
    donor?.close();
    store.close();
    if (!this.#fault) return { how: wasStopped ? 'stopped' : 'finished', ...dispatcher.counts };
    return { how: 'paused', problem: this.#explainFault().problems[0], ...dispatcher.counts };
  }

  /** Resolves to whether it was cut short. */
  async #work(dispatcher: Dispatcher): Promise<boolean> {
    const { store, halted, machine, executor } = this.#runner;
    const unfinished = listUnfinishedAttempts(store);
    if (unfinished.length > 0 || this.summary().systems.pending > 0)
      store.write(() => markSnapshot(store, 'stale'));
    for (const attempt of unfinished) dispatcher.adopt(attempt);

    const walks = new Set<Promise<void>>();
    let turn = 0;
    for (const system of inStartingOrder(store, Math.max(machine.cores, executor.queueLimit ?? 0))) {
      while (!halted.aborted && !this.#hasRoom(walks.size)) {
        await new Promise<void>((resolve) => (this.#wakeFeeder = resolve));
      }
      if (halted.aborted) break;
      const walk = walkSystem(this.#runner, dispatcher, system, turn++)
        .catch(this.#runner.halt)
        .finally(() => {
          walks.delete(walk);
          this.#wakeFeeder();
        });
      walks.add(walk);
      await nextTurn();
    }
    await Promise.all(walks);

    await dispatcher.idle();
    return halted.aborted;
  }

  /** Another system begins only when the earlier ones cannot keep the machine and the queue busy. */
  #hasRoom(activeSystems: number): boolean {
    const { machine, machinePool, queuePool, executor } = this.#runner;
    const queueLimit = executor.queueLimit ?? 0;
    if (activeSystems >= 16 * machine.cores + 2 * queueLimit) return false;
    return machinePool.waiting === 0 && (queuePool?.waiting ?? 0) <= queueLimit;
  }

  #explainFault(): UserError {
    const fault = explainStorageFault(this.#fault, this.#runner.store.folder);
    if (fault instanceof UserError) return fault;
    return new UserError(
      `Molsemble met a fault of its own (${messageOf(fault)}).`,
      'Finished work is kept. Resume, and if it happens again please report it.',
    );
  }
}

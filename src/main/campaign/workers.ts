import { pathToFileURL } from 'node:url';
import { Piscina } from 'piscina';
import { workerFile } from '../platform/paths.ts';
import type * as worker from './worker.ts';

type Tasks = typeof worker;

// A short table would never use more.
const EARLY_THREADS = 4;

/** For a runner that is leaving. That is no verdict on a task, so its caller must not go on. */
const never = () => new Promise<never>(() => {});

/** Threads for the campaign's heavy work. One that dies fails only its own task, and is replaced. */
export class Workers {
  readonly #threads: Piscina;
  readonly #cores: number;
  #loading: Promise<unknown> | undefined;
  #isClosed = false;

  constructor(cores: number) {
    this.#cores = cores;
    this.#threads = new Piscina({
      filename: pathToFileURL(workerFile('campaign')).href,
      minThreads: 0,
      // One to spare, so that output is read while every core is busy with a search.
      maxThreads: cores + 1,
      idleTimeout: 60_000,
      recordTiming: false,
      // The main thread, which feeds them, goes first. Elsewhere this would slow the whole process.
      niceIncrement: process.platform === 'linux' ? 5 : 0,
      resourceLimits: { maxOldGenerationSizeMb: 4096, maxYoungGenerationSizeMb: 16 },
    });
    // A death between tasks concerns no job.
    this.#threads.on('error', () => {});
  }

  /** Has the first threads load their code on cores that would idle meanwhile. A fault shows with the first job. */
  startEarly(): this {
    const length = Math.min(this.#cores, EARLY_THREADS);
    const load = () => this.#threads.run(undefined, { name: 'loadSearch' satisfies keyof Tasks });
    this.#loading = Promise.allSettled(Array.from({ length }, load)).then(() => (this.#loading = undefined));
    return this;
  }

  async run<Name extends keyof Tasks>(
    name: Name,
    request: Parameters<Tasks[Name]>[0],
    signal?: AbortSignal,
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    // A task that found them all busy loading would start yet another.
    if (this.#loading) await this.#loading;
    if (this.#isClosed) return never();
    return this.#threads.run(request, { name, signal }).catch((error: unknown) => {
      if (this.#isClosed) return never();
      throw error;
    });
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return this.#threads.destroy();
  }
}

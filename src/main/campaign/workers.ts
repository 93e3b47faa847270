import { pathToFileURL } from 'node:url';
import { Piscina } from 'piscina';
import { workerFile } from '../platform/paths.ts';
import type * as worker from './worker.ts';

type Tasks = typeof worker;

/** Threads for the campaign's heavy work. One that dies fails only its own task, and is replaced. */
export class Workers {
  readonly #threads: Piscina;
  #isClosed = false;

  constructor(cores: number) {
    this.#threads = new Piscina({
      filename: pathToFileURL(workerFile('campaign')).href,
      minThreads: 0,
      // One to spare, so that output is read while every core is busy with a search.
      maxThreads: cores + 1,
      idleTimeout: 60_000,
      recordTiming: false,
      resourceLimits: { maxOldGenerationSizeMb: 4096, maxYoungGenerationSizeMb: 16 },
    });
    // A death between tasks concerns no job.
    this.#threads.on('error', () => {});
  }

  run<Name extends keyof Tasks>(
    name: Name,
    request: Parameters<Tasks[Name]>[0],
    signal?: AbortSignal,
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    return this.#threads.run(request, { name, signal }).catch((error: unknown) => {
      // The runner is leaving. That is no verdict on the task, so its caller must never go on.
      if (this.#isClosed) return new Promise(() => {});
      throw error;
    });
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return this.#threads.destroy();
  }
}

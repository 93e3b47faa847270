import { existsSync, statSync } from 'node:fs';
import { messageOf, UserError } from '../../../shared/model/problem.ts';
import { pathVariable, type ProgramSettings } from '../../../shared/model/user-settings.ts';
import type { Executor, PastLaunch, Watch } from '../executor.ts';
import { findProgram, pathInSettings, rememberInstallations } from '../find-program.ts';
import { LocalJob, removeNotes } from './local-job.ts';
import { programEnvironment, thisMachine, userEnvironment } from './programs.ts';
import { Starter } from './starter.ts';

/** Changes when a program is upgraded in place. */
function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return [stats?.ino, stats?.size, stats?.mtimeMs].join();
}

export function createLocalExecutor(
  settings: ProgramSettings,
  runId: string,
  machine: { cores: number; memoryMb: number },
): Executor {
  const base = userEnvironment();
  const starter = new Starter(base);
  const closing = new AbortController();

  async function follow<Result>(launch: PastLaunch, watch: Watch, act: (job: LocalJob) => Promise<Result>) {
    try {
      return await act(new LocalJob(launch, runId, { stop: watch.signal, closed: closing.signal }));
    } catch (error) {
      // The program runs on, and how it ends is for the next runner to learn.
      if (closing.signal.aborted) return new Promise<never>(() => {});
      if (error instanceof UserError) throw error;
      throw new UserError(
        `The job in ${launch.folder} could not be followed: ${messageOf(error)}.`,
        'Check that the folder is there and can be written, then resume the run.',
      );
    }
  }

  return {
    jobLimit: { ...machine, timeLimitMinutes: null },
    locate: rememberInstallations((program) => {
      const variable = pathVariable(program);
      const override = base[variable];
      const given = override
        ? { path: override, source: variable }
        : pathInSettings(program, settings, 'the settings');
      return findProgram(program, thisMachine(base, settings.mpi_folder), given);
    }, stampOf),
    run: (launch, watch) =>
      follow(launch, watch, (job) => {
        const { program, installation, args } = launch;
        const env = programEnvironment(base, program, installation.path, settings.mpi_folder);
        return job.start(starter, [installation.path, ...args], { ...env, ...launch.env });
      }),
    adopt: async (launch, watch) =>
      existsSync(launch.folder) ? follow(launch, watch, (job) => job.adopt()) : undefined,
    release(launch) {
      try {
        removeNotes(launch.folder);
      } catch {
        // Notes that stay behind do no harm.
      }
    },
    async close() {
      closing.abort();
      starter.close();
    },
  };
}

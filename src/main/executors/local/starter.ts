import type { Socket } from 'node:net';
import { execa } from 'execa';
import { quoteAll } from '../quote.ts';
import type { KeeperCommand } from './keeper.ts';
import type { Environment } from './programs.ts';

export interface StartedKeeper {
  /** Known only on Windows, which needs it to end the job. */
  pid?: number;
  /** Without an exit code when the keeper was killed, and with a fault when it could not be started. */
  ended: Promise<{ exitCode?: number; fault?: string }>;
}

interface Shell {
  run(line: string): StartedKeeper['ended'];
  dismiss(): void;
}

const detached = { extendEnv: false, detached: true, cleanup: false, reject: false } as const;

/**
 * Starts keepers from a few small shells that are used again and again, one job at a time. A fork of the
 * runner costs in proportion to its memory: at 250 MB, a tenth of a short xtb job.
 */
export class Starter {
  readonly #base: Environment;
  readonly #idle = new Set<Shell>();
  #isClosed = false;

  constructor(base: Environment) {
    this.#base = base;
  }

  start(folder: string, { file, args, env }: KeeperCommand, isBeingEnded: () => boolean): StartedKeeper {
    if (process.platform === 'win32') {
      const keeper = execa(file, args, { ...detached, cwd: folder, env, stdio: 'ignore' });
      keeper.nodeChildProcess.unref();
      return {
        pid: keeper.pid,
        ended: keeper.then(({ exitCode, cause }) => ({ exitCode, fault: faultOf(cause) })),
      };
    }
    const variables = Object.entries(env)
      .filter(([name, value]) => value !== undefined && value !== this.#base[name])
      .map(([name, value]) => `${name}=${value}`);
    const [shell = this.#newShell()] = this.#idle;
    this.#idle.delete(shell);
    // A line that is cut short lacks its bracket, so no part of it runs.
    const line = `(cd ${quoteAll([folder])} && export ${quoteAll(variables)} && exec ${quoteAll([file, ...args])})`;
    const ended = shell.run(line).then((result) => {
      // After a failure or a stop the whole process group may be killed, so no other job may be in it.
      if (result.exitCode === 0 && !isBeingEnded() && !this.#isClosed) this.#idle.add(shell);
      else shell.dismiss();
      return result;
    });
    return { ended };
  }

  close(): void {
    this.#isClosed = true;
    for (const shell of this.#idle) shell.dismiss();
  }

  #newShell(): Shell {
    const child = execa('/bin/sh', {
      ...detached,
      cwd: '/',
      env: this.#base,
      buffer: false,
      stderr: 'ignore',
    });
    // The timer of a job's watch is what keeps the runner alive.
    for (const handle of [child.nodeChildProcess, child.stdin as Socket, child.stdout as Socket])
      handle.unref?.();
    let answer: (result: Awaited<StartedKeeper['ended']>) => void = () => {};
    child.stdout.on('data', (text: Buffer) => answer({ exitCode: Number(text.toString()) }));
    // A keeper sends TERM to its group, to end what the program left behind.
    child.stdin.write('trap : TERM\n');
    const shell: Shell = {
      run(line) {
        child.stdin.write(`${line} </dev/null >/dev/null; echo $?\n`);
        return new Promise((resolve) => (answer = resolve));
      },
      dismiss: () => child.stdin.end(),
    };
    void child.then(({ cause }) => {
      this.#idle.delete(shell);
      answer({ fault: child.pid === undefined ? faultOf(cause) : undefined });
    });
    return shell;
  }
}

const faultOf = (cause: unknown) => (cause instanceof Error ? cause.message : undefined);

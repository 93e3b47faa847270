import { createHash } from 'node:crypto';
import { lstatSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '../../../shared/model/problem.ts';
import type { Ending, PastLaunch } from '../executor.ts';
import { outputStreams, readNote } from '../launch-folder.ts';
import { awakeClock } from './awake-clock.ts';
import { exitNote, keeperCommand, notClaimed, pidNote } from './keeper.ts';
import { endJobProcesses, exists, isKeeper } from './processes.ts';
import type { Environment } from './programs.ts';
import type { Starter } from './starter.ts';

/** Why we ended the program. Written first, so that a runner killed in the act leaves the reason behind. */
const stopNote = '.stop';
const stopCauses = ['stopped', 'time_limit', 'output_limit'] as const;
type StopCause = (typeof stopCauses)[number];

/** In place of a process id. */
const neverBegan = 'none';

const checkEveryMs = 200;
const maxEndings = 10;
/** Off Linux, asking for a command line takes a process of its own. */
const checksPerIdentity = process.platform === 'linux' ? 1 : 50;
/**
 * A shell's codes for HUP, INT, KILL and TERM, and those of Windows for a log-off or shutdown. Other signals,
 * such as ABRT, are the program's own doing.
 */
const killedCodes = [129, 130, 137, 143, 0xc000013a, 0x40010004];

export function removeNotes(folder: string): void {
  if (readNote(folder, pidNote)?.text === neverBegan) return;
  for (const note of [pidNote, exitNote, stopNote]) rmSync(join(folder, note), { force: true });
}

/** One launch on this machine, whether this runner starts it or an earlier one did. */
export class LocalJob {
  readonly #launch: PastLaunch;
  readonly #stop: AbortSignal;
  readonly #closed: AbortSignal;
  /** Tied to the folder itself, so a copy has another mark while a moved folder keeps its own. */
  readonly #mark: string;
  #cause: StopCause | undefined;

  constructor(launch: PastLaunch, runId: string, signals: { stop: AbortSignal; closed: AbortSignal }) {
    this.#launch = launch;
    this.#stop = signals.stop;
    this.#closed = signals.closed;
    const { dev, ino } = statSync(launch.folder, { bigint: true });
    const identity = createHash('sha256').update([runId, launch.key, dev, ino].join('\n'));
    this.#mark = `molsemble-job-${identity.digest('hex').slice(0, 24)}`;
  }

  async start(starter: Starter, command: string[], env: Environment): Promise<Ending> {
    if (this.#stop.aborted) return { cause: 'stopped', exitCode: null, seconds: 0 };
    const { folder } = this.#launch;
    const ageMs = awakeClock();
    const { pid, ended } = starter.start(
      folder,
      keeperCommand(this.#mark, command, env),
      () => !!this.#cause,
    );
    // The id of our own child is not recycled before we hear of its end.
    await this.#watch(ended, ageMs, async () => pid);
    const { exitCode, fault } = this.#cause ? {} : await ended;
    if (fault || exitCode === notClaimed) {
      throw new UserError(
        `${command[0]} could not be started in ${folder}: ${fault ?? 'nothing can be written there'}.`,
        'Check the free space, your permissions and your limit on processes, then resume the run.',
      );
    }
    return this.#conclude(ageMs() / 1000);
  }

  async adopt(): Promise<Ending | undefined> {
    const { folder } = this.#launch;
    if (!this.#statOf(pidNote) && this.#claim()) return undefined;
    // The keeper creates its note and then fills it.
    for (let tries = 0; tries < 20 && readNote(folder, pidNote)?.text === ''; tries++) await sleep(100);
    const claim = readNote(folder, pidNote);
    if (claim?.text === neverBegan) return undefined;
    const startedAtMs = claim?.writtenAtMs ?? Date.now();
    const pid = /^[1-9]\d{0,8}$/.test(claim?.text ?? '') ? Number(claim?.text) : undefined;
    if (pid !== undefined && (await isKeeper(pid, this.#mark))) {
      const over = new AbortController();
      const gone = this.#untilGone(pid, AbortSignal.any([over.signal, this.#closed]));
      const ageMs = awakeClock(Math.max(0, Date.now() - startedAtMs));
      const verifiedPid = async () => ((await isKeeper(pid, this.#mark)) ? pid : undefined);
      await this.#watch(gone, ageMs, verifiedPid).finally(() => over.abort());
    }
    const lastSignMs = Math.max(
      ...[exitNote, stopNote, ...outputStreams].map((name) => this.#statOf(name)?.mtimeMs ?? startedAtMs),
    );
    return this.#conclude(Math.max(0, lastSignMs - startedAtMs) / 1000);
  }

  /** A keeper that the dead runner had just spawned may still be on its way. It will find the folder taken. */
  #claim(): boolean {
    try {
      writeFileSync(join(this.#launch.folder, pidNote), neverBegan, { flag: 'wx' });
      return true;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
      throw error;
    }
  }

  async #untilGone(pid: number, signal: AbortSignal): Promise<void> {
    for (let check = 1; exists(pid); check++) {
      if (check % checksPerIdentity === 0 && !(await isKeeper(pid, this.#mark))) return;
      await sleep(checkEveryMs, undefined, { signal });
    }
  }

  /** Until the keeper has ended, by itself or at our hands. */
  async #watch(
    ended: Promise<unknown>,
    ageMs: () => number,
    keeperPid: () => Promise<number | undefined>,
  ): Promise<void> {
    const { promise, resolve, reject } = Promise.withResolvers<StopCause | undefined>();
    const check = () => {
      try {
        this.#closed.throwIfAborted();
        const cause = this.#reasonToStop(ageMs());
        if (cause) resolve(cause);
      } catch (error) {
        reject(error);
      }
    };
    const timer = setInterval(check, checkEveryMs);
    ended.then(() => resolve(undefined), reject);
    const cause = await promise.finally(() => clearInterval(timer));
    if (!cause) return;
    this.#cause = cause;
    try {
      writeFileSync(join(this.#launch.folder, stopNote), cause, { flag: 'wx' });
    } catch {
      // A program that has filled the disk must be stopped all the same.
    }
    // On a busy machine the keeper may not have begun yet. One that cannot be killed is left at last.
    const isOver = ended.then(() => true);
    for (let tries = 0; tries < maxEndings; tries++) {
      await endJobProcesses(this.#mark, await keeperPid());
      if (await Promise.race([isOver, sleep(checkEveryMs, false)])) return;
    }
  }

  #reasonToStop(ageMs: number): StopCause | undefined {
    const { resources, outputLimitMb } = this.#launch;
    if (this.#stop.aborted) return 'stopped';
    if (ageMs > (resources.timeLimitMinutes ?? Infinity) * 60_000) return 'time_limit';
    const bytes = outputStreams.reduce((sum, name) => sum + (this.#statOf(name)?.size ?? 0), 0);
    return bytes > outputLimitMb * 2 ** 20 ? 'output_limit' : undefined;
  }

  #statOf(name: string) {
    return lstatSync(join(this.#launch.folder, name), { throwIfNoEntry: false });
  }

  async #conclude(seconds: number): Promise<Ending> {
    const { folder } = this.#launch;
    const written = readNote(folder, exitNote)?.text ?? '';
    const exitCode = /^-?\d{1,10}$/.test(written) ? Number(written) : undefined;
    if (exitCode === 0 && !this.#statOf(stopNote)) return { cause: 'exited', exitCode, seconds };
    // A driver that crashed, or whose keeper was killed, may have left processes behind.
    await endJobProcesses(this.#mark);
    const noted = readNote(folder, stopNote)?.text;
    const cause = this.#cause ?? stopCauses.find((candidate) => candidate === noted);
    if (cause) return { cause, exitCode: null, seconds };
    if (exitCode === undefined || killedCodes.includes(exitCode))
      return { cause: 'killed', exitCode: null, seconds };
    return { cause: 'exited', exitCode, seconds };
  }
}

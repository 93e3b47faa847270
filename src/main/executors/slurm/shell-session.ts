import type { ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { execa } from 'execa';
import { UserError } from '../../../shared/model/problem.ts';
import { quote } from '../quote.ts';

/** A fault that time may heal: the connection is lost, or Slurm's controller does not answer. */
export class Outage extends UserError {}

export interface Answer {
  exitCode: number;
  complaint: string;
}

/** A shell that says nothing for this long is taken for lost. Slurm's commands retry for minutes at most. */
const silenceLimitMs = 300_000;
const sshFailed = 255;
/** Trying again would not help, and could get the user locked out. */
const refusedLogin = /Permission denied|Host key verification failed|Too many authentication failures/;

interface Connection {
  child: ChildProcess;
  chunks: AsyncIterator<Buffer>;
  ended: Promise<{ exitCode?: number; words: string }>;
}

/**
 * One long-lived bash on the login node, through ssh or directly, that answers requests in turn. One ssh
 * process is one connection on every system, whereas ssh's own sharing does not exist on Windows.
 */
export class ShellSession {
  readonly #host: string | null;
  readonly #opening: string;
  #connection: Connection | undefined;
  #turn: Promise<unknown> = Promise.resolve();
  #hasConnected = false;
  #closed = false;

  /** `opening` runs at each connection, and defines `answer`. */
  constructor(host: string | null, opening: string) {
    this.#host = host;
    this.#opening = opening;
  }

  get isConnected(): boolean {
    return this.#connection !== undefined;
  }

  /** Runs a script in a subshell, and hands its output to `sink` as it comes. */
  request(script: string, sink: (chunk: Buffer) => unknown): Promise<Answer> {
    const answer = this.#turn.then(async () => {
      if (this.#closed) throw new Outage('The connection was closed.');
      return this.#exchange(this.#connection ?? (await this.#connect()), '', script, sink);
    });
    this.#turn = answer.catch(() => {});
    return answer;
  }

  close(): void {
    this.#closed = true;
    this.#drop();
  }

  #drop(): void {
    const child = this.#connection?.child;
    this.#connection = undefined;
    child?.kill();
    for (const stream of child?.stdio ?? []) stream?.destroy();
  }

  async #connect(): Promise<Connection> {
    const [file, ...args] = this.#command();
    const shell = execa(file, args, {
      buffer: false,
      reject: false,
      // Out of the reach of Ctrl-C, since stopping a run needs it. ssh must keep the terminal, to ask questions.
      detached: this.#host === null,
      cleanup: false,
    });
    let words = '';
    shell.stderr.on('data', (chunk: Buffer) => (words = (words + chunk.toString()).slice(-1000)));
    // A jump host's ssh that serves a shared connection outlives ours, and would hold the stream open.
    shell.nodeChildProcess.once('exit', () => setTimeout(() => shell.stderr.destroy(), 500).unref());
    const connection: Connection = {
      child: shell.nodeChildProcess,
      chunks: shell.stdout[Symbol.asyncIterator](),
      ended: shell.then(({ exitCode, code }) => ({
        exitCode,
        words: code === 'ENOENT' ? `${file} is not installed on this machine.` : words.trim(),
      })),
    };
    this.#connection = connection;
    // Whatever the user's profile prints comes before the first answer, and is dropped with it.
    await this.#exchange(connection, this.#opening, ':', () => {});
    this.#hasConnected = true;
    words = '';
    return connection;
  }

  #command(): string[] {
    if (this.#host === null) return ['bash', '-s'];
    // On Windows ssh has a hidden console of its own, where a question would wait unseen.
    const mayAsk = !this.#hasConnected && process.platform !== 'win32' && process.stdin.isTTY;
    const options = [
      ...(mayAsk ? [] : ['BatchMode=yes']),
      'ConnectTimeout=20',
      'ServerAliveInterval=15',
      'ServerAliveCountMax=4',
      'ClearAllForwardings=yes',
    ];
    // A login shell, because that is where sites define `module`.
    const ssh = [
      'ssh',
      '-T',
      '-x',
      ...options.flatMap((option) => ['-o', option]),
      '--',
      this.#host,
      'exec bash -l -s',
    ];
    // An ssh that starts with the interrupt ignored keeps ignoring it.
    const shielded = ['/bin/sh', '-c', 'trap "" INT; exec "$@"', 'sh', ...ssh];
    return process.platform === 'win32' ? ssh : shielded;
  }

  async #exchange(connection: Connection, before: string, script: string, sink: (chunk: Buffer) => unknown) {
    const token = randomUUID();
    const watchdog = setTimeout(() => this.#drop(), silenceLimitMs);
    // A request that is cut short ends inside its quotes, so no part of it runs.
    connection.child.stdin?.write(`${before}\nanswer ${token} ${quote(script)}\n`);
    try {
      let unread: Buffer = Buffer.alloc(0);
      for (;;) {
        const next = await connection.chunks.next().catch(() => undefined);
        if (!next || next.done) throw await this.#explainLoss(connection, before !== '');
        watchdog.refresh();
        unread = Buffer.concat([unread, next.value]);
        const tokenAt = unread.indexOf(token);
        const outputEnd = tokenAt >= 0 ? tokenAt : Math.max(0, unread.length - token.length);
        await sink(unread.subarray(0, outputEnd));
        unread = unread.subarray(outputEnd);
        if (tokenAt < 0 || !unread.includes('\n')) continue;
        const [, exitCode, complaint = ''] = unread.toString().split('\n')[0].split(' ');
        return { exitCode: Number(exitCode), complaint: Buffer.from(complaint, 'base64').toString().trim() };
      }
    } catch (error) {
      this.#drop();
      throw error;
    } finally {
      clearTimeout(watchdog);
    }
  }

  async #explainLoss(connection: Connection, wasOpening: boolean): Promise<UserError> {
    const { exitCode, words } = await connection.ended;
    const said = words.split(/\r?\n/).slice(-4).join(' ') || 'It gave no reason.';
    const host = this.#host ?? 'this machine';
    if (wasOpening && exitCode !== sshFailed && (exitCode !== undefined || !this.#hasConnected)) {
      return new UserError(
        `The shell on ${host} could not be prepared: ${said}`,
        "Check the cluster's set-up lines and working folder.",
      );
    }
    const Fault = wasOpening && refusedLogin.test(words) ? UserError : Outage;
    return new Fault(
      `No connection to ${host}: ${said}`,
      this.#host === null
        ? undefined
        : `Check that "ssh ${host}" logs in from a terminal without a question.`,
    );
  }
}

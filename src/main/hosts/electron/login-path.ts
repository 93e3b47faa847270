import { spawn } from 'node:child_process';
import { delimiter } from 'node:path';
import { createInterface } from 'node:readline';

const patienceMs = 5000;

/** An app opened from the Finder or a launcher lacks the PATH of the user's shell, and so their programs. */
export async function adoptLoginPath(): Promise<void> {
  const { SHELL, TERM, PATH = '' } = process.env;
  if (process.platform === 'win32' || TERM || !SHELL) return;
  const loginPath = await askForPath(SHELL);
  if (!loginPath) return;
  process.env.PATH = [...new Set([...loginPath.split(delimiter), ...PATH.split(delimiter)])].join(delimiter);
}

/** The end of the output is not awaited: a start-up file may leave an agent running that holds it open. */
async function askForPath(shell: string): Promise<string | undefined> {
  // csh and tcsh take -l only as their sole flag.
  const flags = shell.endsWith('csh') ? '-ic' : '-ilc';
  const signal = AbortSignal.timeout(patienceMs);
  // `env` reads the same in every shell, and start-up files may print what they like around it.
  const { stdout } = spawn(shell, [flags, 'echo; env'], {
    stdio: ['ignore', 'pipe', 'ignore'],
    signal,
    killSignal: 'SIGKILL',
  }).on('error', () => {
    // Without an answer the inherited PATH stays.
  });
  for await (const line of createInterface({ input: stdout, signal })) {
    if (line.startsWith('PATH=')) return line.slice('PATH='.length);
  }
  return undefined;
}

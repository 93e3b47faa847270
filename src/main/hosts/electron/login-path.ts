import { delimiter } from 'node:path';
import { execa } from 'execa';

const patienceMs = 5000;

/** An app opened from the Finder or a launcher lacks the PATH of the user's shell, and so their programs. */
export async function adoptLoginPath(): Promise<void> {
  const { SHELL, TERM, PATH = '' } = process.env;
  if (process.platform === 'win32' || TERM || !SHELL) return;
  // `env` reads the same in every shell, and start-up files may print what they like around it.
  const { stdout } = await execa(SHELL, ['-ilc', 'echo; env'], {
    reject: false,
    timeout: patienceMs,
    killSignal: 'SIGKILL',
    stdin: 'ignore',
    stderr: 'ignore',
  });
  const loginPath = /^PATH=(.*)$/m.exec(stdout ?? '')?.[1];
  if (loginPath)
    process.env.PATH = [...new Set([...loginPath.split(delimiter), ...PATH.split(delimiter)])].join(
      delimiter,
    );
}

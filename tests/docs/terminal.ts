import { delimiter } from 'node:path';
import { createInterface } from 'node:readline';
import { execa } from 'execa';
import { expect } from 'vitest';
import { cliEntry } from '../support/cli.ts';
import { scratchFolder } from '../support/scratch.ts';

/** A shell in a folder, with `molsemble` on its PATH and no display, so that the app goes to a browser. */
export function terminalIn(cwd, variables = {}) {
  const bin = scratchFolder({ molsemble: `#!/bin/sh\nexec "${process.execPath}" "${cliEntry}" "$@"\n` });
  const env = {
    PATH: bin + delimiter + process.env.PATH,
    DISPLAY: '',
    WAYLAND_DISPLAY: '',
    SSH_CONNECTION: 'remote',
    ...variables,
  };

  /** In a process group of its own, which `interrupt` signals as Ctrl-C would. */
  function start(command) {
    const child = execa('sh', ['-c', command], { cwd, env, detached: true, reject: false });
    async function interrupt() {
      process.kill(-child.pid, 'SIGINT');
      await child;
    }
    return { child, interrupt };
  }

  /** Gives the output of a command that succeeds. One that serves the app is visited and then interrupted. */
  async function type(command, visit = visitApp) {
    const { child, interrupt } = start(command);
    for await (const line of createInterface(child.stdout)) {
      if (!line.startsWith('http://127.0.0.1:')) continue;
      await visit(line).finally(interrupt);
      return line;
    }
    const { exitCode, stdout, stderr } = await child;
    expect(exitCode, `${command}\n${stdout}\n${stderr}`).toBe(0);
    return stdout;
  }

  return { start, type };
}

export async function visitApp(address) {
  expect(await (await fetch(address)).text()).toContain('<title>Molsemble</title>');
}

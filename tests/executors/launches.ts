import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** A stand-in program: the shell, whose input file is a script. */
export const shell = {
  name: 'shell',
  title: 'Shell',
  executables: ['sh'],
  usualFolders: [],
  probeArgs: ['-c', 'echo shell 1.0'],
  identify: (output) => (output.includes('shell 1.0') ? { version: '1.0' } : undefined),
  installAdvice: 'Install a shell.',
};

export function scriptLaunch(parent, key, script, { resources, ...changes } = {}) {
  const folder = join(parent, key);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'job.sh'), script);
  return {
    key,
    folder,
    program: shell,
    installation: { path: '/bin/sh', version: '1.0', features: [] },
    args: ['job.sh'],
    env: {},
    resources: { cores: 1, memoryMb: 100, timeLimitMinutes: null, ...resources },
    outputLimitMb: 100,
    keep: ['job.sh', 'job.out', 'job.err', 'result'],
    ...changes,
  };
}

export function watching() {
  const controller = new AbortController();
  const states = [];
  return {
    signal: controller.signal,
    onQueueState: (state) => states.push(state),
    states,
    stop: () => controller.abort(),
  };
}

export const textOf = (...path) => (existsSync(join(...path)) ? readFileSync(join(...path), 'utf8') : '');

export async function until(condition, pauseMs = 50) {
  for (const deadline = Date.now() + 120_000; Date.now() < deadline;) {
    const value = await condition();
    if (value) return value;
    await sleep(pauseMs);
  }
  throw new Error(`Never came true: ${condition}`);
}

/** Script lines that wait, for a bounded time, until the test creates the file. */
export const waitFor = (file) => `for i in $(seq 1200); do [ -e '${file}' ] && break; sleep 0.1; done`;

export function isRunning(pid) {
  try {
    process.kill(Number(pid), 0);
    return !/\) Z /.test(textOf('/proc', String(pid), 'stat'));
  } catch {
    return false;
  }
}

import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { projectRoot } from '../support/requirements.ts';

export const launcher = join(projectRoot, 'bin/molsemble.js');

// On Linux maxRSS starts from the size of the process that forked this one, so the kernel's own mark is read.
const reportPeak = `data:text/javascript,${encodeURIComponent(`
  import { readFileSync } from 'node:fs';
  import { isMainThread } from 'node:worker_threads';
  const peakKb = () =>
    process.platform === 'linux'
      ? parseInt(readFileSync('/proc/self/status', 'utf8').split('VmHWM:')[1])
      : process.resourceUsage().maxRSS;
  if (isMainThread) process.on('exit', () => console.error('peak_kb ' + peakKb()));
`)}`;

/** Runs the built command line to its end, and gives its wall time and peak memory. `prefix` is a wrapper, such as taskset. */
export function measureCommand(args, { prefix = [] } = {}) {
  const startMs = performance.now();
  const [command, ...words] = [...prefix, process.execPath, '--import', reportPeak, launcher, ...args];
  const { status, stderr } = spawnSync(command, words, {
    encoding: 'utf8',
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  if (status !== 0) throw new Error(`molsemble ${args.join(' ')} ended with ${status}:\n${stderr}`);
  const seconds = (performance.now() - startMs) / 1000;
  return { seconds, peakMb: Number(/peak_kb (\d+)/.exec(stderr)[1]) / 1024, stderr };
}

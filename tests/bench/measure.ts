import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { projectRoot } from '../support/requirements.ts';

const reportPeak = `data:text/javascript,import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => console.error('peak_kb', process.resourceUsage().maxRSS))`;

/** Runs the built command line to its end, and gives its wall time and peak memory. `prefix` is a wrapper, such as taskset. */
export function measureCommand(args, { prefix = [] } = {}) {
  const startMs = performance.now();
  const entry = join(projectRoot, 'bin/molsemble.js');
  const [command, ...words] = [...prefix, process.execPath, '--import', reportPeak, entry, ...args];
  const { status, stderr } = spawnSync(command, words, {
    encoding: 'utf8',
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  if (status !== 0) throw new Error(`molsemble ${args.join(' ')} ended with ${status}:\n${stderr}`);
  const seconds = (performance.now() - startMs) / 1000;
  return { seconds, peakMb: Number(/peak_kb (\d+)/.exec(stderr)[1]) / 1024, stderr };
}

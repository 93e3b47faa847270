import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { tableFromIPC } from '@uwdata/flechette';
import { need } from '../support/requirements.ts';

/** Runs a script that prints JSON, in a Python that has the modules. */
export function inPython(context, modules, script, ...args) {
  const advice = `Install ${modules.join(' and ')} (Debian: ${modules.map((name) => `python3-${name}`).join(' ')}).`;
  const check = `import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, ${JSON.stringify(modules)})))`;
  const found = ['/usr/bin/python3', 'python3'].find((path) => spawnSync(path, ['-c', check]).status === 0);
  const { status, stdout, stderr } = spawnSync(
    need(context, found, advice),
    ['-W', 'error::UserWarning', '-c', script, ...args],
    {
      encoding: 'utf8',
    },
  );
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** Through Apache Arrow's Rust reader, which shares no code with the writer. */
export async function readParquet(path) {
  const reader = await import('parquet-wasm/node');
  return tableFromIPC(reader.readParquet(readFileSync(path)).intoIPCStream());
}

#!/usr/bin/env node
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { constants } from 'node:os';
import { fileURLToPath } from 'node:url';
import { suitableNode } from './node.js';

const entry = new URL('../dist/cli.js', import.meta.url);
if (!existsSync(entry)) {
  console.error('error: Molsemble is not built yet. Run "npm run setup" in its folder.');
  process.exit(2);
}

const node = suitableNode();
if (node === process.execPath) {
  (await import('node:module')).enableCompileCache();
  await import(entry);
} else {
  // The channel closes when this launcher is killed, and the command then ends with it.
  const child = spawn(node, [fileURLToPath(entry), ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    env: { ...process.env, MOLSEMBLE_LAUNCHED: '1' },
  });
  for (const signal of ['SIGINT', 'SIGTERM']) {
    // On Windows the console tells the child itself, and a signal from here would kill it outright.
    process.on(signal, () => process.platform !== 'win32' && child.kill(signal));
  }
  child.on('exit', (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
}

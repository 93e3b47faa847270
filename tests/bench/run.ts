// npm run bench [NAME [ARGUMENTS]]: all benchmarks in turn, or one.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const suffix = '.bench.ts';
const names = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith(suffix))
  .map((file) => file.slice(0, -suffix.length));
const [chosen, ...rest] = process.argv.slice(2);
if (chosen && !names.includes(chosen)) {
  console.error(`There is no benchmark "${chosen}". Choose from ${names.join(', ')}.`);
  process.exit(2);
}

for (const name of chosen ? [chosen] : names) {
  console.log(`\n== ${name}`);
  const script = join(import.meta.dirname, name + suffix);
  if (spawnSync(process.execPath, [script, ...rest], { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}

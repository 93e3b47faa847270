// Installs and builds whatever is missing or out of date. Runs on Node 20, before any dependency exists.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { suitableNode } from '../bin/node.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function run(what, command, args) {
  console.error(`${what}...`);
  const shell = command === 'npm' && process.platform === 'win32';
  const { status } = spawnSync(command, args, { stdio: ['ignore', process.stderr, 'inherit'], shell });
  if (status === 0) return;
  console.error(`${what} failed; the messages above say why.`);
  process.exit(2);
}

/** Runs `action` unless the stamp file shows that it was done for this state. */
function once(stampFile, state, action) {
  const stamp = createHash('sha256').update(state).digest('hex');
  if (existsSync(stampFile) && readFileSync(stampFile, 'utf8') === stamp) return;
  action();
  writeFileSync(stampFile, stamp);
}

const sourceState = () =>
  ['src', 'scripts']
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
    .concat('package-lock.json', 'package.json')
    .map((path) => `${path} ${statSync(path, { throwIfNoEntry: false })?.mtimeMs}`)
    .join('\n');

// As npm's `prepare` step it follows an install, which must not be started again.
const isAfterInstall = process.argv.includes('--after-install');
if (existsSync('package-lock.json')) {
  once('node_modules/.molsemble-installed', readFileSync('package-lock.json'), () => {
    // For a global install from git, npm leaves the clone without its dependencies.
    if (isAfterInstall && existsSync('node_modules/esbuild')) return;
    // With scripts on, npm would call for a compiler on behalf of better-sqlite3, which comes ready built.
    const flags = [
      '--global=false',
      '--location=project',
      '--prefix=.',
      '--loglevel=error',
      '--no-fund',
      '--no-audit',
    ];
    run('Installing dependencies', 'npm', [
      'ci',
      '--ignore-scripts',
      '--include=dev',
      '--include=optional',
      ...flags,
    ]);
    run('Installing Node 24 beside them', 'npm', ['rebuild', 'node', ...flags]);
  });
}
once('dist/.built', sourceState(), () => run('Building', suitableNode(), ['scripts/build.ts']));

// Installs and builds whatever is missing or out of date. Runs on Node 20, before any dependency exists.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { suitableNode } from '../bin/node.js';
import { mendGlobalGitInstall } from './global-git-install.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function run(what, command, args, cwd) {
  console.error(`${what}...`);
  const shell = command === 'npm' && process.platform === 'win32';
  const { status } = spawnSync(command, args, { stdio: ['ignore', process.stderr, 'inherit'], shell, cwd });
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

const npm = (what, args, cwd) =>
  run(
    what,
    'npm',
    [
      ...args,
      '--global=false',
      '--location=project',
      '--prefix=.',
      '--loglevel=error',
      '--no-fund',
      '--no-audit',
    ],
    cwd,
  );

// As npm's `prepare` step this follows an install, which has left a global one from git without dependencies.
const isInstalled = process.argv.includes('--after-install') && existsSync('node_modules/esbuild');
once('node_modules/.molsemble-installed', readFileSync('package-lock.json'), () => {
  if (isInstalled) return;
  // With scripts on, npm would call for a compiler on behalf of better-sqlite3, which comes ready built.
  npm('Installing dependencies', ['ci', '--ignore-scripts', '--include=dev', '--include=optional']);
  npm('Installing Node 24 beside them', ['rebuild', 'node']);
});
once('dist/.built', sourceState(), () => run('Building', suitableNode(), ['scripts/build.ts']));
mendGlobalGitInstall((folder) => npm('Installing for use', ['install', '--ignore-scripts'], folder));

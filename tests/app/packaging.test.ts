import { copyFileSync, existsSync, globSync, linkSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { startServer } from '../support/app.ts';
import { projectRoot } from '../support/requirements.ts';
import { scratchFolder } from '../support/scratch.ts';

const read = (file) => parse(readFileSync(join(projectRoot, file), 'utf8'));
const config = read('electron-builder.yml');

/** What electron-builder takes: the manifest, the listed files and the production dependencies, less the exclusions. */
function selectedFiles() {
  const { packages } = JSON.parse(readFileSync(join(projectRoot, 'package-lock.json'), 'utf8'));
  const production = Object.keys(packages).filter(
    (path) => path && !packages[path].dev && !packages[path].peer,
  );
  const patterns = [
    'package.json',
    ...config.files.filter((pattern) => !pattern.startsWith('!')),
    ...production.map((path) => `${path}/**`),
  ];
  const exclude = config.files
    .filter((pattern) => pattern.startsWith('!'))
    .map((pattern) => pattern.slice(1));
  // The test builds dist/ afresh.
  const files = globSync(
    patterns.filter((pattern) => pattern !== 'dist/**'),
    { cwd: projectRoot, exclude },
  );
  return [...new Set(files)].filter((file) => statSync(join(projectRoot, file)).isFile());
}

function place(source, target) {
  mkdirSync(dirname(target), { recursive: true });
  try {
    linkSync(source, target);
  } catch {
    copyFileSync(source, target);
  }
}

test("the installer's files are enough to import a table, search conformers and read the results", async () => {
  expect(config.files).toContain('dist/**');
  const app = scratchFolder();
  for (const file of selectedFiles()) place(join(projectRoot, file), join(app, file));
  await execa(process.execPath, [join(projectRoot, 'scripts/build.ts'), '--out', join(app, 'dist')]);
  for (const file of [
    read('package.json').main,
    'dist/preload.cjs',
    config.mac.icon,
    config.win.icon,
    config.linux.icon,
  ]) {
    expect(existsSync(join(app, file)), file).toBe(true);
  }
  expect(existsSync(join(app, 'node_modules/node/bin'))).toBe(false);

  // The command line shares its handlers, workers and chunks with the desktop entry.
  const server = await startServer({ entry: join(app, 'dist/cli.js') });
  try {
    expect((await fetch(`${server.base}/main.js`)).status).toBe(200);
    const { text } = await server.call('start.example');
    const run = join(server.home, 'run');
    await server.call('systems.open', {
      path: join(scratchFolder({ 'table.csv': 'smiles\nCCCC\n' }), 'table.csv'),
    });
    await server.call('run.start', { run, workflowText: text, skipInvalid: false });
    await expect
      .poll(async () => (await server.call('start.session')).activity, { timeout: 120_000 })
      .toBeNull();
    // Butane has an anti and a gauche conformer.
    const { summary } = await server.call('run.overview', { run });
    expect(summary.stages[0].conformers).toBe(2);
    expect((await server.call('results.open', { run, table: 'conformers' })).columns.length).toBeGreaterThan(
      0,
    );
  } finally {
    await server.close();
  }
});

// Types the commands of the docs as they are written. A command that a page gains is run without a change here.
import { createHash } from 'node:crypto';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { afterAll, expect, test } from 'vitest';
import { freePorts, needCluster, startCluster } from '../executors/private-cluster.ts';
import { buildRenderer } from '../support/app.ts';
import { exportedRows } from '../support/cli.ts';
import { findOnPath, needData, needProgram, projectRoot } from '../support/requirements.ts';
import { scratchFolder } from '../support/scratch.ts';
import { mentionsOf, pages, read, scriptsOf, textsOf } from './pages.ts';
import { terminalIn, visitApp } from './terminal.ts';

const notRun = {
  'It would run the tests themselves': [
    'npm test',
    'npx vitest run tests/planner',
    'MOLSEMBLE_TEST_KILLS=200 npx vitest run tests/campaign/kills.test.ts',
  ],
  '.ci/run gives it after the tests, Prettier as a check': [
    'npm run lint',
    'npm run format',
    'npm run typecheck',
  ],
  'It takes minutes, and no test measures time': [
    'npm run bench',
    'npm run bench conformers',
    'npm run bench conformers -- --every 5',
    'npm run bench conformers -- --rounds 15',
    'npm run bench slurm',
  ],
  'It takes minutes; the tests of the app go through the same screens': ['npm run screenshots'],
  'It downloads Electron; the GitHub workflows give it': ['npm run installers', 'npx install-electron'],
  'It installs a program on the machine': [
    'apt install xtb',
    'apt install psi4',
    'conda install -c conda-forge xtb',
    'conda install -c conda-forge psi4',
  ],
  "It is Slurm's own, and lacks the name": ['scancel --name'],
};
const excused = Object.values(notRun).flat();

const allOf = (page) => [...scriptsOf(page).flat(), ...mentionsOf(page)];
const isForClone = (command) => /^np[mx] /.test(command);
const isForPage = (command) => !excused.includes(command) && !isForClone(command);

// `init` keeps a table that it finds, and this one is quicker than its own.
const table = 'system_id,smiles\nwater,O\nethanol,CCO\n';
const campaignFolder = () =>
  scratchFolder({
    'workflow.yaml': read('assets/examples/xtb-screen.yaml'),
    'molecules.csv': table,
  });

let startedCluster;
afterAll(async () => (await startedCluster)?.stop());

/** Every host name leads ssh to the private login node. */
function privateCluster(context) {
  needCluster(context);
  return (startedCluster ??= startCluster().then(async (cluster) => {
    await cluster.addHost('*');
    return cluster;
  }));
}

/** The pages whose commands need more than a workflow and a table. Each is given all its commands. */
const specialPages = {
  async 'README.md'(commands) {
    const folder = scratchFolder({ 'study/molecules.csv': table });
    await typeAll(terminalIn(folder), commands);
    const rows = parse(readFileSync(join(folder, 'descriptors.csv')), { columns: true });
    expect(rows.map((row) => Number(row.gibbs_hartree_boltzmann) < 0)).toEqual([true, true]);
  },

  async 'docs/engines.md'(commands, context) {
    const folder = campaignFolder();
    cpSync(needData(context, 'orca', 'v50_optfreq_water.out'), join(folder, 'job.out'));
    const [parsed] = await typeAll(terminalIn(folder), commands);
    expect(JSON.parse(parsed)).toMatchObject({ program: 'ORCA', outcome: 'ok', n_atoms: 3 });
  },

  // Both ends of the tunnel are on this machine, so each gets a port of its own.
  async 'docs/app.md'([tunnel, serve, ...rest], context) {
    await privateCluster(context);
    const [near, far] = await freePorts(2);
    const [port] = /\d+$/.exec(serve);
    const terminal = terminalIn(campaignFolder(), { MOLSEMBLE_RENDERER: await buildRenderer() });
    const login = terminal.start(tunnel.replace(port, near).replace(`1:${port}`, `1:${far}`));
    try {
      await terminal.type(serve.replace(port, far), async (address) => {
        const throughTunnel = address.replace(`:${far}/`, `:${near}/`);
        await expect.poll(() => visitApp(throughTunnel)).toBeUndefined();
      });
    } finally {
      await login.interrupt();
    }
    await typeAll(terminal, rest);
  },

  // The blocks mostly wait for Slurm, so they go side by side, each in a folder of its own.
  async 'docs/clusters.md'(_commands, context) {
    const page = 'docs/clusters.md';
    const cluster = await privateCluster(context);
    const HOME = cluster.newFolder();
    const onOurSite = (text) =>
      text
        .replace('ada@', `${userInfo().username}@`)
        .replace('/scratch/', `${HOME}/`)
        .replace('partition: short', 'partition: main');
    const settings = scratchFolder({ 'settings.yaml': onOurSite(textsOf(page, 'yaml settings')[0]) });

    async function typeBlock(block) {
      const hasInit = block.some((command) => command.startsWith('molsemble init'));
      const folder = hasInit ? scratchFolder({ 'molecules.csv': table }) : campaignFolder();
      const terminal = terminalIn(folder, { HOME, MOLSEMBLE_CONFIG: join(settings, 'settings.yaml') });
      await typeAll(terminal, block.map(onOurSite));
      const [, out, name] = /--out (\S+) --cluster (\S+)/.exec(block.join('\n')) ?? [];
      if (!out) return;
      const sent = (await exportedRows(join(folder, out), 'provenance')).filter(
        (row) => row.backend === 'xtb',
      );
      expect(new Set(sent.map((row) => `${row.cluster} ${row.node}`))).toEqual(
        new Set([`${name} ${cluster.node}`]),
      );
      await typeAll(terminal, mentionsOf(page).filter(isForPage));
    }
    await Promise.all(scriptsOf(page).map(typeBlock));
  },
};

async function typeAll(terminal, commands) {
  const outputs = [];
  for (const command of commands) outputs.push(await terminal.type(command.replace('COMMAND', 'run')));
  return outputs;
}

test.for(pages.filter((page) => allOf(page).some(isForPage)))(
  'the commands of %s run',
  async (page, context) => {
    needProgram(context, 'xtb');
    const commands = allOf(page).filter(isForPage);
    if (specialPages[page]) await specialPages[page](commands, context);
    else await typeAll(terminalIn(campaignFolder()), commands);
  },
);

/** The checkout, unbuilt. Its packages are links to ours: `npm test` has itself shown that they install. */
function freshClone() {
  const clone = scratchFolder();
  const packages = join(projectRoot, 'node_modules');
  for (const name of ['assets', 'bin', 'docs', 'scripts', 'src', 'package.json', 'package-lock.json']) {
    cpSync(join(projectRoot, name), join(clone, name), { recursive: true });
  }
  mkdirSync(join(clone, 'node_modules'));
  for (const name of readdirSync(packages).filter((each) => each === '.bin' || !each.startsWith('.'))) {
    symlinkSync(join(packages, name), join(clone, 'node_modules', name));
  }
  const stamp = createHash('sha256').update(read('package-lock.json')).digest('hex');
  writeFileSync(join(clone, 'node_modules/.molsemble-installed'), stamp);
  return clone;
}

test('the npm commands of all pages run in a clone that was never built', async (context) => {
  needProgram(context, 'chromium');
  const [clone, prefix] = [freshClone(), scratchFolder()];
  const terminal = terminalIn(clone, {
    npm_config_prefix: prefix,
    npm_config_offline: 'true',
    CHROMIUM: findOnPath('chromium'),
  });
  const commands = new Set(
    pages.flatMap(allOf).filter((each) => isForClone(each) && !excused.includes(each)),
  );
  await typeAll(terminal, commands);

  const conformers = parse(readFileSync(join(clone, 'runs/demo-conformers.csv')), { columns: true });
  const examples = parse(read('assets/examples/molecules.csv'), { columns: true });
  const idsOf = (rows) => new Set(rows.map(({ system_id }) => system_id));
  expect(idsOf(conformers)).toEqual(idsOf(examples));
  expect(await terminal.type(`"${prefix}/bin/molsemble" --version`)).toBe(
    JSON.parse(read('package.json')).version,
  );
});

test.each(excused)('"%s", which is not run, is still in the docs and names what exists', (command) => {
  expect(pages.flatMap(allOf)).toContain(command);
  const [, benchmark] = /^npm run bench (\w+)/.exec(command) ?? [];
  const paths = benchmark ? [`tests/bench/${benchmark}.bench.ts`] : (command.match(/tests\/\S+/g) ?? []);
  expect(paths.filter((path) => !existsSync(join(projectRoot, path)))).toEqual([]);
});

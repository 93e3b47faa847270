import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { exportedRows, molsemble } from '../support/cli.ts';
import { findOnPath, needProgram } from '../support/requirements.ts';
import { textOf, until, waitFor } from './launches.ts';
import { canStartCluster, needCluster, startCluster } from './private-cluster.ts';

const workflow = `
stages:
  - { backend: builtin, operation: generate_conformers, settings: { max_conformers: 3 } }
  - { backend: xtb, operation: optimize }
  - { backend: xtb, operation: single_point, settings: { solvent: water } }
`;
const table = 'system_id,smiles\nwater,O\nethanol,CCO\nacetate,CC(=O)[O-]\nethyl,C[CH2]\n';

let cluster, inputs, localTables;

const tablesOf = (run) => Promise.all(['systems', 'atoms'].map((name) => exportedRows(run, name)));

beforeAll(async () => {
  if (!canStartCluster || !findOnPath('xtb')) return;
  cluster = await startCluster();
  const folder = cluster.newFolder();
  inputs = [join(folder, 'workflow.yaml'), join(folder, 'molecules.csv')];
  writeFileSync(inputs[0], workflow);
  writeFileSync(inputs[1], table);
  await molsemble(['run', ...inputs, '--out', join(folder, 'local')]);
  localTables = await tablesOf(join(folder, 'local'));
  expect(localTables[0].map(({ status }) => status)).toEqual(['done', 'done', 'done', 'done']);
});
beforeEach((context) => void (needCluster(context) && needProgram(context, 'xtb')));
afterAll(() => cluster?.stop());

/** A campaign whose xtb notes each start, and holds its third job until it is let go. */
function newCampaign(settings) {
  const folder = cluster.newFolder();
  const inside = (name) => join(folder, name);
  const xtb = `#!/bin/sh
    if [ -n "$SLURM_JOB_ID" ]; then
      echo "$PWD" >>${inside('starts')}
      if [ $(wc -l <${inside('starts')}) -ge 3 ] && mkdir ${inside('hold')} 2>/dev/null; then
        echo $SLURM_JOB_ID >${inside('held')}; ${waitFor(inside('go'))}
      fi
    fi
    exec ${findOnPath('xtb')} "$@"`;
  writeFileSync(inside('xtb'), xtb, { mode: 0o755 });
  const configure = (more) => {
    const clusters = [
      { name: 'test', folder: inside('remote'), xtb_path: inside('xtb'), ...settings, ...more },
    ];
    writeFileSync(inside('settings.yaml'), JSON.stringify({ clusters }));
  };
  configure();
  const command = (...args) =>
    molsemble(args, { detached: true, env: { MOLSEMBLE_CONFIG: inside('settings.yaml') } });
  const run = inside('run');
  return {
    run,
    configure,
    command,
    remote: inside('remote'),
    start: () => command('run', ...inputs, '--out', run, '--cluster', 'test'),
    held: async () => (await until(() => textOf(inside('held')))).trim(),
    letGo: () => writeFileSync(inside('go'), ''),
    starts: () => textOf(inside('starts')).trim().split('\n'),
    attempts: async () => (await exportedRows(run, 'provenance')).filter(({ backend }) => backend === 'xtb'),
  };
}

describe.concurrent("a campaign on a cluster gives the local run's tables", () => {
  test('with no settings, on the cluster named slurm', async () => {
    const home = cluster.newFolder();
    const run = join(home, 'run');
    const result = await molsemble(['run', ...inputs, '--out', run, '--cluster', 'slurm'], {
      env: { HOME: home },
    });
    expect(result.exitCode, result.stderr).toBe(0);
    expect(await tablesOf(run)).toEqual(localTables);
    expect(readdirSync(join(home, 'molsemble-jobs'))).toEqual([]);
  });

  test.for(['sbatch', 'ssh'])(
    'by %s, after a killed runner, a cut line and a cancelled allocation',
    async (way) => {
      const line = way === 'ssh' ? await cluster.addHost('campus') : undefined;
      const campaign = newCampaign({ host: line?.host });
      const first = campaign.start();
      const jobId = await campaign.held();
      first.kill('SIGKILL');
      await first;
      const second = campaign.command('resume', campaign.run);
      if (line) {
        // A line that is down at the start is refused at once; only a runner at work holds on.
        const holder = async () =>
          JSON.parse((await campaign.command('status', campaign.run, '--json')).stdout).runner;
        await until(async () => (await holder())?.pid === second.pid, 1000);
        await until(
          async () =>
            line.connections === 2 && (await campaign.attempts()).some(({ status }) => status === 'done'),
          1000,
        );
        line.cut();
        setTimeout(line.mend, 2000);
      }
      await cluster.slurm('scancel', jobId);
      const result = await second;
      expect(result.exitCode, result.stderr).toBe(0);
      expect(await tablesOf(campaign.run)).toEqual(localTables);

      const ran = (await campaign.attempts()).filter(({ slurm_job_id }) => slurm_job_id);
      expect(ran.filter(({ status }) => status !== 'done')).toHaveLength(1);
      expect(new Set(ran.map(({ node }) => node))).toEqual(new Set([cluster.node]));
      expect([campaign.starts().length, new Set(campaign.starts()).size]).toEqual([ran.length, ran.length]);
    },
  );

  test('after a refused submission, a wait in the queue and Ctrl-C', async () => {
    const line = await cluster.addHost('busy');
    const campaign = newCampaign({ host: line.host, partition: 'nowhere' });
    const refused = await campaign.start();
    expect([refused.exitCode, refused.stderr]).toEqual([
      3,
      expect.stringContaining('Invalid partition name specified'),
    ]);

    campaign.configure({ partition: 'closed' });
    const waiting = campaign.start();
    await until(async () => (await cluster.allocationsIn(campaign.remote)).length > 0, 500);
    await until(
      async () => (await campaign.command('status', campaign.run)).stdout.includes('PartitionDown'),
      2000,
    );
    // A terminal interrupts the whole process group. The connection must survive that, to cancel the jobs.
    process.kill(-waiting.pid, 'SIGINT');
    expect([(await waiting).exitCode, line.connections]).toEqual([130, 2]);
    expect(new Set((await cluster.allocationsIn(campaign.remote)).map(({ state }) => state))).toEqual(
      new Set(['CANCELLED']),
    );

    campaign.configure({ partition: 'main' });
    campaign.letGo();
    expect((await campaign.start()).exitCode).toBe(0);
    expect(await tablesOf(campaign.run)).toEqual(localTables);
  });

  test('and doctor sends it real jobs', async () => {
    const { host } = await cluster.addHost('doctor');
    const campaign = newCampaign({ host, psi4_path: '/absent/psi4', python_path: '/absent/python' });
    const { programs } = JSON.parse((await campaign.command('doctor', '--json', '--cluster', 'test')).stdout);
    const statuses = Object.fromEntries(programs.map(({ name, status }) => [name, status]));
    expect(statuses).toMatchObject({ slurm: 'ok', xtb: 'ok', psi4: 'failed' });
    expect([campaign.starts().length, readdirSync(campaign.remote)]).toEqual([1, []]);
  });
});

import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { createSlurmExecutor } from '../../src/main/executors/slurm/slurm-executor.ts';
import { checkUserSettings } from '../../src/shared/model/user-settings.ts';
import { isRunning, scriptLaunch, shell, textOf, until, waitFor, watching } from './launches.ts';
import { canStartCluster, needCluster, startCluster } from './private-cluster.ts';

let cluster;
const executors = [];
beforeAll(async () => void (cluster = canStartCluster && (await startCluster())));
beforeEach((context) => void needCluster(context));
afterAll(async () => {
  await Promise.all(executors.map((executor) => executor.close()));
  if (cluster) await cluster.stop();
});

/** A run of its own, with a local folder and a working folder on the cluster. */
function newRun(changes = {}) {
  const local = cluster.newFolder();
  const remote = join(local, 'remote');
  const settings = checkUserSettings({ clusters: [{ name: 'test', folder: remote, ...changes }] }).values;
  return {
    local,
    remote,
    settings,
    async connect(lateFilesMs = 15_000) {
      executors.push(await createSlurmExecutor(settings.clusters[0], local, lateFilesMs));
      return executors.at(-1);
    },
    launch: (key, script, more?) => scriptLaunch(local, key, script, more),
    /** A job that notes its process and allocation, and waits to be let go. */
    held: (key, more?) =>
      scriptLaunch(
        local,
        key,
        `echo partial >result; echo $$ $SLURM_JOB_ID >>'${local}/${key}.starts'; ${waitFor(`${local}/go`)}; echo whole >result`,
        more,
      ),
    async started(key) {
      const [pid, jobId] = (await until(() => textOf(local, `${key}.starts`))).trim().split(' ');
      return { pid, jobId };
    },
    starts: (key) => textOf(local, `${key}.starts`).split('\n').length - 1,
    letGo: () => writeFileSync(join(local, 'go'), ''),
  };
}

describe.concurrent('a cluster', () => {
  test('ends a job whose allocation runs out of time', async () => {
    const run = newRun();
    const ending = (await run.connect()).run(run.held('a'), watching());
    const { jobId } = await run.started('a');
    await cluster.slurm('scontrol', 'update', `JobId=${jobId}`, 'EndTime=now+1');
    expect(await ending).toMatchObject({ cause: 'time_limit', exitCode: null });
  });

  test('runs short jobs in few allocations over one connection, and leaves nothing behind', async () => {
    const line = await cluster.addHost('shared');
    const run = newRun({ host: line.host, setup: 'module load chemistry' });
    const executor = await run.connect();
    expect(executor.jobLimit).toEqual({ cores: 64, memoryMb: 64_000, timeLimitMinutes: 120 });
    const launches = Array.from({ length: 30 }, (_, n) =>
      run.launch(`j${n}`, `echo ${n} $LOADED >result; : >junk`),
    );
    const endings = await Promise.all(launches.map((launch) => executor.run(launch, watching())));
    for (const [n, launch] of launches.entries()) {
      expect(endings[n]).toMatchObject({ cause: 'exited', exitCode: 0, node: cluster.node });
      executor.release(launch);
      expect(textOf(launch.folder, 'result')).toBe(`${n} chemistry\n`);
      expect(readdirSync(launch.folder).sort()).toEqual(['job.err', 'job.out', 'job.sh', 'result']);
    }
    const allocations = (await cluster.allocationsIn(run.remote)).map(({ id }) => id);
    expect(allocations.length).toBeLessThanOrEqual(10);
    expect(allocations).toEqual(expect.arrayContaining(endings.map(({ slurmJobId }) => slurmJobId)));
    await executor.close();
    expect([line.connections, readdirSync(run.remote)]).toEqual([1, []]);
  });

  test('keeps odd text as text in folders, inputs, arguments and variables', async () => {
    const odd = `it's "α" \`x\` $(x) *;%j`;
    const parent = cluster.newFolder();
    const run = newRun({ folder: join(parent, odd), scratch: join(parent, `scratch ${odd}`) });
    const launch = run.launch('a', `# ${odd}\necho "$1|$ODD|$PWD"; seq 200000 >result; exit 9`, {
      args: ['job.sh', odd],
      env: { ODD: odd },
    });
    const input = textOf(launch.folder, 'job.sh');
    expect(await (await run.connect()).run(launch, watching())).toMatchObject({
      cause: 'exited',
      exitCode: 9,
    });
    expect(textOf(launch.folder, 'job.out')).toContain(`${odd}|${odd}|${parent}/scratch ${odd}/`);
    expect(textOf(launch.folder, 'job.sh')).toBe(input);
    expect(textOf(launch.folder, 'result').split('\n')).toHaveLength(200_001);
  });

  test('asks for what the settings and the job say', async () => {
    const run = newRun({ account: 'chem', time_limit_minutes: 90, setup: '#SBATCH --comment=mine' });
    const launch = run.launch('a', 'scontrol show job $SLURM_JOB_ID; echo "$LD_LIBRARY_PATH"', {
      program: { ...shell, usesMpi: true },
      installation: { path: '/usr/bin/sh' },
      resources: { cores: 3, memoryMb: 700, timeLimitMinutes: 20 },
    });
    await (await run.connect()).run(launch, watching());
    const wanted = [
      'Account=chem',
      'TimeLimit=00:50:00',
      'NumTasks=3',
      'MinMemoryNode=700M',
      'Requeue=0',
      'Comment=mine',
    ];
    expect(textOf(launch.folder, 'job.out').split(/\s+/)).toEqual(expect.arrayContaining(wanted));
    expect(textOf(launch.folder, 'job.out')).toMatch(/^\/usr\/bin:\/usr\/lib/m);
  });

  test.for([
    ['time_limit', 'sleep 100', { resources: { timeLimitMinutes: 0.02 } }],
    ['output_limit', 'seq 500000; sleep 100', { outputLimitMb: 1 }],
    ['out_of_memory', 'x=$(head -c 150000000 /dev/zero | tr "\\0" x); sleep 100', {}],
    ['killed', 'kill -KILL $$', {}],
  ])('tells apart: %s', async ([cause, script, more]) => {
    const run = newRun();
    expect(await (await run.connect()).run(run.launch('a', script, more), watching())).toMatchObject({
      cause,
    });
  });

  test('keeps the finished jobs of an allocation that is cancelled from outside', async () => {
    const run = newRun({ max_queued_jobs: 1, scratch: cluster.newFolder() });
    const executor = await run.connect();
    const launches = [run.launch('a', 'true'), run.held('b'), run.launch('c', 'true')];
    const endings = Promise.all(launches.map((launch) => executor.run(launch, watching())));
    const { jobId } = await run.started('b');
    await cluster.slurm('scancel', jobId);
    const [a, b, c] = await endings;
    expect(a).toMatchObject({ cause: 'exited', slurmJobId: jobId });
    expect(b).toMatchObject({ cause: 'killed', slurmJobId: jobId, node: cluster.node });
    expect(textOf(launches[1].folder, 'result')).toBe('partial\n');
    expect(c.cause).toBe('exited');
    expect(c.slurmJobId).not.toBe(jobId);
  });

  test('shows why jobs wait, and stops ours and no others', async () => {
    const [ours, waiting, theirs] = [newRun(), newRun({ partition: 'closed' }), newRun()];
    const watches = [watching(), watching(), watching()];
    const endings = [ours, waiting, theirs].map(async (run, n) =>
      (await run.connect()).run(run.held('a'), watches[n]),
    );
    const [{ pid }] = await Promise.all([ours.started('a'), theirs.started('a')]);
    await until(() => watches[1].states.includes('pending: PartitionDown'));
    watches[0].stop();
    watches[1].stop();
    expect(await Promise.all(endings.slice(0, 2))).toMatchObject([
      { cause: 'stopped' },
      { cause: 'stopped' },
    ]);
    expect(isRunning(pid)).toBe(false);
    expect(await cluster.allocationsIn(waiting.remote)).toMatchObject([{ state: 'CANCELLED' }]);
    theirs.letGo();
    expect(await endings[2]).toMatchObject({ cause: 'exited', exitCode: 0 });
  });

  test('stops one job and lets another of the run go on', async () => {
    const run = newRun();
    const executor = await run.connect();
    const watches = [watching(), watching()];
    const endings = ['a', 'b'].map((key, n) =>
      executor.run(run.held(key, { resources: { cores: 2 } }), watches[n]),
    );
    await Promise.all([run.started('a'), run.started('b')]);
    watches[0].stop();
    expect(await endings[0]).toMatchObject({ cause: 'stopped' });
    run.letGo();
    expect(await endings[1]).toMatchObject({ cause: 'exited', exitCode: 0 });
  });

  test("goes through the user's jump host and shared connection", async () => {
    const gate = await cluster.addHost('gate');
    const sharing = `ControlMaster auto\nControlPath ${cluster.newFolder()}/s\nControlPersist 120`;
    const { host } = await cluster.addHost('inner', { more: `ProxyJump gate\n${sharing}` });
    await expect(newRun({ host, setup: 'false' }).connect()).rejects.toThrow(/"false" failed/);
    const run = newRun({ host });
    expect(await (await run.connect()).run(run.launch('a', 'true'), watching())).toMatchObject({
      exitCode: 0,
    });
    expect(gate.connections).toBe(1);
  });

  test('rides out a cut connection', async () => {
    const line = await cluster.addHost('flaky');
    const run = newRun({ host: line.host });
    const watch = watching();
    const launch = run.held('a');
    const ending = (await run.connect()).run(launch, watch);
    await run.started('a');
    line.cut();
    run.letGo();
    await until(() => watch.states.some((state) => state.startsWith('retrying: No connection to flaky')));
    line.mend();
    expect(await ending).toMatchObject({ cause: 'exited', exitCode: 0 });
    expect([run.starts('a'), textOf(launch.folder, 'result')]).toEqual([1, 'whole\n']);
  });

  test('submits nothing twice when the runner dies before it hears from sbatch', async () => {
    const bin = cluster.newFolder();
    const run = newRun({ setup: `PATH=${bin}:$PATH` });
    const slowSbatch = `#!/bin/sh\nPATH=\${PATH#*:} sbatch "$@"; echo >${bin}/submitted; ${waitFor(`${bin}/dead`)}`;
    writeFileSync(join(bin, 'sbatch'), slowSbatch, { mode: 0o755 });
    const launch = run.held('a');
    const options = { settings: run.settings, cluster: 'test', runId: run.local };
    const runnerFile = join(import.meta.dirname, 'runner.ts');
    const runner = execa(process.execPath, [runnerFile, JSON.stringify({ options, launches: [launch] })], {
      reject: false,
    });
    await until(() => textOf(bin, 'submitted'));
    runner.kill('SIGKILL');
    writeFileSync(join(bin, 'dead'), '');
    const watch = watching();
    const ending = (await run.connect()).adopt(launch, watch);
    await until(() => watch.states.includes(''));
    run.letGo();
    expect(await ending).toMatchObject({ cause: 'exited', exitCode: 0 });
    expect([run.starts('a'), (await cluster.allocationsIn(run.remote)).length]).toEqual([1, 1]);
  });

  test('never sends what it adopts', async () => {
    const run = newRun();
    const executor = await run.connect();
    const launches = ['a', 'b', 'c'].map((key) => run.held(key));
    writeFileSync(join(launches[1].folder, '.cluster'), 'abc-b-01234567');
    writeFileSync(join(launches[2].folder, '.cluster'), '../elsewhere');
    const endings = await Promise.all(launches.map((launch) => executor.adopt(launch, watching())));
    expect(endings).toEqual([undefined, undefined, undefined]);
    expect(await cluster.allocationsIn(run.remote)).toEqual([]);
  });

  test('waits for result files that appear late', async () => {
    const run = newRun();
    const launch = run.held('a');
    const first = await run.connect();
    void first.run(launch, watching());
    await run.started('a');
    await first.close();
    run.letGo();
    const root = join(run.remote, readdirSync(run.remote)[0]);
    await until(() => readdirSync(join(root, 'ended')).length > 0);
    const result = join(root, 'jobs', textOf(launch.folder, '.cluster'), 'result');
    writeFileSync(result, 'wh');
    const ending = (await run.connect(120_000)).adopt(launch, watching());
    await until(() => textOf(launch.folder, 'result') === 'wh');
    writeFileSync(result, 'whole\n');
    expect(await ending).toMatchObject({ cause: 'exited', exitCode: 0 });
    expect(textOf(launch.folder, 'result')).toBe('whole\n');
  });

  test("shows Slurm's own words for a refusal, and takes the job back", async () => {
    const run = newRun({ partition: 'nowhere' });
    const launch = run.held('a');
    await expect((await run.connect()).run(launch, watching())).rejects.toThrow(
      /invalid partition specified: nowhere/,
    );
    expect(await (await run.connect()).adopt(launch, watching())).toBeUndefined();
  });

  test('gives up on set-up lines that fail on the nodes', async () => {
    const run = newRun({ setup: '[ -z "$SLURM_JOB_ID" ] || ls /no/such/module' });
    await expect((await run.connect()).run(run.held('a'), watching())).rejects.toThrow(
      /3 times.*no\/such\/module/,
    );
  });

  test('refuses a set-up that fails on the login node, and an unknown host key', async () => {
    await expect(newRun({ setup: 'no-such-command x' }).connect()).rejects.toThrow(
      /"no-such-command x" failed/,
    );
    await expect(newRun({ folder: '$NOT_SET/jobs' }).connect()).rejects.toThrow(/NOT_SET: is not set/);
    const withoutSlurm = `cd ${cluster.newFolder()}; for c in mkdir tail base64 tr; do ln -s $(type -P $c); done; PATH=$PWD`;
    await expect(newRun({ setup: withoutSlurm }).connect()).rejects.toThrow(/has no sbatch on the PATH/);
    const { host } = await cluster.addHost('stranger', { hostKeyAlias: 'unknown' });
    await expect(newRun({ host }).connect()).rejects.toThrow(/Host key verification failed/);
  });

  test('finds programs after the set-up lines, and never starts one without its siblings', async () => {
    const folder = cluster.newFolder();
    for (const name of ['reader', 'engine-6']) {
      mkdirSync(join(folder, name));
      writeFileSync(join(folder, name, 'engine'), `#!/bin/sh\n: >${folder}/${name}/started; echo shell 1.0`, {
        mode: 0o755,
      });
    }
    for (const name of ['module', 'helper'])
      writeFileSync(join(folder, 'engine-6', name), '', { mode: 0o755 });
    const program = {
      ...shell,
      name: 'orca',
      executables: ['engine'],
      usualFolders: [`${folder}/engine-*`, '~/none*', 'C:\\Engine'],
      siblings: ['module'],
      helpers: ['helper', 'absent'],
    };
    const found = await (await newRun({ setup: `PATH=${folder}/reader:$PATH` }).connect()).locate(program);
    expect(found).toEqual({ path: `${folder}/engine-6/engine`, version: '1.0', features: ['helper'] });
    const wrong = await newRun({ orca_path: `${folder}/reader` }).connect();
    await expect(wrong.locate(program)).rejects.toThrow(/orca_path in the cluster "test".*was not started/);
    expect(existsSync(join(folder, 'reader/started'))).toBe(false);
  });
});

describe('events that touch the whole cluster', () => {
  test('pre-emption', async () => {
    const run = newRun();
    const ending = (await run.connect()).run(run.held('a'), watching());
    await run.started('a');
    await cluster.slurm(
      'sbatch',
      '--partition=urgent',
      '--ntasks=64',
      '--mem=100',
      '--output=/dev/null',
      '--wrap=true',
    );
    expect(await ending).toMatchObject({ cause: 'preempted' });
  });

  test('a controller that is down for a while, then a node that fails', async () => {
    const run = newRun();
    const executor = await run.connect();
    await cluster.stopController();
    const watch = watching();
    const ending = executor.run(run.held('a'), watch);
    await until(() =>
      watch.states.some((state) => /^retrying: .*Unable to contact slurm controller/.test(state)),
    );
    await cluster.startController();
    await run.started('a');
    await cluster.slurm('scontrol', 'update', `NodeName=${cluster.node}`, 'State=DOWN', 'Reason=test');
    expect(await ending).toMatchObject({ cause: 'node_failure' });
    expect(run.starts('a')).toBe(1);
  });
});

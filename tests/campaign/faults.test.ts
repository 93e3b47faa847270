import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { execaSync } from 'execa';
import { describe, expect, onTestFinished, test } from 'vitest';
import { campaignIn, chainTable, fakeStages, until } from '../support/campaign.ts';
import { need, needProgram } from '../support/requirements.ts';

const xtbStages = (settings = {}) => [
  { id: 'search', backend: 'builtin', operation: 'generate_conformers', settings: { max_conformers: 1 } },
  { id: 'energy', backend: 'xtb', operation: 'single_point', settings },
];

/** A campaign whose xtb runs `body` first, for every call but the question of its version. */
function withFaultyXtb(context, body, table = 'system_id,smiles\nwater,O\n', stages = xtbStages()) {
  const xtb = needProgram(context, 'xtb');
  const script = (lines) =>
    `#!/bin/sh\nxtb=${xtb}; here=$(dirname "$0")\n[ "$1" = --version ] && exec $xtb "$@"\n${lines}\nexec $xtb "$@"\n`;
  const campaign = campaignIn(stages, table, { 'bin/xtb': script(body) });
  campaign.env.MOLSEMBLE_XTB = campaign.path('bin', 'xtb');
  campaign.setXtb = (lines) => writeFileSync(campaign.path('bin', 'xtb'), script(lines));
  return campaign;
}

function mount(context, folder, command, ...args) {
  mkdirSync(folder, { recursive: true });
  const { failed } = execaSync(command, [...args, folder], { reject: false });
  need(context, !failed, `Run as root, with ${command} installed, so that the test can mount a disk.`);
  onTestFinished(() => void execaSync('umount', ['-l', folder]));
}

const isAlive = (pid) =>
  existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
const statusOf = async (campaign) =>
  JSON.parse((await campaign.command('status', campaign.out, '--json')).stdout || '{}');
const noStack = (text) => expect(text).not.toMatch(/\n\s+at /);

describe('the disk', () => {
  test('a full disk pauses the run, which goes on to the same tables once there is room', async (context) => {
    const campaign = campaignIn(fakeStages(), chainTable(150));
    await campaign.run();
    const expected = await campaign.rows('conformers');
    mount(context, campaign.path('disk'), 'mount', '-t', 'tmpfs', '-o', 'size=1m', 'tmpfs');
    campaign.out = campaign.path('disk', 'run');

    const full = await campaign.run();
    expect(full.exitCode).toBe(2);
    expect(full.stderr).toMatch(/is full.*resume/s);
    noStack(full.stderr);
    expect((await statusOf(campaign)).systems.pending).toBeGreaterThan(0);

    execaSync('mount', ['-o', 'remount,size=100m', campaign.path('disk')]);
    expect((await campaign.command('resume', campaign.out)).exitCode).toBe(0);
    expect(await campaign.rows('conformers')).toEqual(expected);
    expect((await campaign.command('verify', campaign.out)).exitCode).toBe(0);
  });

  test('a program that fails because the disk filled under it has not failed its job', async (context) => {
    const campaign = withFaultyXtb(context, 'cat /dev/zero > ../../../../filler 2>/dev/null');
    mount(context, campaign.path('disk'), 'mount', '-t', 'tmpfs', '-o', 'size=20m', 'tmpfs');
    campaign.out = campaign.path('disk', 'run');
    expect((await campaign.run()).stderr).toContain('is full');
    rmSync(campaign.path('disk', 'filler'));
    campaign.setXtb('');
    expect((await campaign.command('resume', campaign.out)).exitCode).toBe(0);
  });

  test('a read-only run can be read and exported, and running it is refused', async (context) => {
    const campaign = campaignIn(fakeStages(), chainTable(2));
    mount(context, campaign.path('disk'), 'mount', '-t', 'tmpfs', 'tmpfs');
    campaign.out = campaign.path('disk', 'run');
    await campaign.run();
    execaSync('mount', ['-o', 'remount,ro', campaign.path('disk')]);
    expect(await campaign.rows('systems')).toHaveLength(2);
    expect((await campaign.command('verify', campaign.out)).exitCode).toBe(0);
    for (const refused of [await campaign.run(), await campaign.runInto(campaign.path('disk', 'new'))]) {
      expect(refused.exitCode).toBe(2);
      expect(refused.stderr).toContain('read-only');
    }
  });

  test('on a share the store keeps out of WAL mode, and can be watched', async (context) => {
    const campaign = campaignIn(fakeStages({}, { delay_ms: 60_000 }), chainTable(2));
    mkdirSync(campaign.path('server'));
    mount(context, campaign.path('share'), 'bindfs', campaign.path('server'));
    expect(statfsSync(campaign.path('share')).type).toBe(0x65735546);
    campaign.out = campaign.path('share', 'run');
    const runner = campaign.run();
    await until(async () => (await statusOf(campaign)).state === 'running');
    expect(readdirSync(campaign.out).filter((name) => /-(wal|shm)$/.test(name))).toEqual([]);
    runner.kill('SIGKILL');
    await runner;
    campaign.setStages(fakeStages());
    expect((await campaign.run()).exitCode).toBe(0);
  });

  test("--out never writes among someone else's files", async () => {
    const campaign = campaignIn(fakeStages(), chainTable(1), {
      'run/thesis.tex': 'mine',
      'other/store.sqlite': 'mine',
    });
    const { exitCode, stderr } = await campaign.run();
    expect([exitCode, readdirSync(campaign.out)]).toEqual([2, ['thesis.tex']]);
    expect(stderr).toContain('thesis.tex');
    expect((await campaign.runInto(campaign.path('other'))).exitCode).toBe(2);
    expect(readFileSync(campaign.path('other', 'store.sqlite'), 'utf8')).toBe('mine');
  });
});

describe('runners', () => {
  test('a second runner is told who holds the run, and Ctrl-C leaves it ready to resume', async () => {
    const campaign = campaignIn(fakeStages({}, { delay_ms: 60_000 }), chainTable(2));
    const first = campaign.run();
    await until(async () => (await statusOf(campaign)).stages?.[1].jobs.running > 0);
    const second = await campaign.run();
    expect(second.exitCode).toBe(2);
    expect(second.stderr).toContain(`process ${first.pid}`);

    first.kill('SIGINT');
    expect((await first).exitCode).toBe(130);
    const status = await statusOf(campaign);
    expect(status).toMatchObject({ state: 'stopped', runner: null, systems: { pending: 2 } });
    expect(status.stages[2].blocked_on).toEqual(['geometry']);
    expect(JSON.parse(readFileSync(campaign.path('run', 'status.json'), 'utf8'))).toEqual(status);
    expect(campaign.registry('attempts').map((attempt) => attempt.status)).toContain('interrupted');
  });

  /** Its xtb notes each start, then waits for a file `go`. */
  function withWaitingXtb(context, table) {
    const wait = 'echo $$ $PPID >> $here/starts; while [ ! -e $here/go ]; do sleep 0.05; done';
    const campaign = withFaultyXtb(context, wait, table);
    const file = campaign.path('bin', 'starts');
    campaign.starts = () =>
      (existsSync(file) ? readFileSync(file, 'utf8').split('\n').slice(0, -1) : []).map((line) =>
        line.split(' ').map(Number),
      );
    campaign.go = () => writeFileSync(campaign.path('bin', 'go'), '');
    return campaign;
  }

  async function killOnceStarted(campaign) {
    const runner = campaign.run('--cores', '1');
    await until(() => campaign.starts().length > 0);
    runner.kill('SIGKILL');
    await runner;
  }

  test('a program that outlived its runner is adopted, and keeps its core', async (context) => {
    const campaign = withWaitingXtb(context, 'smiles\nO\nN\n');
    await killOnceStarted(campaign);
    const second = campaign.run('--cores', '1');
    await until(async () => (await statusOf(campaign)).runner?.pid === second.pid);
    expect((await statusOf(campaign)).stages[1].jobs.running).toBe(1);
    campaign.go();
    expect((await second).exitCode).toBe(0);
    expect(campaign.starts()).toHaveLength(2);
  });

  test('one that an edit has superseded is ended, and makes room', async (context) => {
    const campaign = withWaitingXtb(context);
    await killOnceStarted(campaign);
    campaign.setStages(xtbStages({ method: 'gfn1' }));
    const second = campaign.run('--cores', '1');
    await until(() => campaign.starts().length === 2);
    expect(isAlive(campaign.starts()[0][0])).toBe(false);
    campaign.go();
    expect((await second).exitCode).toBe(0);
  });

  test('a wall-time limit, which signals runner and programs together, is not held against a job', async (context) => {
    const campaign = withWaitingXtb(context);
    const runner = campaign.run('--cores', '1');
    await until(() => campaign.starts().length > 0);
    for (const pid of campaign.starts()[0].toReversed()) process.kill(pid, 'SIGTERM');
    runner.kill('SIGTERM');
    expect(await runner).toMatchObject({ exitCode: 130, stderr: expect.stringContaining('--cores 1') });
    expect(campaign.registry('attempts').filter(({ folder }) => folder)).toMatchObject([
      { status: 'interrupted' },
    ]);
  });

  test('a worker that dies costs one attempt', async () => {
    // Ends the thread inside the first job that hashes something, which the fake backend does.
    const dieOnce = `
      const crypto = require('node:crypto');
      const { hash } = crypto;
      if (!require('node:worker_threads').isMainThread) {
        crypto.hash = (...args) => {
          try { require('node:fs').mkdirSync(__dirname + '/died'); process.exit(1); } catch {}
          return hash(...args);
        };
        require('node:module').syncBuiltinESMExports();
      }`;
    const campaign = campaignIn(fakeStages(), chainTable(1), { 'die.cjs': dieOnce });
    campaign.env.NODE_OPTIONS = `--require ${campaign.path('die.cjs')}`;
    expect((await campaign.run()).exitCode).toBe(0);
    const search = campaign
      .registry('attempts')
      .filter(({ operation }) => operation === 'generate_conformers');
    expect(search).toMatchObject([
      { attempt: 1, status: 'failed', reason: 'worker_crashed' },
      { attempt: 2, status: 'done', repair: 'restart' },
    ]);
  });
});

describe('engines', () => {
  test('a missing program is reported before anything is written', async () => {
    const campaign = campaignIn(xtbStages(), chainTable(1));
    campaign.env.MOLSEMBLE_XTB = campaign.path('nowhere');
    const { exitCode, stderr } = await campaign.run();
    expect([exitCode, existsSync(campaign.out)]).toEqual([2, false]);
    expect(stderr).toContain('MOLSEMBLE_XTB');
  });

  test('one that hangs is stopped at its time limit, with its children', async (context) => {
    const hang = 'sleep 600 & echo $! > $here/child; wait';
    const campaign = withFaultyXtb(context, hang, undefined, xtbStages({ time_limit: 0.02 }));
    expect((await campaign.run()).exitCode).toBe(1);
    expect(await campaign.rows('failures')).toMatchObject([{ reason: 'time_limit' }]);
    expect(isAlive(readFileSync(campaign.path('bin', 'child'), 'utf8').trim())).toBe(false);

    campaign.setXtb('');
    campaign.setStages(xtbStages({ time_limit: 5 }));
    expect((await campaign.run()).exitCode).toBe(0);
  });

  test('one that floods its output is stopped, and leaves no giant file', async (context) => {
    const campaign = withFaultyXtb(context, 'exec yes "the same line, again and again and again and again"');
    expect((await campaign.run()).exitCode).toBe(1);
    expect(await campaign.rows('failures')).toMatchObject([{ reason: 'output_limit' }]);
    expect(Math.max(...campaign.registry('artifacts').map(({ bytes }) => bytes))).toBeLessThan(3e6);
  });

  test('NaN is a failure: not stored, not reused, and tried again on request', async (context) => {
    const spoil = `$xtb "$@" | sed 's/-5\\.0[0-9]*/NaN/g'; sed -i 's/-5\\.0[0-9]*/NaN/g' *.json; exit 0`;
    const campaign = withFaultyXtb(context, spoil, 'system_id,smiles\na,O\nb,O\n');
    expect((await campaign.run()).exitCode).toBe(1);
    expect((await campaign.rows('failures')).map(({ reason }) => reason)).toEqual([
      'not_finite',
      'not_finite',
    ]);
    expect((await campaign.rows('results')).filter((row) => row.stage_id === 'energy')).toEqual([]);

    campaign.setXtb('');
    expect((await campaign.command('resume', campaign.out)).stderr).toContain('Ran 0 jobs');
    expect((await campaign.command('resume', campaign.out, '--retry-failed')).exitCode).toBe(0);
  });

  test('a broken install is reported once, and the run pauses with nothing lost', async (context) => {
    const broken = 'echo >> $here/starts; echo "libblas.so.3: cannot open shared object file" >&2; exit 127';
    const campaign = withFaultyXtb(context, broken, chainTable(16));
    const paused = await campaign.run('--cores', '1');
    expect(paused.exitCode).toBe(2);
    expect(paused.stderr.match(/looks broken/g)).toHaveLength(1);
    expect(paused.stderr).toContain('libblas.so.3');
    expect(await statusOf(campaign)).toMatchObject({ state: 'paused', systems: { pending: 16, failed: 0 } });
    expect(
      new Set(
        campaign
          .registry('attempts')
          .filter(({ folder }) => folder)
          .map(({ job_id }) => job_id),
      ).size,
    ).toBeLessThan(8);

    campaign.setXtb('');
    expect((await campaign.command('resume', campaign.out)).exitCode).toBe(0);
  });

  test('an upgrade under a live runner shows in the version of later attempts', async (context) => {
    const upgrade = `sed 's/&& exec $xtb "$@"/\\&\\& exec echo xtb version 6.9.9/' $0 > $0.new; chmod +x $0.new; mv $0.new $0`;
    const campaign = withFaultyXtb(context, upgrade, 'smiles\nO\nN\n');
    expect((await campaign.run('--cores', '1')).exitCode).toBe(0);
    const versions = (await campaign.rows('provenance')).filter(({ backend }) => backend === 'xtb');
    expect(versions.map(({ program_version }) => program_version === '6.9.9')).toEqual([false, true]);
  });

  test('an upgrade in mid-run discards nothing, but flags the ensemble that mixes versions', async (context) => {
    const stages = (count) => [{ ...xtbStages()[0], settings: { max_conformers: count } }, xtbStages()[1]];
    const campaign = withFaultyXtb(context, '', 'system_id,smiles\nbutane,CCCC\nwater,O\n', stages(1));
    await campaign.run();
    const script = readFileSync(campaign.path('bin', 'xtb'), 'utf8');
    writeFileSync(
      campaign.path('bin', 'xtb'),
      script.replace('&& exec $xtb "$@"', '&& exec echo " * xtb version 6.9.9"'),
    );
    campaign.setStages(stages(2));
    expect((await campaign.run()).stderr).toMatch(/mixed_versions in "butane".*Ran 3 jobs/s);
    expect(
      (await campaign.rows('systems')).map(({ warnings }) => warnings.includes('mixed_versions')),
    ).toEqual([true, false]);

    // Another version's jobs are not taken from another run.
    const { stderr } = await campaign.runInto(campaign.path('again'), '--reuse', campaign.out);
    expect(stderr).toContain('Ran 2 jobs and reused 3');
    expect((await campaign.command('verify', campaign.path('again'))).exitCode).toBe(0);
  });
});

import { mkdirSync, readdirSync, readFileSync, rmSync, statfsSync } from 'node:fs';
import { execaSync } from 'execa';
import { expect, test } from 'vitest';
import { findRun, openRunForWriting } from '../../src/main/store/open.ts';
import { writeSnapshot } from '../../src/main/store/snapshot.ts';
import { campaignIn, chainTable, fakeStages, until } from '../support/campaign.ts';
import { scratchFolder } from '../support/scratch.ts';
import { mount, runOnShare, withFaultyXtb } from './accidents.ts';
import { damageOf, rowsOf, statusOf } from './inspect.ts';

test('a full disk pauses the run, which goes on to the same tables once there is room', async (context) => {
  const campaign = campaignIn(fakeStages(), chainTable(150));
  await campaign.run();
  const expected = await rowsOf(campaign.out, 'conformers');
  mount(context, campaign.path('disk'), 'mount', '-t', 'tmpfs', '-o', 'size=1m', 'tmpfs');
  campaign.out = campaign.path('disk', 'run');

  const full = await campaign.run();
  expect(full.exitCode).toBe(3);
  expect(full.stderr).toMatch(/is full.*resume/s);
  expect(full.stderr).not.toMatch(/\n\s+at /);
  expect(statusOf(campaign.out).systems.pending).toBeGreaterThan(0);

  execaSync('mount', ['-o', 'remount,size=100m', campaign.path('disk')]);
  expect((await campaign.command('resume', campaign.out)).exitCode).toBe(0);
  expect(await rowsOf(campaign.out, 'conformers')).toEqual(expected);
  expect(await damageOf(campaign.out)).toEqual([]);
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
  campaign.out = runOnShare(context, campaign);
  expect(statfsSync(campaign.path('share')).type).toBe(0x65735546);
  const runner = campaign.run();
  await until(() => statusOf(campaign.out)?.state === 'running');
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

test('a folder that holds only what macOS adds is empty, and one that cannot be made is explained', () => {
  const folder = scratchFolder({ 'new/.DS_Store': '', 'new/._runner.lock': '', file: '' });
  expect(findRun(`${folder}/new`)).toBeUndefined();
  expect(() => openRunForWriting(`${folder}/file/run`)).toThrow(
    /cannot be made.*no part of the path is a file/,
  );
});

test('a registry that cannot be written leaves a store that closes, and is written the next time', async () => {
  const campaign = campaignIn(fakeStages(), chainTable(1));
  await campaign.run();
  function snapshot() {
    using store = openRunForWriting(campaign.out);
    writeSnapshot(store);
  }
  const obstacle = campaign.path('run/registry/jobs.jsonl.partial');
  rmSync(campaign.path('run/registry/jobs.jsonl'));
  mkdirSync(obstacle);
  expect(snapshot).toThrow('jobs.jsonl.partial');
  rmSync(obstacle, { recursive: true });
  snapshot();
  expect(campaign.registry('jobs')).toHaveLength(7);
});

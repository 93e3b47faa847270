import { cpSync, existsSync, globSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { isRunning } from '../executors/launches.ts';
import { campaignIn, chainTable, fakeStages, until } from '../support/campaign.ts';
import { runOnShare, withFaultyXtb, xtbStages } from './accidents.ts';
import { statusOf } from './inspect.ts';

test('a second runner is told who holds the run, and Ctrl-C leaves it ready to resume', async () => {
  const campaign = campaignIn(fakeStages({}, { delay_ms: 60_000 }), chainTable(2));
  const first = campaign.run();
  await until(() => statusOf(campaign.out)?.stages[1].jobs.running > 0);
  const second = await campaign.run();
  expect(second.exitCode).toBe(2);
  expect(second.stderr).toContain(`process ${first.pid}`);

  first.kill('SIGINT');
  expect((await first).exitCode).toBe(130);
  const status = JSON.parse((await campaign.command('status', campaign.out, '--json')).stdout);
  expect(status).toMatchObject({ state: 'stopped', runner: null, systems: { pending: 2 } });
  expect(status.stages[2].blocked_on).toEqual(['geometry']);
  expect(JSON.parse(readFileSync(campaign.path('run', 'status.json'), 'utf8'))).toEqual(status);
  expect(campaign.registry('attempts').map((attempt) => attempt.status)).toContain('interrupted');
});

/** Its xtb notes each start, then waits for a file `go`. */
function withWaitingXtb(context, table) {
  const wait = 'echo $$ $PPID >> $here/starts; while [ -d $here ] && [ ! -e $here/go ]; do sleep 0.05; done';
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
  await until(() => statusOf(campaign.out)?.runner?.pid === second.pid);
  expect(statusOf(campaign.out).stages[1].jobs.running).toBe(1);
  campaign.go();
  expect((await second).exitCode).toBe(0);
  expect(campaign.starts()).toHaveLength(2);
});

test('one that may be alive on another login node pauses the run, until its log has been quiet', async (context) => {
  const campaign = withWaitingXtb(context);
  const shared = runOnShare(context, campaign);
  await killOnceStarted(campaign);
  // From a copy, as from another machine, the program cannot be seen.
  cpSync(campaign.out, shared, { recursive: true });
  campaign.out = shared;
  const store = new Sqlite(join(shared, 'store.sqlite'));
  store.exec(`UPDATE attempts SET handover = json_set(handover, '$.host', 'login2')`);
  store.close();

  const paused = await campaign.run();
  expect([paused.exitCode, paused.stderr]).toEqual([
    3,
    expect.stringContaining('still be running on login2'),
  ]);
  expect(campaign.starts()).toHaveLength(1);

  const longAgo = new Date(Date.now() - 11 * 60_000);
  utimesSync(globSync(`${shared}/attempts/*/*/job.out`)[0], longAgo, longAgo);
  campaign.go();
  expect((await campaign.run()).exitCode).toBe(0);
  const attempts = campaign.registry('attempts').filter(({ folder }) => folder);
  expect(attempts.map(({ status }) => status)).toEqual(['interrupted', 'done']);
});

test('one that an edit has superseded is ended, and makes room', async (context) => {
  const campaign = withWaitingXtb(context);
  await killOnceStarted(campaign);
  campaign.setStages(xtbStages({ method: 'gfn1' }));
  const second = campaign.run('--cores', '1');
  await until(() => campaign.starts().length === 2);
  expect(isRunning(campaign.starts()[0][0])).toBe(false);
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
  const search = campaign.registry('attempts').filter(({ operation }) => operation === 'generate_conformers');
  expect(search).toMatchObject([
    { attempt: 1, status: 'failed', reason: 'worker_crashed' },
    { attempt: 2, status: 'done', repair: 'restart' },
  ]);
});

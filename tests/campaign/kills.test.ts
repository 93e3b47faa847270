// A quick slice by default. MOLSEMBLE_TEST_KILLS=200 gives the full test: 200 kills with fake, 20 with xtb.
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { campaignIn, chainTable, fakeStages, registryOf } from '../support/campaign.ts';
import { needProgram } from '../support/requirements.ts';
import { csvOf, damageOf } from './inspect.ts';

const kills = Number(process.env.MOLSEMBLE_TEST_KILLS ?? 8);
const timeout = 120_000 + 30_000 * kills;

const tablesOf = (run) =>
  Promise.all([
    csvOf(run, 'systems'),
    csvOf(run, 'conformers', { all: true }),
    csvOf(run, 'results'),
    csvOf(run, 'failures'),
  ]);

/** Kills at seeded moments spread over a whole unbroken run's time, so set-up and the last snapshot get theirs. */
async function survivesKills(campaign, killCount, afterEachRun = () => {}) {
  const unbroken = await campaign.runInto(campaign.path('unbroken'), '--cores', '1');
  expect(unbroken.exitCode).toBeLessThan(2);
  const expected = await tablesOf(campaign.path('unbroken'));
  const moments = await fc.sample(fc.noBias(fc.integer({ min: 0, max: 1000 })), {
    numRuns: 20 * killCount,
    seed: 7,
  });

  for (let killed = 0, round = 0; killed < killCount; round++) {
    const out = campaign.path(`killed-${round}`);
    let end;
    do {
      const runner = campaign.runInto(out, '--cores', '2');
      const delayMs = (moments.pop() / 1000) * 0.6 * unbroken.durationMs;
      if (killed < killCount) await Promise.race([sleep(delayMs).then(() => runner.kill('SIGKILL')), runner]);
      end = await runner;
      if (end.signal === 'SIGKILL') killed++;
    } while (end.signal === 'SIGKILL');

    expect(end.exitCode, end.stderr).toBe(unbroken.exitCode);
    expect(await tablesOf(out)).toEqual(expected);
    expect(await damageOf(out)).toEqual([]);
    const ended = (run) => registryOf(run, 'attempts').filter(({ status }) => status !== 'interrupted');
    const jobIds = (run) =>
      ended(run)
        .map(({ job_id }) => job_id)
        .sort();
    expect(jobIds(out)).toEqual(jobIds(campaign.path('unbroken')));
    afterEachRun(out, ended(out));
  }
}

test('a fake campaign that is killed at random ends as an unbroken one does', { timeout }, async () => {
  const select = { backend: 'builtin', operation: 'select', settings: { max_conformers: 2 } };
  const stages = [...fakeStages({}, { delay_ms: 3, fail_rate: 0.2 }), select];
  await survivesKills(campaignIn(stages, chainTable(40)), kills);
});

test('so does an xtb campaign, and xtb is started once for each job', { timeout }, async (context) => {
  const xtb = needProgram(context, 'xtb');
  const stages = [
    { backend: 'builtin', operation: 'generate_conformers', settings: { max_conformers: 3 } },
    { backend: 'xtb', operation: 'optimize' },
    { backend: 'xtb', operation: 'frequencies' },
  ];
  const counting = `#!/bin/sh\npwd >> "$(dirname "$0")/starts"\nexec ${xtb} "$@"\n`;
  const campaign = campaignIn(stages, 'smiles\nCCO\nCCCO\nCC(=O)NC\nCCCCN\nOCCO\n', { 'bin/xtb': counting });
  campaign.env.MOLSEMBLE_XTB = campaign.path('bin', 'xtb');
  await survivesKills(campaign, Math.max(3, kills / 10), (out, attempts) => {
    const starts = readFileSync(campaign.path('bin', 'starts'), 'utf8').split('\n');
    const folders = attempts.filter(({ folder }) => folder).map(({ folder }) => `${out}/${folder}`);
    expect(starts.filter((start) => start.startsWith(`${out}/`)).sort()).toEqual(folders.sort());
    expect(folders.every((folder) => existsSync(`${folder}/job.out`))).toBe(true);
  });
});

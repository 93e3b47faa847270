import { chmodSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { isRunning } from '../executors/launches.ts';
import { campaignIn, chainTable } from '../support/campaign.ts';
import { withFaultyXtb, xtbStages } from './accidents.ts';
import { damageOf, rowsOf, statusOf } from './inspect.ts';

test('a missing program is reported before anything is written', async () => {
  const campaign = campaignIn(xtbStages(), chainTable(1));
  campaign.env.MOLSEMBLE_XTB = campaign.path('nowhere');
  const { exitCode, stderr } = await campaign.run();
  expect([exitCode, existsSync(campaign.out)]).toEqual([2, false]);
  expect(stderr).toContain('MOLSEMBLE_XTB');
});

test('one that hangs is stopped at its time limit, with its children', async (context) => {
  const hang = 'sleep 600 & echo $! > $here/child; wait';
  const campaign = withFaultyXtb(context, hang, undefined, xtbStages({ time_limit_minutes: 0.02 }));
  expect((await campaign.run()).exitCode).toBe(1);
  expect(await rowsOf(campaign.out, 'failures')).toMatchObject([{ reason: 'time_limit' }]);
  expect(isRunning(readFileSync(campaign.path('bin', 'child'), 'utf8').trim())).toBe(false);

  campaign.setXtb('');
  campaign.setStages(xtbStages({ time_limit_minutes: 5 }));
  expect((await campaign.run()).exitCode).toBe(0);
});

test('one that floods its output is stopped, and leaves no giant file', async (context) => {
  // Most of the gigabyte is a hole, which costs no time to write.
  const flood = 'yes "the same line" | head -c 5000000; truncate -s 1001M job.out; exec sleep 600';
  const campaign = withFaultyXtb(context, flood);
  expect((await campaign.run()).exitCode).toBe(1);
  expect(await rowsOf(campaign.out, 'failures')).toMatchObject([{ reason: 'output_limit' }]);
  expect(Math.max(...campaign.registry('artifacts').map(({ bytes }) => bytes))).toBeLessThan(3e6);
});

test('NaN is a failure: not stored, not reused, and tried again on request', async (context) => {
  const spoil = `$xtb "$@" | sed 's/-5\\.0[0-9]*/NaN/g'; sed -i 's/-5\\.0[0-9]*/NaN/g' *.json; exit 0`;
  const campaign = withFaultyXtb(context, spoil, 'system_id,smiles\na,O\nb,O\n');
  expect((await campaign.run()).exitCode).toBe(1);
  expect((await rowsOf(campaign.out, 'failures')).map(({ reason }) => reason)).toEqual([
    'not_finite',
    'not_finite',
  ]);
  expect((await rowsOf(campaign.out, 'results')).filter((row) => row.stage_id === 'energy')).toEqual([]);

  campaign.setXtb('');
  expect((await campaign.command('resume', campaign.out)).stderr).toContain('Ran 0 jobs');
  expect((await campaign.command('resume', campaign.out, '--retry-failed')).exitCode).toBe(0);
});

test('a broken install is reported once, and the run pauses with nothing lost', async (context) => {
  const smallMolecules = 'O N C F Cl Br S P CO CN CF CCl CS CC C=C C=O'.split(' ');
  const broken = 'echo >> $here/starts; echo "libblas.so.3: cannot open shared object file" >&2; exit 127';
  const campaign = withFaultyXtb(context, broken, `smiles\n${smallMolecules.join('\n')}\n`);
  const paused = await campaign.run('--cores', '1');
  expect(paused.exitCode).toBe(3);
  expect(paused.stderr.match(/looks broken/g)).toHaveLength(1);
  expect(paused.stderr).toContain('libblas.so.3');
  expect(statusOf(campaign.out)).toMatchObject({ state: 'paused', systems: { pending: 16, failed: 0 } });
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
  const versions = (await rowsOf(campaign.out, 'provenance')).filter(({ backend }) => backend === 'xtb');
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
    (await rowsOf(campaign.out, 'systems')).map(({ warnings }) => warnings.includes('mixed_versions')),
  ).toEqual([true, false]);

  // Another version's jobs are not taken from another run, nor is the write protection of an archive.
  for (const { path } of campaign.registry('artifacts')) chmodSync(join(campaign.out, path), 0o444);
  const { stderr } = await campaign.runInto(campaign.path('again'), '--reuse', campaign.out);
  expect(stderr).toContain('Ran 2 jobs and reused 3');
  campaign.out = campaign.path('again');
  expect(await damageOf(campaign.out)).toEqual([]);
  const isProtected = ({ path }) => (statSync(join(campaign.out, path)).mode & 0o200) === 0;
  expect(campaign.registry('artifacts').filter(isProtected)).toEqual([]);
});

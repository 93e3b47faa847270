import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test, vi } from 'vitest';
import { commandLine } from '../../src/main/hosts/cli/output.ts';
import { campaignIn, chainTable, fakeStages } from '../support/campaign.ts';
import { cliEntry, molsemble } from '../support/cli.ts';
import { needProgram, projectRoot } from '../support/requirements.ts';
import { scratchFolder } from '../support/scratch.ts';

const badRows = 'system_id,smiles,charge,multiplicity\ngood,CCO,,\nring,C1CC,,\nspin,O,0,2\n';

test('the faults of both files are told at once, and nothing is written', async () => {
  const campaign = campaignIn(fakeStages({ max_conformer: 3 }), badRows);
  const { exitCode, stdout, stderr } = await campaign.run('--skip-invalid');
  expect([exitCode, stdout, existsSync(campaign.out)]).toEqual([2, '', false]);
  expect(stderr).toMatch(/workflow\.yaml, line \d+: Unknown key "max_conformer"/);
  expect(stderr).toMatch(/table\.csv.*row 2.*"ring"/);
  expect(stderr).toMatch(/table\.csv.*row 3.*"spin"/);

  const check = await campaign.command(
    'check',
    campaign.path('workflow.yaml'),
    campaign.path('table.csv'),
    '--json',
  );
  const { ok, problems } = JSON.parse(check.stdout);
  expect([check.exitCode, ok]).toEqual([2, false]);
  expect(problems.filter(({ severity }) => severity === 'error').map(({ system_id }) => system_id)).toEqual([
    undefined,
    'ring',
    'spin',
  ]);
});

test('--skip-invalid runs the good rows and records the rest, until they are corrected', async () => {
  const campaign = campaignIn(fakeStages(), badRows);
  expect([(await campaign.run()).exitCode, existsSync(campaign.out)]).toEqual([2, false]);
  expect((await campaign.run('--skip-invalid')).exitCode).toBe(1);
  expect((await campaign.rows('systems')).map(({ status }) => status)).toEqual(['done', 'failed', 'failed']);
  expect((await campaign.rows('failures')).map(({ reason }) => reason)).toEqual([
    'invalid_input',
    'invalid_input',
  ]);

  campaign.setTable(badRows.replace('C1CC', 'C1CC1').replace('0,2', '0,1'));
  const { exitCode, stderr } = await campaign.run();
  expect([exitCode, stderr]).toEqual([0, expect.stringContaining('Ran 14 jobs')]);
});

test('a failed conformer leaves its ensemble, and a system fails only when none is left', async () => {
  const campaign = campaignIn(fakeStages({}, { fail_rate: 0.4 }), chainTable(12));
  const { exitCode, stderr } = await campaign.run();
  expect([exitCode, stderr]).toEqual([1, expect.stringContaining('--retry-failed')]);
  const all = Map.groupBy(await campaign.rows('conformers', '--all'), ({ system_id }) => system_id);
  const outcomes = (await campaign.rows('systems')).map(({ system_id, status }) => {
    const left = all.get(system_id).filter(({ reason }) => reason !== 'fake_failure').length;
    expect(status).toBe(left > 0 ? 'done' : 'failed');
    return left;
  });
  expect(outcomes).toEqual(expect.arrayContaining([0, 1, 2]));
});

test('init, then run, finds the two conformers of butane with their textbook weights', async () => {
  const cwd = scratchFolder({ 'molecules.csv': 'smiles\nCCCC\n' });
  expect((await molsemble(['init'], { cwd })).exitCode).toBe(0);
  expect((await molsemble(['init'], { cwd })).stderr).toContain('exists already');
  const { stdout, stderr } = await molsemble(['run', 'workflow.yaml', 'molecules.csv', '--out', 'my run'], {
    cwd,
  });
  // Anti against two gauche forms, from RDKit's MMFF94s energies of −5.076 and −4.294 kcal/mol.
  expect(stdout).toMatch(/ 2 +-0\.008089 +0\.652/);
  expect(stderr).toContain("export 'my run' -o systems.csv");
});

test('the keys of the JSON outputs are those that docs/running.md promises', async () => {
  const campaign = campaignIn(fakeStages(), chainTable(1));
  await campaign.run();
  const keysOf = (object) => Object.keys(object).sort().join(' ');
  const jsonOf = async (...args) => JSON.parse((await campaign.command(...args, '--json')).stdout);

  const check = await jsonOf('check', campaign.path('workflow.yaml'), campaign.path('table.csv'));
  expect(keysOf(check)).toBe('ok plan problems systems');
  expect(keysOf(check.systems[0])).toBe('charge entry_id inferred multiplicity smiles system_id valid');
  expect(check.plan.stages).toEqual(
    campaign.registry('stages').map((stage, index) => ({ ...stage, max_jobs: [1, 3, 3][index] })),
  );

  const status = await jsonOf('status', campaign.out);
  expect(keysOf(status)).toBe('paused_because queue runner stages state systems');
  expect(keysOf(status.systems)).toBe('done failed pending');
  expect(keysOf(status.stages[0])).toBe('backend blocked_on conformers jobs operation stage_id systems');
});

test('a suggested command can be pasted on Windows', () => {
  const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  const line = commandLine('resume', '.\\my run\\', '--reuse', 'C:\\old\\');
  platform.mockRestore();
  // Windows reads two backslashes before a closing quote as one.
  expect(line).toContain('molsemble resume ".\\my run\\\\" --reuse C:\\old\\');
});

test('usage errors exit 2, and --version and --help exit 0', async () => {
  const { version } = JSON.parse(readFileSync(join(projectRoot, 'package.json'), 'utf8'));
  expect(await molsemble(['--version'])).toMatchObject({ exitCode: 0, stdout: version });
  expect(await molsemble(['run', '--help'])).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining('--reuse'),
  });
  for (const args of [
    ['statsu'],
    ['run', 'a', 'b'],
    ['status', 'nowhere'],
    ['resume', '.', '--cores', '0'],
  ]) {
    const { exitCode, stderr } = await molsemble(args);
    expect([exitCode, stderr]).toEqual([2, expect.stringMatching(/^error: /)]);
  }
});

test('a closed pipe ends no run and prints no error', async () => {
  const campaign = campaignIn(fakeStages(), chainTable(3));
  const runner = campaign.run();
  runner.stdout.destroy();
  expect((await runner).stderr).not.toMatch(/EPIPE|error/);
  expect((await campaign.rows('systems')).map(({ status }) => status)).toEqual(['done', 'done', 'done']);
});

test('a terminal gets a progress bar in colour, and NO_COLOR takes the colour away', async (context) => {
  needProgram(context, 'script', 'bsdutils');
  const campaign = campaignIn(fakeStages({ delay_ms: 600 }), chainTable(1));
  const onTerminal = async (out, env) => {
    const command = `"${process.execPath}" "${cliEntry}" run workflow.yaml table.csv --out ${out}`;
    const options = {
      cwd: campaign.path(),
      extendEnv: false,
      env: {
        PATH: process.env.PATH,
        MOLSEMBLE_CONFIG: process.env.MOLSEMBLE_CONFIG,
        TERM: 'xterm-256color',
        ...env,
      },
    };
    return (await execa('script', ['-qec', command, '/dev/null'], options)).stdout;
  };
  const cyan = '\u001b[36m';
  const [coloured, plain] = [await onTerminal('a', {}), await onTerminal('b', { NO_COLOR: '1' })];
  expect([coloured.includes('░'), coloured.includes(cyan)]).toEqual([true, true]);
  expect([plain.includes('░'), plain.includes(cyan)]).toEqual([true, false]);
});

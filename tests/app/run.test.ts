import { appendFileSync, globSync, readFileSync, writeFileSync } from 'node:fs';
import { afterAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { openApp } from '../support/app.ts';
import { campaignIn, chainTable, fakeStages } from '../support/campaign.ts';
import { needProgram } from '../support/requirements.ts';

let app;
let page;

beforeEach(async (context) => {
  needProgram(context, 'chromium');
  app ??= await openApp();
  page = app.page;
  return () => expect(app.errors.splice(0)).toEqual([]);
});
afterAll(() => app?.close());

async function watch(campaign) {
  await expect
    .poll(() => app.call('start.openRun', { run: campaign.out }).catch(() => null), { timeout: 60_000 })
    .toBeTruthy();
  await page.reload();
  await app.show('Run');
}

async function startInApp(campaign) {
  await app.call('systems.open', { path: campaign.path('table.csv') });
  const workflowText = readFileSync(campaign.path('workflow.yaml'), 'utf8');
  await app.call('run.start', { run: campaign.out, workflowText, skipInvalid: true, cores: 1 });
  await watch(campaign);
}

const button = (name) => page.getByRole('button', { name, exact: typeof name === 'string' });
const details = () => page.getByRole('complementary', { name: 'Details' });
const frontier = () => page.getByRole('grid', { name: 'Frontier' });
const stateIs = (text) =>
  page.getByRole('status', { name: 'State of the run' }).getByText(text, { exact: true }).waitFor();
const cell = (systemId, stage) =>
  frontier()
    .getByRole('row')
    .filter({ has: page.getByText(systemId, { exact: true }) })
    .getByRole('gridcell')
    .nth(stage);
const cellIs = (systemId, stage, state) =>
  cell(systemId, stage).getByRole('img', { name: state, exact: true }).waitFor();
const tab = (name) => details().getByRole('tab', { name }).click();

async function chooseFromMenu(name) {
  await button('More').click();
  await page.getByRole('menuitem', { name }).click();
}

test('names every state of the frontier, and pauses, stops and resumes', async () => {
  const stages = fakeStages();
  stages[1].settings = { delay_ms: 600_000 };
  const campaign = campaignIn(stages, 'system_id,smiles\n<b>first</b>,CCO\nbroken,C1CC\nlast,CCN\n');
  await startInApp(campaign);
  await cellIs('<b>first</b>', 1, 'done');
  await cellIs('<b>first</b>', 2, 'running');
  await cellIs('<b>first</b>', 3, 'blocked');
  await cellIs('broken', 1, 'failed');
  await cellIs('last', 3, 'blocked');
  await expect.poll(() => cell('<b>first</b>', 3).innerText()).toBe('needs geometry');
  await expect.poll(() => page.locator('.screen-head').innerText()).toContain('fake');
  expect(await app.accessibilityFindings()).toEqual([]);

  await frontier().focus();
  await page.keyboard.press('ArrowDown');
  await details().getByText(/ring/i).waitFor();
  await page.keyboard.press('Escape');
  await page.getByRole('radio', { name: 'With failures' }).check();
  await page.getByText('1 system', { exact: true }).waitFor();
  await page.getByRole('radio', { name: 'All' }).check();

  await button('Pause').click();
  await stateIs('Pausing');
  await button('Stop').click();
  await page.getByRole('dialog').getByRole('button', { name: 'Stop' }).click();
  await stateIs('Stopped');
  await cellIs('<b>first</b>', 2, 'ready');
  await button('Resume').click();
  await cellIs('<b>first</b>', 2, 'running');
  await app.call('run.steer', { run: campaign.out, action: 'stop' });
  await stateIs('Stopped');

  // The same run with a shorter workflow.
  const text = JSON.stringify({ stages: fakeStages().slice(0, 2) });
  await app.call('start.saveDraft', { workflow: { text, file: null, savedText: '' } });
  await watch(campaign);
  await chooseFromMenu('Run the draft into this run');
  await page.getByRole('dialog').getByText('The workflow differs from stage “relax” on.').waitFor();
  await page.getByRole('dialog').getByRole('button', { name: 'Run', exact: true }).click();
  await stateIs('Finished with failures');
  await expect
    .poll(() =>
      page.getByRole('list', { name: 'Conformers after each stage' }).locator('strong').allInnerTexts(),
    )
    .toEqual(['6', '6']);
});

test('watches a run of the command line, and says who holds it', async () => {
  const campaign = campaignIn(fakeStages({}, { delay_ms: 60 }), chainTable(500));
  const runner = campaign.run('--cores', '1');
  onTestFinished(async () => void (runner.kill('SIGKILL'), await runner));
  await watch(campaign);
  await page.getByText(`The command line holds this run (process ${runner.pid} `).waitFor();
  await expect.poll(() => button('Pause').count()).toBe(0);
  await page
    .getByRole('region', { name: 'Progress' })
    .getByText(/^about /)
    .waitFor();
  await page
    .getByRole('region', { name: 'Progress' })
    .getByText(/jobs\/(s|min)$/)
    .waitFor();

  await frontier().focus();
  await page.keyboard.press('End');
  await cellIs('m499', 1, 'ready');
  await expect.poll(() => frontier().getByRole('row').count()).toBeLessThan(40);

  runner.kill('SIGKILL');
  await stateIs('Stopped');
  await button('Resume').waitFor();
});

test('opens the input, live log, steps and repairs of a job, retries it, and redoes damage', async (context) => {
  const xtb = needProgram(context, 'xtb');
  const stages = [
    { id: 'search', backend: 'builtin', operation: 'generate_conformers' },
    { id: 'relax', backend: 'xtb', operation: 'optimize', settings: { max_cycles: 2 } },
  ];
  // The real xtb, but an optimisation does as the file "order" says before it starts.
  const wrapper = `#!/bin/sh
order="$(dirname "$0")/order"
case "$*" in *--opt*)
  grep -q hold "$order" && echo "held at the gate"
  while grep -q hold "$order"; do sleep 0.1; done
  grep -q refuse "$order" && echo "the gate is shut" && exit 1
esac
exec ${xtb} "$@"
`;
  const campaign = campaignIn(stages, 'system_id,smiles\nmethanol,CO\n', { xtb: wrapper, order: 'hold' });
  writeFileSync(`${app.home}/.molsemble/settings.yaml`, JSON.stringify({ xtb_path: campaign.path('xtb') }));
  await startInApp(campaign);
  await cellIs('methanol', 2, 'running');
  await cell('methanol', 2).click();
  await tab('Input');
  await details().getByRole('region', { name: 'Text of job.xyz' }).getByText(/^6\n/).waitFor();
  await tab('Log');
  await details().getByText('held at the gate').waitFor();
  await details().getByText('live', { exact: true }).waitFor();

  writeFileSync(campaign.path('order'), 'refuse');
  await details().getByText('the gate is shut').first().waitFor();
  await stateIs('Finished with failures');
  await tab('Summary');
  await details().getByRole('alert').last().waitFor();

  writeFileSync(campaign.path('order'), 'pass');
  await button('Retry 1 failed job').click();
  await stateIs('Finished');
  await details().getByText('Repair:').waitFor();
  await details().getByText('Connectivity').waitFor();
  const [{ energy_hartree }] = await campaign.rows('conformers');
  await expect.poll(() => details().innerText()).toContain(Number(energy_hartree).toFixed(6));
  expect(await app.accessibilityFindings()).toEqual([]);

  await tab('Steps');
  await details()
    .getByText(`the last at ${Number(energy_hartree).toFixed(6)} Eh`)
    .waitFor();
  await expect
    .poll(() =>
      details().getByRole('img', { name: 'Energy against optimisation step' }).locator('circle').count(),
    )
    .toBeGreaterThan(0);

  await tab('Log');
  const saved = await app.downloaded(() => button('Save the file').click());
  const log = campaign.path(globSync('run/attempts/*/*/job.out', { cwd: campaign.path() }).sort().at(-1));
  expect(saved.bytes.equals(readFileSync(log))).toBe(true);

  appendFileSync(log, 'damage');
  await chooseFromMenu('Verify the run');
  await page
    .getByRole('region', { name: 'Damage' })
    .getByText(/^changed: .*job\.out \(methanol, c001, relax\)$/)
    .waitFor();
  await button('Redo damaged jobs').click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await expect
    .poll(async () => (await app.call('run.overview', { run: campaign.out })).runner, { timeout: 60_000 })
    .toBeUndefined();
  await chooseFromMenu('Verify the run');
  await page.getByText(/are intact/).waitFor();
  await button('Done').click();

  await button('Show in 3D').click();
  await page.getByRole('application', { name: 'methanol, conformer c001' }).waitFor();
});

test('says why a run has paused', async (context) => {
  const xtb = needProgram(context, 'xtb');
  const broken = `#!/bin/sh\n[ "$1" = --version ] && exec ${xtb} --version\necho "no parameters" >&2\nexit 1\n`;
  const campaign = campaignIn(
    [fakeStages()[0], { backend: 'xtb', operation: 'single_point' }],
    chainTable(30),
    { xtb: broken },
  );
  writeFileSync(`${app.home}/.molsemble/settings.yaml`, JSON.stringify({ xtb_path: campaign.path('xtb') }));
  await startInApp(campaign);
  await stateIs('Paused');
  await page
    .getByRole('alert')
    .getByText(/install of xtb .* looks broken/)
    .waitFor();
});

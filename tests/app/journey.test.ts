import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { afterAll, afterEach, beforeEach, expect, test } from 'vitest';
import { openApp } from '../support/app.ts';
import { molsemble } from '../support/cli.ts';
import { needProgram } from '../support/requirements.ts';

let app;
let page;

const button = (name) => page.getByRole('button', { name, exact: true });
const untilFinished = () =>
  page
    .getByRole('status', { name: 'State of the run' })
    .getByText('Finished', { exact: true })
    .waitFor({ timeout: 150_000 });

beforeEach(async (context) => {
  needProgram(context, 'chromium');
  app ??= await openApp();
  page = app.page;
});
afterEach(() => expect(app?.errors.splice(0) ?? []).toEqual([]));
afterAll(() => app?.close());

test(
  'from a table with a bad row, by clicking, to the CSV that the command line gives',
  { timeout: 400_000 },
  async (context) => {
    needProgram(context, 'xtb');
    const table = join(app.home, 'molecules.csv');
    writeFileSync(
      table,
      'system_id,smiles,charge,yield\nbutane,CCCC,0,12\nhydronium,[OH3+],0,7.5\nethanol,CCO,0,81\n',
    );

    await button('Empty workflow').click();
    await button('Open a file…').click();
    await page.locator('input[type=file]').setInputFiles(table);
    await page.getByText('1 row cannot run').waitFor();
    await page
      .getByRole('row', { name: /hydronium/ })
      .getByRole('button')
      .click();
    await page.getByText('3 systems ready').waitFor();

    await button('Next: workflow').click();
    for (const title of ['Find conformers', 'xtb optimisation']) {
      await button('Add a stage…').click();
      await page.getByRole('dialog').getByRole('button', { name: title, exact: true }).click();
    }
    await page.getByLabel('Solvent', { exact: true }).selectOption('water');
    await page.getByRole('button', { name: /GFN2-xTB, ALPB\(water\)/ }).waitFor();
    await button('Run…').click();
    const problems = [{ severity: 'error', message: 'The store is busy.' }];
    await page.route('**/run.changes', (route) => route.fulfill({ json: { ok: false, problems } }));
    await page.getByLabel('Run folder').fill('~/other');
    await page.getByText('The store is busy.').waitFor();
    const start = page.getByRole('dialog').getByRole('button', { name: 'Start' });
    expect(await start.isDisabled(), 'without knowing what it would change').toBe(true);
    await page.unrouteAll();
    await page.getByLabel('Run folder').fill('~/first');
    await page.getByLabel('Cores of this computer').fill('1');
    expect(await app.accessibilityFindings()).toEqual([]);

    // Every picture of the frontier that the page shows, however briefly.
    await page.evaluate(() => {
      window.frontiers = new Set();
      const states = () =>
        [...document.querySelectorAll('.run-cell')].map((cell) => cell.dataset.state).join(' ');
      new MutationObserver(() => states() && window.frontiers.add(states())).observe(document.body, {
        subtree: true,
        childList: true,
        attributes: true,
      });
    });
    await start.click();
    await untilFinished();
    await expect.poll(() => page.locator('.run-cell[data-state=done]').count(), { timeout: 30_000 }).toBe(6);
    expect(await page.evaluate(() => [...window.frontiers].join())).toMatch(
      /running.*,done done done done done done$/,
    );

    await app.show('Conformers');
    await page
      .getByRole('application', { name: 'butane, conformer c001' })
      .and(page.locator('[aria-busy=false]'))
      .waitFor();
    await page.getByLabel('Atom numbers').check();
    await page.getByLabel('H on carbon').uncheck();
    for (const atom of [1, 2, 3, 4]) {
      const { x, y, width, height } = await page.locator(`text[data-atom="${atom}"]`).boundingBox();
      await page.mouse.click(x + width / 2, y + height / 2);
    }
    // The most stable butane is anti.
    const [, degrees] = /^Dihedral C1–C2–C3–C4 −?([\d.]+)°$/.exec(
      await page.getByRole('status', { name: 'Measurement' }).innerText(),
    );
    expect(Number(degrees)).toBeGreaterThan(179);

    await app.show('Results');
    await button('Export').click();
    const { bytes } = await app.downloaded(() =>
      page.getByRole('menuitem', { name: 'Everything as CSV' }).click(),
    );
    const exported = join(app.home, 'exported.csv');
    await molsemble(['export', join(app.home, 'first'), '-o', exported]);
    expect(String(bytes)).toBe(readFileSync(exported, 'utf8'));
    expect(parse(bytes, { columns: true, bom: true })).toMatchObject([
      { system_id: 'butane', status: 'done', yield: '12', n_conformers: '2' },
      { system_id: 'hydronium', status: 'done', yield: '7.5', charge: '1' },
      { system_id: 'ethanol', status: 'done', yield: '81' },
    ]);
  },
);

test('the example runs from the Start screen, which then lists it', async () => {
  await app.show('Start');
  const table = await app.call('systems.summary');
  await button('Run the example').click();
  if (table) await button('Replace and run').click();
  await page.getByRole('heading', { level: 1, name: 'Run' }).waitFor();
  await untilFinished();
  await app.show('Start');
  await page.getByRole('button', { name: /12 systems done example-1/ }).waitFor();
  expect(await app.accessibilityFindings()).toEqual([]);
});

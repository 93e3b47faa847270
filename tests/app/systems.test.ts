import { join } from 'node:path';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { openApp, startServer } from '../support/app.ts';
import { needProgram } from '../support/requirements.ts';
import { scratchFolder } from '../support/scratch.ts';

let app;
beforeEach(async (context) => {
  needProgram(context, 'chromium');
  app ??= await openApp({ webgl: false });
  await app.show('Systems');
});
afterAll(() => app?.close());

const button = (name) => app.page.getByRole('button', { name, exact: true });
const grid = () => app.page.getByRole('grid', { name: 'Systems' });
const cell = (row, column) => grid().locator(`[aria-rowindex="${row + 1}"] [data-column="${column}"]`);
const seen = (text) => app.page.getByText(text).first().waitFor();
const expectCell = (row, column, text) =>
  expect.poll(() => cell(row, column).textContent(), { timeout: 60_000 }).toBe(text);

test('a path replaces that of a folder whose listing came late', async () => {
  const { page } = app;
  const { promise: held, resolve: release } = Promise.withResolvers();
  await page.route('**/call/files.list', (route) => held.then(() => route.continue()), { times: 1 });
  await button('Open a file…').click();
  const field = page.getByLabel('Path', { exact: true });
  await field.focus();
  release();
  await button('Home').waitFor();
  await page.keyboard.insertText('/data/acids.csv');
  const typed = await field.inputValue();
  await button('Cancel').click();
  expect(typed).toBe('/data/acids.csv');
});

test('a table with bad rows is opened, mended by click and by keyboard, and saved', async () => {
  const folder = scratchFolder({
    'acids.csv': 'Name;SMILES;Charge;yield\nethanol;CCO;;91\nhydronium;[OH3+];0;=1+1\nring;C1CC;;5\n',
  });
  await button('Open a file…').click();
  await app.choose(join(folder, 'acids.csv'));
  await seen('2 rows cannot run');
  await seen('separated by semicolons');
  await cell(1, 'drawing').getByRole('img', { name: 'Drawing of CCO' }).waitFor();
  await expectCell(1, 'multiplicity', '1 (inferred)');
  expect(await app.accessibilityFindings()).toEqual([]);

  await app.page.getByText('Errors 2').click();
  await expectCell(1, 'system_id', 'hydronium');
  await cell(1, 'charge').getByRole('button', { name: 'Set the charge to +1' }).click();
  await expectCell(1, 'system_id', 'ring');
  await cell(1, 'smiles').click();
  await app.page.keyboard.press('Enter');
  await app.page.keyboard.type('C1CC1\n');
  await seen('No row has an error');
  await seen('3 systems ready');

  await button('Add row').click();
  await app.page.getByLabel('SMILES of row 4').fill('C[C]C');
  await app.page.keyboard.press('Enter');
  await app.page
    .getByRole('region', { name: 'Selected row' })
    .getByRole('button', { name: 'Confirm the triplet' })
    .click();
  await expectCell(4, 'multiplicity', '3');
  await cell(1, 'smiles').click();
  await app.page.keyboard.press('Delete');
  await expectCell(1, 'system_id', 'hydronium');
  await button('Undo').click();
  await expectCell(1, 'system_id', 'ethanol');

  const { bytes } = await app.downloaded(() => button('Save the table as CSV').click());
  expect(String(bytes)).toBe(
    "\ufeffsystem_id,smiles,charge,yield,multiplicity\nethanol,CCO,,91,\nhydronium,[OH3+],1,'=1+1,\nring,C1CC1,,5,\n,C[C]C,,,3\n",
  );
  expect(app.errors).toEqual([]);
});

test('a pasted table asks what its spin column means, and its columns can be changed', async () => {
  await app.call('systems.paste', { name: 'Earlier', text: 'C' });
  await button('Paste…').click();
  await app.page.getByRole('dialog').getByLabel('Rows').fill('smiles\tspin\tbatch\nC[CH2]\t1\t<b>7</b>\n');
  await button('Import').click();
  await button('It is 2S').click();
  await expectCell(1, 'multiplicity', '2 (inferred)');

  await button('Columns…').click();
  await app.page
    .getByRole('dialog')
    .getByLabel(/^System/)
    .selectOption('batch');
  await button('Done').click();
  await expectCell(1, 'system_id', '<b>7</b>');
});

test('a table that is uploaded with its structure files is the one opened', async () => {
  const folder = scratchFolder({
    'a.xyz': '2\n\nH 0 0 0\nF 0 0 0.92\n',
    'table.csv': 'system_id,structure\nfluoride,a.xyz\n',
    'other.csv': 'smiles\nC\n',
  });
  const upload = (...names) =>
    app.page.locator('input[type=file]').setInputFiles(names.map((name) => join(folder, name)));
  await app.call('systems.paste', { name: 'Earlier', text: 'C' });
  await button('Open a file…').click();
  await upload('other.csv', 'table.csv');
  await seen('Either other.csv or table.csv');
  await upload('a.xyz', 'table.csv');
  await expect.poll(async () => (await app.call('systems.summary')).name).toBe('table.csv');
  await expectCell(1, 'system_id', 'fluoride');
});

test('Delete twice in quick succession takes no row that the filter hides', async () => {
  await app.call('systems.paste', { name: 'Three', text: 'C1CC first\nCCO sound\nC1CN last' });
  await app.page.getByText('Errors 2').click();
  await expectCell(2, 'system_id', 'last');
  await grid().evaluate((element) => {
    for (let press = 0; press < 2; press++)
      element.dispatchEvent(new KeyboardEvent('keydown', { key: 'Delete', bubbles: true }));
  });
  await expectCell(1, 'system_id', 'last');
  expect(await app.call('systems.summary')).toMatchObject({ rows: 2 });
});

test('a late answer about the table does not replace newer news of it', async () => {
  const [held, released] = [Promise.withResolvers(), Promise.withResolvers()];
  await app.page.route('**/call/systems.summary', async (route) => {
    const response = await route.fetch();
    held.resolve();
    await released.promise;
    await route.fulfill({ response });
  });
  await app.page.reload();
  await held.promise;
  await app.show('Systems');
  await app.call('systems.paste', { name: 'Newer', text: 'C' });
  await seen('1 system ready');
  released.resolve();
  await app.page.unrouteAll({ behavior: 'wait' });
  await app.show('Start');
  expect(await app.page.getByRole('contentinfo').innerText()).toContain('Draft: Newer');
});

test('the rows of a large table show while it is still being checked', async () => {
  const rows = Array.from(
    { length: 100_000 },
    (_, row) => `m${row},[${row % 100}CH3]O[${Math.floor(row / 100)}CH3]`,
  );
  await app.call('systems.open', {
    path: join(scratchFolder({ 'large.csv': ['id,smiles', ...rows].join('\n') }), 'large.csv'),
  });
  await expectCell(1, 'system_id', 'm0');
  await grid().press('End');
  await expectCell(100_000, 'system_id', 'm99999');
  await expect
    .poll(() => app.page.getByRole('progressbar', { name: 'Checking the rows' }).isVisible())
    .toBe(true);
  await app.call('systems.paste', { name: 'Small', text: 'C' });
});

test('the draft survives closing the app and a file that cannot be read, without its own file', async () => {
  const home = scratchFolder();
  const first = await startServer({ home });
  await first.call('systems.paste', { name: 'Mine', text: 'CCO ethanol\nCC=CC butene' });
  await first.call('systems.setCell', { row: 0, column: 'smiles', value: 'CCN' });
  await expect(first.call('systems.open', { path: join(home, 'absent.csv') })).rejects.toThrow(
    'no such file',
  );
  await first.close();

  const second = await startServer({ home });
  try {
    await second.call('systems.setChemistry', { undefinedStereo: 'enumerate', fragments: 'keep' });
    await expect
      .poll(() => second.call('systems.summary'), { timeout: 60_000 })
      .toMatchObject({ name: 'Mine', rows: 2, systems: 3, checking: false });
    const { rows } = await second.call('systems.page', { filter: 'all', search: 'ETH', offset: 0, limit: 9 });
    expect(rows.map((row) => row.cells)).toEqual([['CCN', 'ethanol']]);
  } finally {
    await second.close();
  }
});

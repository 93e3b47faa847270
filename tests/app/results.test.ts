import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createApi } from '../../src/main/api/api.ts';
import { scatter } from '../../src/main/export/browse/plots.ts';
import { chains, complete, fakeStages, rowsOf, sharedFolder, system } from '../export/runs.ts';
import { openApp } from '../support/app.ts';
import { molsemble } from '../support/cli.ts';
import { needProgram } from '../support/requirements.ts';

const shared = sharedFolder();
const run = join(shared.path, 'screen');
const userColumns = ['yield', 'twice', 'family'];
// Yields 0 to 28 in a shuffled order, and one that was not measured.
const systems = [
  ...chains(29).map((row, index) => {
    const measured = (index * 7) % 29;
    return { ...row, userValues: [String(measured), String(2 * measured), index % 3 ? 'ether' : 'alcohol'] };
  }),
  system('α-pinene', 'CC1=CCC2CC1C2(C)C', { userValues: ['', '', '<b>terpene</b>'] }),
];
beforeAll(() => complete(run, fakeStages({ conformers: 4 }), systems, { userColumns }));
afterAll(shared.remove);

describe('the handlers', () => {
  const api = createApi();
  afterAll(() => api.close());

  async function call(name, args) {
    const reply = await api.call(name, args);
    if (!reply.ok) throw new Error(reply.problems[0].message);
    return reply.value;
  }

  async function open(table) {
    const { snapshot, columns } = await call('results.open', { run, table });
    await expect
      .poll(async () => (await call('results.progress', { snapshot })).fraction, { timeout: 30_000 })
      .toBe(1);
    const shown = (changes) => ({
      snapshot,
      arrangement: { search: '', filters: [], sort: null, ...changes },
    });
    return {
      async column(name, changes, page = { offset: 0, limit: 1000 }) {
        const { rows } = await call('results.page', { ...shown(changes), ...page });
        return rows.map((row) => row[columns.findIndex((column) => column.name === name)]);
      },
      plot: (axes, changes) => call('results.plot', { ...shown(changes), ...axes }),
    };
  }

  test('sort numbers by value and ids naturally, with missing values last', async () => {
    const { column } = await open('systems');
    const rising = Array.from({ length: 29 }, (_, value) => String(value));
    expect(await column('yield', { sort: { column: 'yield', descending: false } })).toEqual([
      ...rising,
      null,
    ]);
    expect(await column('yield', { sort: { column: 'yield', descending: true } })).toEqual([
      ...rising.toReversed(),
      null,
    ]);
    const byId = { sort: { column: 'system_id', descending: false } };
    expect(await column('system_id', byId, { offset: 8, limit: 2 })).toEqual(['chain9', 'chain10']);
  });

  test('filter and search, never taking a missing value for zero', async () => {
    const { column } = await open('systems');
    const where = (test, value = '') => ({ filters: [{ column: 'yield', test, value }] });
    expect(await column('yield', where('<', '2'))).toEqual(['0', '1']);
    expect(await column('system_id', where('is empty'))).toEqual(['α-pinene']);
    expect(await column('yield', { ...where('≤', '5'), search: 'ALCOHOL' })).toEqual(['0', '5', '2']);
    await expect(column('yield', where('>', 'many'))).rejects.toThrow('holds numbers');
  });

  test('sort a table of several batches as a whole', async () => {
    const { column } = await open('atoms');
    const expected = (await rowsOf(run, 'atoms')).map((row) => row.z_angstrom).sort((a, b) => b - a);
    expect(expected.length).toBeGreaterThan(2000);
    const sort = { column: 'z_angstrom', descending: true };
    expect(await column('z_angstrom', { sort }, { offset: 1500, limit: 100 })).toEqual(
      expected.slice(1500, 1600),
    );
  });

  test('plot the shown rows', async () => {
    const { plot } = await open('systems');
    const { bins } = await plot({ x: 'yield' });
    expect(bins.map(({ from, count }) => [from, count])).toEqual([
      [0, 5],
      [5, 5],
      [10, 5],
      [15, 5],
      [20, 5],
      [25, 4],
    ]);
    expect((await plot({ x: 'charge' })).bins).toEqual([{ from: 0, to: 1, count: 30 }]);
    expect((await plot({ x: 'family' })).commonest[0]).toEqual({ text: 'ether', count: 19 });
    const plotted = await plot({ x: 'yield', y: 'twice' }, { search: 'alcohol' });
    expect(plotted).toMatchObject({ rowCount: 10, pearsonR: expect.closeTo(1, 12) });
    expect(plotted.points[1]).toEqual({ x: 21, y: 42, index: 1, label: 'chain4' });
    await expect(plot({ x: 'system_id', y: 'yield' })).rejects.toThrow('too many for an axis');
  });

  test('write the shown rows of a table that has been closed meanwhile', async () => {
    const { snapshot } = await call('results.open', { run, table: 'systems' });
    const arrangement = { search: 'pinene', filters: [], sort: null };
    const args = { run, table: 'systems', snapshot, arrangement, columns: ['family'], format: 'csv' };
    const { content } = (await api.download('results.shownFile', args)).value;
    for (let others = 0; others < 4; others++) await call('results.open', { run, table: 'failures' });
    await expect(call('results.progress', { snapshot })).rejects.toThrow('was closed');
    expect(Buffer.concat(await Array.fromAsync(content)).toString()).toBe('family\n<b>terpene</b>\n');
  });

  test('give one conformer as a file', async () => {
    const args = { run, table: 'conformers', format: 'xyz', systemId: 'α-pinene', conformerId: 'c002' };
    const { fileName, content } = (await api.download('results.file', args)).value;
    expect(fileName).toBe('α-pinene-c002.xyz');
    const lines = Buffer.concat(await Array.fromAsync(content))
      .toString()
      .trimEnd()
      .split('\n');
    expect(lines).toHaveLength(28);
    expect(lines[1]).toContain('conformer_id="c002"');
  });
});

test('the sample of a large scatter plot takes in every rank of conformer', () => {
  const ranks = Array.from({ length: 50_000 }, (_, row) => row % 5);
  const column = { name: 'rank', type: 'integer' };
  const source = { columns: [column], rowCount: ranks.length, read: () => ({ column, cells: ranks }) };
  const { points } = scatter(source, [...ranks.keys()], 'rank', 'rank');
  const shares = [...Map.groupBy(points, ({ x }) => x).values()].map(({ length }) => length / points.length);
  expect(shares).toEqual(Array(5).fill(expect.closeTo(0.2, 1)));
});

test('the screen sorts, filters, plots, exports, follows the run and leads to what is behind a value', async (context) => {
  needProgram(context, 'chromium');
  const app = await openApp({ run, webgl: false });
  context.onTestFinished(() => app.close());
  const { page } = app;
  const button = (name) => page.getByRole('button', { name, exact: true });
  const cells = (name) => page.locator(`[role=gridcell][data-column=${name}]`);
  const shows = (read) => expect.poll(read, { timeout: 30_000 });
  async function exported(item) {
    await button('Export').click();
    return app.downloaded(() => page.getByRole('menuitem', { name: item }).click());
  }
  await app.show('Results');
  await page.getByText('30 rows').waitFor();

  await button('Filter').click();
  await page.getByLabel('Column', { exact: true }).selectOption('yield');
  await page.getByLabel('Value').fill('26');
  await page.keyboard.press('Enter');
  await page.getByRole('columnheader', { name: 'yield' }).click();
  await shows(() => cells('yield').allTextContents()).toEqual(['26', '27', '28']);

  await button('Columns').click();
  await button('Hide all').click();
  await page.getByRole('checkbox', { name: 'yield' }).check();
  await page.keyboard.press('Escape');
  const shown = await exported('Shown as CSV');
  expect(parse(shown.bytes)).toEqual([
    ['system_id', 'yield'],
    ['chain13', '26'],
    ['chain9', '27'],
    ['chain5', '28'],
  ]);

  const whole = await exported('Everything as CSV');
  await molsemble(['export', run, '-o', join(shared.path, 'systems.csv')]);
  expect(whole).toEqual({
    name: 'screen-systems.csv',
    bytes: readFileSync(join(shared.path, 'systems.csv')),
  });

  await page.getByText('Scatter').click();
  await page.getByLabel('Across').selectOption('yield');
  await page.getByLabel('Up', { exact: true }).selectOption('twice');
  await page.getByText('3 rows with both values. Pearson r = 1.000.').waitFor();
  await cells('yield').first().click();
  expect(await app.accessibilityFindings()).toEqual([]);

  await complete(
    run,
    fakeStages({ conformers: 4 }),
    [...systems, system('late', 'N', { userValues: ['99', '198', ''] })],
    { userColumns },
  );
  await shows(() => cells('system_id').allTextContents()).toContain('late');

  // Superseded jobs in one table are no wish for dropped conformers among the structures.
  await page.getByRole('tab', { name: 'Provenance' }).click();
  await page.getByLabel('Superseded jobs').check();
  const [request] = await Promise.all([
    page.waitForRequest('**/results.file'),
    exported('Conformers as XYZ'),
  ]);
  expect(request.postDataJSON()).toMatchObject({ table: 'conformers', all: false });
  await page.getByLabel('Superseded jobs').uncheck();

  await page.getByRole('tab', { name: 'Conformers' }).click();
  await page.getByLabel('After stage').selectOption('relax');
  await page.getByText('No plot').click();
  const [, second] = await rowsOf(run, 'conformers', { stage: 'relax' });
  await cells('energy_hartree').getByText(second.energy_hartree.toFixed(6)).click();
  const chosen = page.getByRole('region', { name: 'Chosen cell' });
  await shows(() => chosen.textContent()).toContain(`${second.energy_hartree} Eh`);
  await button('Show job').click();
  const job = (await rowsOf(run, 'provenance')).find(
    (row) => row.conformer_id === second.conformer_id && row.stage_id === 'relax',
  );
  await page.getByText(job.job_id).first().waitFor();
  expect(app.errors).toEqual([]);
});

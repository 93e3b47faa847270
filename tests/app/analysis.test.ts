import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { parse } from 'yaml';
import { installStandIn } from '../engines/stand-in/install.ts';
import { rowsOf } from '../export/runs.ts';
import { buildRenderer, openApp } from '../support/app.ts';
import { molsemble } from '../support/cli.ts';
import { needProgram } from '../support/requirements.ts';

const workflow = `
stages:
  - { backend: builtin, operation: generate_conformers, settings: { max_conformers: 4 } }
  - { backend: xtb, operation: optimize }
  - { backend: xtb, operation: frequencies }
  - { backend: orca, operation: nmr, settings: { method: PBE0, basis: def2-SVP } }
  - id: describe
    backend: builtin
    operation: descriptors
    settings:
      measures:
        - { name: pocket, type: buried_volume, smarts: O, radius: 3 }
`;

const folder = mkdtempSync(join(tmpdir(), 'molsemble-analysis-'));
const [run, table, workflowFile] = ['run', 'table.csv', 'workflow.yaml'].map((name) => join(folder, name));
let app;

beforeEach(async (context) => {
  needProgram(context, 'chromium');
  needProgram(context, 'xtb');
  if (app) return;
  writeFileSync(workflowFile, workflow);
  writeFileSync(table, 'system_id,smiles\nbutanol,C[C@H](O)CC\ntms,C[Si](C)(C)C\n');
  const [{ exitCode, stderr }] = await Promise.all([
    molsemble(['run', workflowFile, table, '--out', run], { env: installStandIn().env }),
    buildRenderer(),
  ]);
  expect(exitCode, stderr).toBe(0);
  app = await openApp({ run });
  await app.show('Conformers');
  // It leaves the 3D view few pixels, which are costly without a graphics card.
  await app.page.getByRole('button', { name: 'Enlarge the panel' }).click();
});

afterAll(async () => {
  await app?.close();
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
});

async function openPanel(name) {
  await app.show('Conformers');
  await app.page.getByRole('tab', { name }).click();
  const panel = app.page.getByRole('tabpanel', { name });
  await panel.locator('.chart svg').waitFor();
  return panel;
}

/** The screen around the panels is checked in conformers.test.ts. */
async function expectSound(within = '.conformers-panels, .viewer') {
  expect(await app.accessibilityFindings(within)).toEqual([]);
  expect(app.errors).toEqual([]);
}

test('the RMSD matrix groups the conformers into as many clusters as asked for', async () => {
  const panel = await openPanel('RMSD');
  await panel.getByRole('spinbutton', { name: 'Clusters' }).fill('3');
  const clusters = panel.getByRole('listitem').getByRole('button');
  await expect.poll(() => clusters.count()).toBe(3);
  await clusters.last().click();
  await expect.poll(() => clusters.last().getAttribute('aria-pressed')).toBe('true');
  await expectSound();
  await clusters.first().click();
});

test('fluctuation has a bar for each compared atom, and colours the structure', async () => {
  const panel = await openPanel('Fluctuation');
  await expect.poll(() => panel.locator('[aria-label=bar] rect').count()).toBe(6);
  await app.page.locator('.viewer-legend', { hasText: 'Fluctuation' }).waitFor();
  await expectSound();
});

test('a chosen mode moves the structure', async () => {
  const panel = await openPanel('Vibrations');
  await panel.getByText(/weighted over \d conformers/).waitFor();
  const modes = panel.getByRole('combobox');
  await expect.poll(() => modes.locator('option').count()).toBe(3 * 15 - 6);
  await expectSound();
  const picture = () => app.page.locator('.viewer canvas').evaluate((canvas) => canvas.toDataURL());
  await modes.selectOption({ index: 38 });
  const pictures = new Set();
  await expect.poll(async () => pictures.add(await picture()).size, { timeout: 60_000 }).toBeGreaterThan(2);
  await panel.getByRole('button', { name: 'Pause the mode' }).click();
});

test("NMR shifts come from the run's own TMS, as in the exported table", async () => {
  const panel = await openPanel('NMR');
  const rows = (await rowsOf(run, 'nmr')).filter(({ element }) => element === 'H');
  const tms = rows.find((row) => row.system_id === 'tms');
  const expected = rows
    .filter((row) => row !== tms)
    .map((row) => (tms.shielding_ppm - row.shielding_ppm).toFixed(2));
  expect(expected).toHaveLength(6);
  expect(rows.filter((row) => row !== tms).map((row) => row.shift_ppm.toFixed(2))).toEqual(expected);
  const shown = await panel.getByRole('listitem').locator('span:first-child').allTextContents();
  expect(shown.sort()).toEqual(expected.sort());
  await expectSound();
});

test("the steric map opens on the workflow's pocket, with the exported buried volume", async () => {
  const panel = await openPanel('Sterics');
  const [lowest] = await rowsOf(run, 'conformers');
  await panel.getByText(`${lowest.pocket_percent.toFixed(1)} % of a 3 Å sphere`).waitFor();
  await expectSound();
  await panel.getByRole('combobox').selectOption('C2');
  await panel.getByRole('img', { name: 'Steric map around C2' }).waitFor();
});

test('atoms picked on a structure become a measure, tried on the whole table', async () => {
  const { page } = app;
  const acids = join(folder, 'acids.csv');
  writeFileSync(
    acids,
    'system_id,smiles\nibuprofen,CC(C)Cc1ccc(cc1)[C@H](C)C(=O)O\nbenzoic,OC(=O)c1ccccc1\nethanol,CCO\ndiacid,OC(=O)C(C)(C)CC(=O)O\n',
  );
  await app.show('Workflow');
  await page.getByRole('tab', { name: 'YAML' }).click();
  await page.getByRole('textbox', { name: 'Workflow YAML' }).fill(workflow);
  await page
    .getByRole('list', { name: 'Stages' })
    .getByRole('button', { name: /^describe / })
    .first()
    .click();
  await page.getByRole('button', { name: 'Pick a measure on a structure…' }).click();
  const dialog = page.getByRole('dialog', { name: 'Add a measure' });
  await dialog.getByText('No molecules to pick on').waitFor();
  await expectSound('.dialog');

  await app.call('systems.open', { path: acids });
  await dialog.getByRole('button', { name: 'C13', exact: true }).click();
  await page.keyboard.press('ArrowRight');
  await page.keyboard.press('Enter');
  await dialog.getByText('Matches 3 of 4 systems. No match in 1. Inequivalent matches in 1.').waitFor();
  await dialog.getByLabel('Where matches are inequivalent').selectOption('mean');
  await dialog.getByRole('button', { name: 'Add measure' }).click();
  await dialog.getByText('Use a letter').waitFor();
  await dialog.getByLabel('Name').fill('carbonyl');
  await expectSound('.dialog');

  await dialog.getByRole('button', { name: 'Inequivalent matches in 1.' }).click();
  await expect.poll(() => dialog.locator('[data-matched]').count(), { timeout: 30_000 }).toBe(4);
  await dialog.getByRole('button', { name: 'Add measure' }).click();
  const measures = async () =>
    parse((await app.call('start.session')).workflow.text).stages[4].settings.measures;
  await expect.poll(measures, { timeout: 30_000 }).toContainEqual({
    name: 'carbonyl',
    type: 'distance',
    smarts: '[CX3H0:1]([#6])(=[OX1H0:2])[O]',
    combine: 'mean',
  });
});

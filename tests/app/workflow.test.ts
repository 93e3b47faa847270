import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeEach, expect, test } from 'vitest';
import { parse } from 'yaml';
import { openApp } from '../support/app.ts';
import { needProgram } from '../support/requirements.ts';

const workflow = `# Kept through every edit
stages:
  - id: search
    backend: builtin
    operation: generate_conformers
    settings: { max_conformers: 20 } # enough
  - id: relax
    backend: xtb
    operation: optimize
  - id: energy
    backend: orca
    operation: single_point
    settings: { method: B3LYP, basis: def2-SVP }
`;

const home = mkdtempSync(join(tmpdir(), 'molsemble-'));
let app;
let page;

const yamlBox = () => page.getByRole('textbox', { name: 'Workflow YAML' });
// `fill` selects without the editor's knowledge, and a redraw in between loses that selection.
async function replaceYaml(text) {
  await yamlBox().press('ControlOrMeta+a');
  await page.keyboard.insertText(text);
}
const cards = () => page.getByRole('list', { name: 'Stages' }).getByRole('listitem');
const card = (id) =>
  page.getByRole('button', { name: new RegExp(`^${id} `), exact: true }).and(page.locator('[aria-pressed]'));
const button = (name) => page.getByRole('button', { name, exact: true });
const eventually = (read) => expect.poll(read, { timeout: 30_000 });
const storedText = async () => (await app.call('start.session')).workflow.text;
const storedIds = async () => parse(await storedText()).stages.map(({ id }) => id);
const verdict = () => page.getByRole('region', { name: 'Check' }).innerText();

async function fromFileMenu(name) {
  await button('File').click();
  await page.getByRole('menuitem', { name, exact: true }).click();
}

beforeEach(async (context) => {
  needProgram(context, 'chromium');
  app ??= await openApp({ home });
  page = app.page;
  await app.show('Workflow');
  await page.getByRole('tab', { name: 'YAML' }).click();
  await replaceYaml(workflow);
  await eventually(verdict).toContain('3 stages, up to 41 jobs per system');
});
afterEach(() => expect(app?.errors.splice(0) ?? []).toEqual([]));
afterAll(async () => {
  await app?.close();
  rmSync(home, { recursive: true, force: true });
});

test('the form and the YAML follow each other, and the planner marks the stage at fault', async () => {
  await card('search').click();
  const limit = page
    .getByRole('region', { name: 'Settings' })
    .getByRole('textbox')
    .and(page.locator('[value="20"]'));
  const field = page.locator(`[id="${await limit.getAttribute('id')}"]`);
  await field.fill('5');
  await eventually(storedText).toBe(workflow.replace('20', '5'));
  await eventually(() => yamlBox().innerText()).toContain('{ max_conformers: 5 } # enough');

  await field.fill('many');
  await eventually(() => card('search').innerText()).toContain('1 error');
  await expect.poll(() => field.getAttribute('aria-invalid')).toBe('true');
  await expect.poll(() => card('relax').innerText()).not.toContain('error');
  await expect.poll(verdict).toContain('line 6');
  expect(await app.accessibilityFindings()).toEqual([]);

  await replaceYaml(workflow.replace('20', '7'));
  await eventually(() => field.inputValue()).toBe('7');
});

test('broken YAML names its line, and the cards wait until it is mended', async () => {
  await replaceYaml(workflow.replace('    backend: xtb', '\tbackend: xtb'));
  await eventually(verdict).toMatch(/tab[^]*line 8/);
  await expect.poll(() => page.locator('[inert] li').count()).toBe(3);
  await button('Undo').click();
  await eventually(() => page.locator('[inert]').count()).toBe(0);
});

test('stages are added, moved, duplicated and removed by keyboard, and each step can be undone', async () => {
  await button('Insert a stage before energy').press('Enter');
  await page.getByRole('searchbox').fill('select');
  await page.keyboard.press('Enter');
  await eventually(storedIds).toEqual(['search', 'relax', 'keep', 'energy']);

  await card('keep').press('Alt+ArrowUp');
  await eventually(storedIds).toEqual(['search', 'keep', 'relax', 'energy']);
  await page.keyboard.press('Delete');
  await eventually(storedIds).toEqual(['search', 'relax', 'energy']);
  await button('Actions for relax').press('Enter');
  await page.getByRole('menuitem', { name: 'Duplicate' }).press('Enter');
  await eventually(storedIds).toEqual(['search', 'relax', 'relax_2', 'energy']);

  for (let step = 0; step < 4; step++) await page.keyboard.press('ControlOrMeta+z');
  await eventually(storedText).toBe(workflow);
  await page.keyboard.press('ControlOrMeta+Shift+z');
  await eventually(storedIds).toEqual(['search', 'relax', 'keep', 'energy']);
});

test('a card is dragged to another place, and an input is rewired on the canvas', async () => {
  await button('geometry from relax, for energy').click();
  await page.getByRole('menuitemcheckbox', { name: 'search' }).click();
  await button('geometry from search, for energy').waitFor();
  expect(parse(await storedText()).stages[2].inputs).toEqual({ geometry: 'search' });

  await card('energy').dragTo(cards().first());
  await eventually(storedIds).toEqual(['energy', 'search', 'relax']);
  await eventually(verdict).toContain('needs geometry');
});

test('the input file of a stage follows its settings', async () => {
  await card('energy').click();
  await page.getByRole('tab', { name: 'Input file' }).click();
  const input = () => page.getByRole('region', { name: /\.inp$/ }).innerText();
  await eventually(input).toMatch(/^! .*B3LYP.*def2-SVP/m);
  await page.getByLabel('Basis set').fill('def2-TZVP');
  await eventually(input).toMatch(/^! .*B3LYP.*def2-TZVP/m);
});

test("workflows are saved to the server's files, downloaded, and uploaded", async () => {
  await fromFileMenu('Save');
  await page.getByLabel('File name').fill('mine.yaml');
  await expect.poll(() => page.getByLabel('Path').inputValue()).not.toBe('');
  expect(await app.accessibilityFindings()).toEqual([]);
  await page.getByLabel('File name').press('Enter');
  await page.getByText('Saved mine.yaml').waitFor();
  expect(readFileSync(join(home, 'mine.yaml'), 'utf8')).toBe(workflow);
  expect(String((await app.downloaded(() => fromFileMenu('Download'))).bytes)).toBe(workflow);

  const other = workflow.replace('id: relax', 'id: other');
  writeFileSync(join(home, 'other.yaml'), other.replaceAll('\n', '\r\n'));
  await fromFileMenu('Open…');
  await page.locator('input[type=file]').setInputFiles(join(home, 'other.yaml'));
  await eventually(storedText).toBe(other);

  await replaceYaml('name: not saved');
  await fromFileMenu('Open…');
  await page.getByRole('gridcell', { name: 'mine.yaml' }).dblclick();
  await page
    .getByRole('dialog', { name: 'Replace the workflow?' })
    .getByRole('button', { name: 'Replace' })
    .click();
  await eventually(storedText).toBe(workflow);
});

test('no file is replaced without a question: one that is not listed, or one changed elsewhere', async () => {
  const file = join(home, '.hidden.yaml');
  const answer = (name) =>
    page.getByRole('dialog', { name: 'Replace .hidden.yaml?' }).getByRole('button', { name }).click();
  writeFileSync(file, 'name: first');
  await fromFileMenu('Save as…');
  await page.getByLabel('File name').fill('.hidden.yaml');
  await app.choose(`"${home}"`);
  await answer('Replace');
  await page.getByText('Saved .hidden.yaml').waitFor();

  writeFileSync(file, 'name: second');
  await fromFileMenu('Save');
  await answer('Cancel');
  await button('Open it again').click();
  await eventually(storedText).toBe('name: second');
});

test('an icon button shows its name when the keyboard comes to it, and not after a click', async () => {
  await button('File').focus();
  await page.keyboard.press('Shift+Tab');
  await page.locator('.tooltip', { hasText: 'Show the YAML and the input file' }).waitFor();
  await button('Actions for relax').click();
  await page.getByRole('menuitem', { name: 'Move up' }).click();
  await eventually(storedIds).toEqual(['relax', 'search', 'energy']);
  expect(await page.locator('.tooltip').count()).toBe(0);
});

test('a dropped workflow opens, and undo does not reach back into the one before', async () => {
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(['name: dropped'], 'dropped.yaml'));
    return transfer;
  });
  await replaceYaml('name: not saved');
  await page.getByRole('region', { name: 'Canvas' }).dispatchEvent('drop', { dataTransfer });
  await page.getByRole('dialog').getByRole('button', { name: 'Replace' }).click();
  await eventually(storedText).toBe('name: dropped');
  await expect.poll(() => button('Undo').isDisabled()).toBe(true);
});

test('a lost connection is told for as long as it lasts, and edits made meanwhile are kept', async () => {
  await page.route('**/events', (route) => route.abort());
  await page.reload();
  const warning = page.getByRole('alert').getByText('The connection to Molsemble is lost');
  await warning.waitFor();
  await app.show('Workflow');
  await page.route('**/call/start.saveDraft', (route) => route.abort());
  await replaceYaml('name: meanwhile');
  await page.getByText('Molsemble does not answer.').waitFor();
  await page.unrouteAll();
  await warning.waitFor({ state: 'detached' });
  await eventually(storedText).toBe('name: meanwhile');
  await button('Dismiss').click();
  expect(app.errors.splice(0).filter((error) => !error.includes('ERR_FAILED'))).toEqual([]);
});

test('the draft and the theme survive closing the app', async () => {
  await button('Theme').click();
  await page.getByRole('menuitemcheckbox', { name: 'Dark' }).click();
  await eventually(async () => (await app.call('start.session')).theme).toBe('dark');
  await app.close();

  app = await openApp({ home });
  page = app.page;
  await expect.poll(() => page.locator('html').getAttribute('data-theme')).toBe('dark');
  await page.getByRole('heading', { name: 'Your draft' }).waitFor();
  await app.show('Workflow');
  await eventually(() => cards().count()).toBe(3);
});

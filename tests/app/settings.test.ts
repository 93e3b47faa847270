import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { textOf, until } from '../executors/launches.ts';
import { needCluster, startCluster } from '../executors/private-cluster.ts';
import { openApp } from '../support/app.ts';
import { needProgram } from '../support/requirements.ts';

test('programs, cores and a cluster are set and tested on the Settings screen', async (context) => {
  needProgram(context, 'chromium');
  needProgram(context, 'xtb');
  needCluster(context);
  const cluster = await startCluster();
  onTestFinished(() => cluster.stop());
  const { host } = await cluster.addHost('campus');
  const app = await openApp({ webgl: false });
  onTestFinished(() => app.close());
  const { page } = app;
  const file = join(app.home, '.molsemble', 'settings.yaml');
  const saved = () => parse(textOf(file)) ?? {};
  const press = (within, name) => within.getByRole('button', { name, exact: true }).click();
  const dialog = page.getByRole('dialog');

  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, 'coers: 2');
  await app.show('Settings');
  await page.getByText(/settings.yaml, line 1: Unknown key "coers"/).waitFor();
  writeFileSync(file, '');
  await press(page, 'Try again');

  const xtb = page.getByRole('listitem', { name: 'xtb', exact: true });
  await press(xtb, 'Test');
  await xtb.getByText(/Water gave -5.070/).waitFor();
  await press(xtb, 'Set path…');
  await dialog.getByLabel('Path', { exact: true }).fill('/absent/xtb');
  await page.keyboard.press('Enter');
  await xtb.getByText(/xtb_path in the settings is "\/absent\/xtb"/).waitFor();

  await page.getByLabel('Cores', { exact: true }).fill('0');
  await page.getByText(/whole number from 1/).waitFor();
  await page.getByLabel('Cores', { exact: true }).fill('1');
  await page.keyboard.press('Tab');
  await page.getByText('Saved').waitFor();
  expect(saved()).toEqual({ xtb_path: '/absent/xtb', cores: 1 });
  await page.getByRole('button', { name: /^Reset to all available/ }).click();
  await until(() => saved().cores === undefined);

  await press(page, 'Add cluster…');
  await press(dialog, 'Save');
  await dialog.getByText('Give the cluster a name.').waitFor();
  const folder = cluster.newFolder();
  const fields = { Name: 'campus', Host: host, 'Working folder': folder, Partition: 'closed' };
  for (const [label, value] of Object.entries(fields))
    await dialog.getByLabel(label, { exact: true }).fill(value);
  await press(dialog, 'Test');
  await dialog.getByText('pending: PartitionDown').waitFor();
  await press(dialog, 'Stop test');
  await until(async () => (await cluster.allocationsIn(folder)).every(({ state }) => state === 'CANCELLED'));
  await dialog.getByLabel('Partition', { exact: true }).fill('main');
  await press(dialog, 'Test');
  await dialog.getByRole('listitem', { name: 'Slurm' }).getByText(`ran on ${cluster.node}`).waitFor();
  await dialog.getByRole('listitem', { name: 'xtb', exact: true }).getByText('Works').waitFor();
  expect(await app.accessibilityFindings()).toEqual([]);
  await press(dialog, 'Save');
  await page.getByRole('listitem', { name: 'campus' }).waitFor();
  expect(saved().clusters).toEqual([{ name: 'campus', host, folder, partition: 'main' }]);
  expect(await app.accessibilityFindings()).toEqual([]);

  await press(page, 'Remove campus');
  await press(dialog, 'Remove');
  await until(() => saved().clusters === undefined);
  expect(app.errors).toEqual([]);
});

// Walks through docs/first-campaign.md in the real app, and writes its pictures into docs/images.
// Needs Chromium and xtb. Another folder may be given.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Page } from 'playwright';

interface App {
  page: Page;
  home: string;
  show(screen: string): Promise<void>;
  choose(path: string): Promise<void>;
  setTheme(theme: 'light' | 'dark'): Promise<void>;
  close(): Promise<void>;
}

const table = `name,smiles,charge,boiling_point_c
butane,CCCC,0,-0.5
ethanol,CCO,0,78.4
acetic acid,CC(=O)O,0,118
acetate,CC(=O)[O-],0,
cyclohexane,C1CCCCC1,0,80.7
ethylene glycol,OCCO,0,197
ethyl acetate,CCOC(C)=O,0,77.1
menthol,CC(C)[C@@H]1CC[C@@H](C)C[C@H]1O,0,214
anisole,COc1ccccc1,0,154
1-butanol,CCCCO,0,118
diethyl ether,CCOCC,0,34.6
N-methylacetamide,CNC(C)=O,0,205
pentane,CCCCC,0,36.1
morpholine,C1COCCN1,0,129
`;

const folder = resolve(process.argv[2] ?? join(import.meta.dirname, '../docs/images'));
mkdirSync(folder, { recursive: true });
// By address, since the tests' helpers carry no types for the compiler to check.
const helpers = new URL('../tests/support/app.ts', import.meta.url).href;
const app = await ((await import(helpers)) as { openApp(): Promise<App> }).openApp();
const { page } = app;
page.setDefaultTimeout(240_000);
const button = (name: string | RegExp) => page.getByRole('button', { name, exact: true });

async function picture(name: string): Promise<void> {
  await page.mouse.move(40, 500);
  await page.waitForTimeout(1500);
  await page.screenshot({ path: join(folder, `${name}.png`), style: '.toasts { display: none }' });
}

try {
  await button(/^xtb screen Optimise/).waitFor();
  await picture('start');

  await button(/^xtb screen Optimise/).click();
  writeFileSync(join(app.home, 'molecules.csv'), table);
  await button('Open a file…').click();
  await app.choose(join(app.home, 'molecules.csv'));
  await page.getByText('1 row cannot run').waitFor();
  const badRow = page.getByRole('row').filter({ has: page.getByText('acetate', { exact: true }) });
  await badRow.getByText('acetate', { exact: true }).click();
  await picture('systems');
  await badRow.getByRole('button').click();
  await page.getByText('14 systems ready').waitFor();

  await button('Next: workflow').click();
  await button('Add a stage…').click();
  await button('xtb frequencies').click();
  await button(/^relax /).click();
  await picture('workflow');

  await button('Run…').click();
  await page.getByLabel('Run folder').fill('~/Molsemble/first-campaign');
  await page.getByLabel('Cores of this computer').fill('2');
  await page.getByRole('dialog').getByRole('button', { name: 'Start' }).click();
  await page.locator('.run-cell[data-state=done]').nth(24).waitFor();
  await picture('run');
  await page.getByRole('status', { name: 'State of the run' }).getByText('Finished').waitFor();

  await app.setTheme('dark');
  await app.show('Conformers');
  await page.getByRole('grid', { name: 'Systems' }).getByText('menthol').click();
  await page
    .getByRole('application', { name: /^menthol/ })
    .and(page.locator('[aria-busy=false]'))
    .waitFor();
  await page.getByLabel('Atoms', { exact: true }).fill('1 2 4 10');
  await picture('conformers');

  await app.setTheme('light');
  await app.show('Results');
  await page.getByRole('gridcell', { name: 'menthol' }).first().waitFor();
  await page.getByRole('radio', { name: 'Scatter' }).check();
  await page.getByLabel('Across').selectOption('dipole_debye_boltzmann');
  await page.getByLabel('Up', { exact: true }).selectOption('boiling_point_c');
  await page.getByRole('img', { name: 'boiling_point_c against dipole_debye_boltzmann' }).waitFor();
  await picture('results');
} finally {
  await app.close();
}

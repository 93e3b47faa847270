import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { measure, togglePick } from '../../src/renderer/features/conformers/viewer/measurement.ts';
import { levelBehind } from '../../src/renderer/features/conformers/wording.ts';
import { openApp } from '../support/app.ts';
import { campaignIn, fakeStages } from '../support/campaign.ts';
import { needProgram } from '../support/requirements.ts';

const table = 'system_id,smiles\nbroken,C1CC\nbutane,CCCC\nacetic acid,CC(=O)O\n';
const search = { id: 'search', backend: 'builtin', operation: 'generate_conformers' };

let app;
let page;

async function showConformers(stages, rows = table) {
  const campaign = campaignIn(stages, rows);
  await campaign.run('--skip-invalid');
  await app.call('start.openRun', { run: campaign.out });
  await page.reload();
  await app.show('Conformers');
  return campaign;
}

const shown = (name) =>
  page.getByRole('application', { name }).and(page.locator('[aria-busy=false]')).waitFor();
const rowTexts = async (name) =>
  (await page.getByRole('grid', { name, exact: true }).getByRole('row').allInnerTexts())
    .slice(1)
    .map((text) => text.replaceAll(/\s+/g, ' ').trim());
const measurement = () => page.getByRole('status', { name: 'Measurement' }).innerText();

async function centreOfAtom(number) {
  const { x, y, width, height } = await page.locator(`text[data-atom="${number}"]`).boundingBox();
  return [x + width / 2, y + height / 2];
}

/** The share of a picture's pixels in each family of colours. Without a picture, of the 3D view. */
function colourShares(png) {
  return page.evaluate(async (bytes) => {
    const source = bytes
      ? await createImageBitmap(new Blob([Uint8Array.from(atob(bytes), (c) => c.charCodeAt(0))]))
      : document.querySelector('.viewer canvas');
    const context = new OffscreenCanvas(source.width, source.height).getContext('2d');
    context.drawImage(source, 0, 0);
    const { data } = context.getImageData(0, 0, source.width, source.height);
    const shares = { drawn: 0, red: 0, blue: 0, orange: 0, background: [data[0], data[1], data[2]] };
    const pixel = 4 / data.length;
    for (let at = 0; at < data.length; at += 4) {
      const [r, g, b] = [data[at], data[at + 1], data[at + 2]];
      if (r !== data[0] || g !== data[1] || b !== data[2]) shares.drawn += pixel;
      if (r > g + 60 && Math.abs(g - b) < 20) shares.red += pixel;
      if (b > r + 40) shares.blue += pixel;
      if (r > g + 40 && g > b + 40) shares.orange += pixel;
    }
    return shares;
  }, png?.toString('base64'));
}

const share = (family) => expect.poll(async () => (await colourShares())[family], { timeout: 30_000 });

async function save(item) {
  await page.getByRole('button', { name: 'Save', exact: true }).click();
  return app.downloaded(() => page.getByRole('menuitem', { name: item }).click());
}

describe('in the browser', () => {
  beforeEach(async (context) => {
    needProgram(context, 'chromium');
    app ??= await openApp();
    page = app.page;
    return () => expect(app.errors.splice(0)).toEqual([]);
  });
  afterAll(() => app?.close());

  test('lists, draws, measures, overlays and saves the conformers of butane', async () => {
    const campaign = await showConformers([search]);
    await shown('butane, conformer c001');
    // MMFF94s in RDKit 2022.09: anti at −5.076 and gauche at −4.294 kcal/mol.
    await expect.poll(() => rowTexts('Conformers')).toEqual(['c001 0.00 65.2 %', 'c002 ×2 0.78 34.8 %']);
    await share('drawn').toBeGreaterThan(0.02);
    const { drawn: ballAndStick, red } = await colourShares();
    expect(red).toBe(0);

    await page.getByLabel('Atom numbers').check();
    await page.getByLabel('H on carbon').uncheck();
    await share('drawn').toBeLessThan(0.7 * ballAndStick);
    const readings = [];
    for (const atom of [1, 2, 3, 4]) {
      await page.mouse.click(...(await centreOfAtom(atom)));
      readings.push(await measurement());
    }
    expect(readings[1]).toMatch(/^Distance C1–C2 1\.52\d Å$/);
    expect(readings[2]).toMatch(/^Angle C1–C2–C3 111\.\d°$/);
    expect(readings[3]).toMatch(/^Dihedral C1–C2–C3–C4 (180\.0|−?179\.9)°$/);

    await page.keyboard.press('ArrowDown');
    await shown('butane, conformer c002');
    await expect.poll(measurement).toMatch(/ −?65\.\d°$/);
    const before = await centreOfAtom(1);
    await page.keyboard.press('Shift+ArrowRight');
    await expect.poll(() => centreOfAtom(1)).not.toEqual(before);

    await page.getByLabel('Atoms', { exact: true }).fill('1 15');
    await expect.poll(measurement).toContain('from 1 to 14');
    await page.getByLabel('Atoms', { exact: true }).fill('1, 4');
    await expect.poll(measurement).toMatch(/^Distance C1–C4 3\.\d{3} Å$/);

    await page.getByRole('checkbox', { name: 'Overlay c001' }).check();
    await share('orange').toBeGreaterThan(0.002);
    const picture = await save('Picture as PNG');
    expect(picture.name).toBe('butane-c002.png');
    const saved = await colourShares(picture.bytes);
    expect(saved.orange).toBeGreaterThan(0.002);
    expect(saved.blue, 'the measurement').toBeGreaterThan(0.001);

    const exported = (await campaign.command('export', campaign.out, '--format', 'sdf')).stdout;
    const sdf = String((await save('Ensemble as SDF')).bytes);
    expect(sdf.match(/^\$\$\$\$/gm)).toHaveLength(2);
    expect(exported.startsWith(sdf)).toBe(true);
    expect(
      String((await save('c002 as XYZ')).bytes)
        .trimEnd()
        .split('\n'),
    ).toHaveLength(2 + 14);

    expect(await app.accessibilityFindings()).toEqual([]);
    await app.setTheme('dark');
    await share('background').toSatisfy((channels) => channels.every((channel) => channel < 60));
    await app.setTheme('light');

    await page.getByRole('grid', { name: 'Systems' }).getByText('broken').click();
    await page.getByText('This system has no conformers').waitFor();
  });

  test('colours by charge, compares before and after a stage, and says why a conformer was dropped', async (context) => {
    needProgram(context, 'xtb');
    const stages = [
      search,
      { id: 'relax', backend: 'xtb', operation: 'optimize' },
      { id: 'keep', backend: 'builtin', operation: 'select', settings: { energy_window: 3 } },
      { id: 'modes', backend: 'xtb', operation: 'frequencies' },
    ];
    await showConformers(stages, 'system_id,smiles\nacetic acid,CC(=O)O\n');
    await shown('acetic acid, conformer c001');
    await page.getByText(/ΔG in kcal\/mol, from GFN2/).waitFor();
    await share('red').toBeGreaterThan(0.002);
    expect((await colourShares()).blue).toBe(0);
    await page.getByRole('combobox', { name: 'Colour' }).selectOption('mulliken_charge');
    await share('blue').toBeGreaterThan(0.002);
    await page.getByRole('combobox', { name: 'Colour' }).selectOption('');

    await page.getByRole('tab', { name: 'Dropped (1)' }).click();
    await page.getByText('Dropped at keep.').waitFor();
    await expect.poll(() => rowTexts('Dropped conformers')).toEqual(['c002 keep energy window']);

    await page.getByLabel('After stage').selectOption('relax');
    await page.getByRole('tab', { name: 'Before and after' }).click();
    // MMFF94s in RDKit 2022.09: syn at −26.406 and anti at −20.534 kcal/mol.
    await page.getByRole('row', { name: /Relative energy ΔE 5\.87 kcal\/mol/ }).waitFor();
    await page.getByText(/RMSD 0\.0\d\d Å/).waitFor();
    await share('orange').toBeGreaterThan(0.0005);

    await page.getByRole('tab', { name: 'Properties' }).click();
    await share('orange').toBeLessThan(0.0001);
    await page
      .getByRole('row', { name: /energy_hartree/ })
      .getByRole('button', { name: 'relax' })
      .click();
    await page
      .getByRole('grid', { name: 'Jobs' })
      .getByRole('row', { selected: true })
      .getByText('c002')
      .waitFor();
  });

  test('without WebGL it says so, and still measures; made-up values are marked', async () => {
    await app.close();
    app = await openApp({ webgl: false });
    page = app.page;
    await showConformers(fakeStages());
    await page.getByText('The 3D view needs WebGL').waitFor();
    await page.getByLabel('Atoms', { exact: true }).fill('1 2');
    await expect.poll(measurement).toMatch(/^Distance C1–C2 \d/);
    await expect.poll(() => page.locator('.screen-head').innerText()).toContain('fake');
    await expect.poll(() => page.getByText(/Weights at/).innerText()).toContain('fake');
  });
});

test('a dihedral has the IUPAC sign, and none about a straight angle', () => {
  // Seen along z, x turns clockwise onto y.
  expect(measure([1, 0, 0, 0, 0, 0, 0, 0, 1, 0, 1, 1], [0, 1, 2, 3])).toEqual({
    kind: 'Dihedral',
    text: '90.0°',
  });
  expect(measure([1, 0, 0, 0, 0, 0, 0, 0, 1, 0, -1, 1], [0, 1, 2, 3]).text).toBe('−90.0°');
  expect(measure([1, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 2], [0, 1, 2, 3]).text).toBe('undefined');
});

test('a free energy on top of a later single point names both levels', () => {
  const plan = {
    stages: [
      { id: 'modes', level: 'GFN2-xTB' },
      { id: 'dft', level: 'B3LYP' },
    ],
  };
  const sources = {
    energy_hartree: { stageId: 'dft' },
    gibbs_hartree: { stageId: 'modes' },
    zpe_hartree: { stageId: 'modes' },
  };
  expect(levelBehind('gibbs_hartree', { sources }, plan)).toBe(
    'B3LYP, with the thermal correction of GFN2-xTB',
  );
  expect(levelBehind('zpe_hartree', { sources }, plan)).toBe('GFN2-xTB');
});

test('a second click lets an atom go, and a fifth atom starts afresh', () => {
  expect(togglePick([4, 2], 4)).toEqual([2]);
  expect(togglePick([0, 1, 2, 3], 7)).toEqual([7]);
});

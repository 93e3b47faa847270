// Whole campaigns with real xtb. Expected energies are GFN2, as xtb 6.5.1 itself prints them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { campaignIn } from '../support/campaign.ts';
import { needProgram, projectRoot } from '../support/requirements.ts';
import { expectNear } from './support.ts';

const builtin = (operation, settings = {}) => ({ backend: 'builtin', operation, settings });
const xtb = (operation, settings = {}) => ({ backend: 'xtb', operation, settings });
const byId = (rows) => Object.fromEntries(rows.map((row) => [row.system_id, row]));

test('the descriptor template gives free energies and descriptors, for atoms and linear molecules too', async (context) => {
  needProgram(context, 'xtb');
  const { stages } = parse(readFileSync(join(projectRoot, 'assets/examples/xtb-descriptors.yaml'), 'utf8'));
  stages.at(-1).settings.measures = [{ name: 'hydroxyl', type: 'charge', smarts: '[#1:1]O' }];
  const systems = {
    water: 'O',
    ethanol: 'CCO',
    co2: 'O=C=O',
    h2: '[H][H]',
    hcn: 'C#N',
    chloride: '[Cl-]',
    lithium: '[Li+]',
  };
  const campaign = campaignIn(
    stages,
    ['system_id,smiles', ...Object.entries(systems).map(String)].join('\n'),
  );
  const { exitCode, stderr } = await campaign.run();
  expect(exitCode, stderr).toBe(0);
  const rows = byId(await campaign.rows('systems'));

  const expected = {
    water: {
      energy_hartree: -5.070544,
      zpe_hartree: 0.02013,
      enthalpy_hartree: -5.04664,
      gibbs_hartree: -5.06803,
    },
    ethanol: { energy_hartree: -11.394339, gibbs_hartree: -11.34156 },
    chloride: { energy_hartree: -4.785134, gibbs_hartree: -4.80017 },
    lithium: { energy_hartree: 0.165964 },
  };
  for (const [id, values] of Object.entries(expected)) {
    for (const [name, value] of Object.entries(values)) {
      expectNear(
        Number(rows[id][`${name}_lowest`]),
        value,
        name === 'energy_hartree' ? 1e-5 : 1e-4,
        `${id} ${name}`,
      );
    }
  }
  expectNear(Number(rows.water.gap_ev_lowest), 14.39, 0.02);
  expect(rows.lithium.gap_ev_lowest).toBe('');
  expect(['co2', 'h2', 'hcn'].map((id) => rows[id].symmetry_number_lowest)).toEqual(['2', '2', '1']);
  for (const row of Object.values(rows)) expect(row.ensemble_gibbs_hartree, row.system_id).not.toBe('');

  const modes = Object.groupBy(await campaign.rows('modes'), (row) => row.system_id);
  expect(['water', 'co2', 'h2', 'hcn', 'chloride'].map((id) => modes[id]?.length ?? 0)).toEqual([
    3, 4, 1, 4, 0,
  ]);

  expect(rows.ethanol).toMatchObject({
    n_conformers: '2',
    wiener_index: '4',
    inchikey: 'LFQSCWFLJHTTHZ-UHFFFAOYSA-N',
  });
  expect(rows.ethanol.hydroxyl_charge_boltzmann).toBe(rows.ethanol.max_h_mulliken_charge_boltzmann);
  expect(rows.co2.hydroxyl_charge_boltzmann).toBe('');
  for (const column of await campaign.rows('columns')) expect(column.meaning, column.name).not.toBe('');
});

test('a zwitterion that loses its proton is rejected without a solvent, and survives in water', async (context) => {
  needProgram(context, 'xtb');
  const search = builtin('generate_conformers', { max_conformers: 1 });
  const campaign = campaignIn([search, xtb('optimize')], 'smiles\n[NH3+]CC(=O)[O-]\n');
  expect((await campaign.run()).exitCode).toBe(1);
  const failures = await campaign.rows('failures');
  expect(failures).toContainEqual(
    expect.objectContaining({
      reason: 'connectivity_changed',
      message: expect.stringMatching(/N1-H\d broke .* O\d-H\d formed/),
    }),
  );
  expect(JSON.stringify([failures, await campaign.rows('systems')])).toMatch(/solvent/);

  campaign.setStages([search, xtb('optimize', { solvent: 'water' })]);
  const { exitCode, stderr } = await campaign.runInto(campaign.path('wet'));
  expect(exitCode, stderr).toBe(0);
});

test('planar ammonia and linear water are repaired, and the repair is recorded', async (context) => {
  needProgram(context, 'xtb');
  const campaign = campaignIn(
    [builtin('load_conformers'), xtb('optimize'), xtb('frequencies')],
    'system_id,structure\nammonia,ammonia.xyz\nwater,water.xyz\n',
    {
      'ammonia.xyz': '4\n\nN 0 0 0\nH 1 0 0\nH -0.5 0.866025 0\nH -0.5 -0.866025 0\n',
      'water.xyz': '3\n\nO 0 0 0\nH 0.93 0 0\nH -0.93 0 0\n',
    },
  );
  const { exitCode, stderr } = await campaign.run();
  expect(exitCode, stderr).toBe(0);
  const { ammonia, water } = byId(await campaign.rows('conformers'));
  expect(ammonia).toMatchObject({ n_imaginary: '0', symmetry_number: '3' });
  expectNear(Number(water.gibbs_hartree), -5.06803, 1e-4);
  const repaired = (await campaign.rows('provenance')).filter(({ repair }) =>
    repair.includes('displace_imaginary_mode'),
  );
  expect(new Set(repaired.map((row) => row.system_id))).toEqual(new Set(['ammonia', 'water']));
});

test('conformers that fall together count once, and a single point gives a composite free energy', async (context) => {
  needProgram(context, 'xtb');
  const peroxide = (degrees) => {
    const [y, z] = [Math.cos, Math.sin].map((part) => 0.94 * part((degrees * Math.PI) / 180));
    return `4\n\nO 0 0 0\nO 1.45 0 0\nH -0.17 0.94 0\nH 1.62 ${y} ${z}\n`;
  };
  const campaign = campaignIn(
    [
      builtin('load_conformers'),
      xtb('optimize'),
      xtb('frequencies'),
      xtb('single_point', { method: 'gfn1' }),
    ],
    'system_id,structure\nperoxide,starts.xyz\n',
    { 'starts.xyz': [60, 150, -100].map(peroxide).join('') },
  );
  const { exitCode, stderr } = await campaign.run();
  expect(exitCode, stderr).toBe(0);
  const [kept, ...rest] = await campaign.rows('conformers', '--all');
  expect([kept.weight, ...rest.map((row) => row.reason)]).toEqual(['1', 'duplicate', 'duplicate']);

  const [before] = await campaign.rows('conformers', '--stage', 'stage_003');
  const correctionOf = (row) => row.gibbs_hartree - row.energy_hartree;
  expect(Math.abs(kept.energy_hartree - before.energy_hartree)).toBeGreaterThan(0.1);
  expectNear(correctionOf(kept), correctionOf(before), 1e-8);
});

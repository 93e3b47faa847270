import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { checkWorkflow } from '../../src/main/api/check-workflow.ts';
import { applyDefinition, compareDefinition } from '../../src/main/campaign/definition.ts';
import { perceiveMolecule } from '../../src/main/perception/molecule.ts';
import { enrolJob } from '../../src/main/store/jobs.ts';
import { openRunForWriting } from '../../src/main/store/open.ts';
import { settleStage } from '../../src/main/store/progress.ts';
import { saveJobResults } from '../../src/main/store/results.ts';
import { findSystem, saveMolecule, setSystemStatus } from '../../src/main/store/systems.ts';
import { needProgram } from '../support/requirements.ts';
import { scratchFolder } from '../support/scratch.ts';
import { complete, rowsOf, sharedFolder, system } from './runs.ts';

const shared = sharedFolder();
afterAll(shared.remove);

describe('xtb frequencies, then a single point at another level', () => {
  const stages = [
    { id: 'search', backend: 'builtin', operation: 'generate_conformers', settings: { max_conformers: 2 } },
    { id: 'relax', backend: 'xtb', operation: 'optimize' },
    { id: 'thermo', backend: 'xtb', operation: 'frequencies' },
    { id: 'keep', backend: 'builtin', operation: 'select', settings: { max_conformers: 1 } },
    { id: 'refine', backend: 'xtb', operation: 'single_point', settings: { method: 'gfn1' } },
    { id: 'describe', backend: 'builtin', operation: 'descriptors', settings: { groups: ['graph'] } },
  ];
  const systems = [
    system('water', 'O'),
    system('butane', 'CCCC'),
    system('zwitterion', '[NH3+]CC(=O)[O-]'),
    system('lithium', '[Li+]', { charge: 1 }),
  ];
  let running;
  async function table(context, name, options) {
    needProgram(context, 'xtb');
    running ??= complete(join(shared.path, 'xtb'), stages, systems);
    return rowsOf(await running, name, options);
  }
  const of = (systemId) => (row) => row.system_id === systemId;

  test('the free energy is composite, and the columns table says so', async (context) => {
    const [before] = await table(context, 'conformers', { stage: 'thermo' });
    const [after] = await table(context, 'conformers');
    // As xtb 6.5.1 itself prints them for water.
    expect(before).toMatchObject({
      energy_hartree: expect.closeTo(-5.070544, 5),
      gibbs_hartree: expect.closeTo(-5.06803, 4),
    });
    expect(Math.abs(after.energy_hartree - before.energy_hartree)).toBeGreaterThan(0.1);
    expect(after.gibbs_hartree - after.energy_hartree).toBeCloseTo(
      before.gibbs_hartree - before.energy_hartree,
      10,
    );

    const described = async (name, options) =>
      (await table(context, 'columns', options)).find((row) => row.name === name);
    const composite = expect.stringMatching(
      /^composite: energy from GFN1.* \(refine\), thermal correction from GFN2.* \(thermo\)$/,
    );
    for (const name of ['gibbs_hartree', 'enthalpy_hartree_min', 'ensemble_gibbs_hartree', 'weight']) {
      expect(await described(name)).toMatchObject({ level: composite });
    }
    expect((await described('gibbs_hartree', { stage: 'keep' })).level).toMatch(/^GFN2/);
    expect(await described('energy_hartree')).toMatchObject({
      unit: 'Eh',
      stage_id: 'refine',
      level: expect.stringMatching(/^GFN1/),
      geometry_level: expect.stringMatching(/^GFN2/),
    });
  });

  test('a conformer dropped before the single point has no free energy beside the composite ones', async (context) => {
    const [kept, dropped] = (await table(context, 'conformers', { all: true })).filter(of('butane'));
    expect(kept).toMatchObject({ weight: 1, gibbs_hartree: expect.any(Number) });
    expect(dropped).toMatchObject({
      dropped_at: 'keep',
      zpe_hartree: expect.any(Number),
      energy_hartree: null,
      enthalpy_hartree: null,
      gibbs_hartree: null,
      homo_ev: null,
    });
    const atoms = (await table(context, 'atoms', { all: true })).filter(
      (row) => of('butane')(row) && row.dropped_at,
    );
    expect(atoms.map((row) => row.mulliken_charge)).toEqual(Array(14).fill(null));
  });

  test('a rejected conformer is a failure, and its energy no result', async (context) => {
    const failures = await table(context, 'failures');
    expect(failures[0]).toMatchObject({
      system_id: 'zwitterion',
      conformer_id: 'c001',
      stage_id: 'relax',
      reason: 'connectivity_changed',
      job_id: expect.any(String),
      system_status: 'failed',
    });
    const relaxed = async (options) =>
      (await table(context, 'results', options)).filter(
        (row) => of('zwitterion')(row) && row.stage_id === 'relax',
      );
    expect(await relaxed()).toEqual([]);
    for (const row of await relaxed({ all: true })) expect(row.reason).toBe('connectivity_changed');
  });

  test('systems has empty cells for what does not exist, and the InChIKey', async (context) => {
    const [water, , , lithium] = await table(context, 'systems');
    // PubChem's key for water.
    expect(water).toMatchObject({ inchikey: 'XLYOFNOQVPJJNP-UHFFFAOYSA-N', weighted_by: 'free_energy' });
    expect(water).not.toHaveProperty('origin');
    expect(lithium).toMatchObject({ status: 'done', charge: 1, gap_ev_boltzmann: null });
  });

  test('atoms, pairs and modes number from 1 and obey their laws', async (context) => {
    const [atoms, pairs, modes] = await Promise.all(
      ['atoms', 'pairs', 'modes'].map(async (name) => (await table(context, name)).filter(of('water'))),
    );
    expect(atoms.map((row) => `${row.element}${row.atom}`)).toEqual(['O1', 'H2', 'H3']);
    expect(atoms.reduce((total, row) => total + row.mulliken_charge, 0)).toBeCloseTo(0, 4);
    const bond = { atom_1: 1, element_1: 'O', element_2: 'H', bond_order: expect.closeTo(0.9, 1) };
    expect(pairs).toMatchObject([
      { ...bond, atom_2: 2 },
      { ...bond, atom_2: 3 },
    ]);
    // The zero-point energy is half the sum of the quanta; 219474.63 cm⁻¹ make a hartree.
    const [{ zpe_hartree }] = await table(context, 'conformers');
    expect(modes.map((row) => row.mode)).toEqual([1, 2, 3]);
    expect(modes.reduce((total, row) => total + row.wavenumber_per_cm, 0) / 2 / 219474.63).toBeCloseTo(
      zpe_hartree,
      7,
    );
  });
});

/** Records, for each system and stage, the products of one conformer, as a runner would have. */
async function recordedRun(stages, productsBySystem) {
  const folder = join(scratchFolder(), 'run');
  const workflowText = JSON.stringify({ stages });
  const systems = Object.keys(productsBySystem).map((id) => system(id, 'O'));
  const definition = {
    workflowText,
    plan: checkWorkflow(workflowText, 'workflow.yaml').plan,
    table: { userColumns: [], systems },
  };
  const molecule = await perceiveMolecule(systems[0]);
  using store = openRunForWriting(folder);
  store.write(() => {
    applyDefinition(
      store,
      definition,
      { runId: 'run', cluster: null },
      compareDefinition(undefined, definition),
    );
    for (const [systemId, byStage] of Object.entries(productsBySystem)) {
      const { key } = findSystem(store, systemId);
      saveMolecule(store, key, molecule);
      byStage.forEach(({ validations = [], ...properties }, stage) => {
        const jobId = `${systemId}${stage}`;
        const job = enrolJob(store, {
          jobId,
          systemKey: key,
          stage,
          stageId: stages[stage].id,
          conformerId: 'c001',
          fingerprint: jobId,
          parents: [],
        });
        const geometry = {
          type: 'geometry',
          coordinates: [0, 0, 0, 0.76, 0.59, 0, -0.76, 0.59, 0],
          degeneracy: 1,
        };
        const product = stage === 0 ? geometry : { type: 'properties', values: {}, ...properties };
        saveJobResults(store, job, 'c001', { products: [{ conformerId: 'c001', product }], validations });
        const names = Object.fromEntries(
          ['values', 'atomValues', 'pairValues'].map((kind) => [kind, Object.keys(properties[kind] ?? {})]),
        );
        settleStage(store, key, {
          stage,
          created: stage === 0 ? ['c001'] : [],
          dropped: [],
          conformers: 1,
          names,
        });
      });
      setSystemStatus(store, key, 'done');
    }
  });
  return folder;
}

const search = { id: 'search', backend: 'builtin', operation: 'generate_conformers' };
const singlePoint = (id, method) => ({ id, backend: 'xtb', operation: 'single_point', settings: { method } });
const nmrStage = (id, method) => ({
  id,
  backend: 'orca',
  operation: 'nmr',
  settings: { method, basis: 'def2-SVP' },
});

test("a system that lacks a property at the column's stage does not fall back on an earlier one", async () => {
  const validations = [
    { check: 'program_version', verdict: 'warning', reason: 'mixed_versions', message: 'Two ran.' },
  ];
  const run = await recordedRun([search, singlePoint('cheap', 'gfn1'), singlePoint('better', 'gfn2')], {
    both: [{}, { values: { gap_ev: 1, dipole_debye: 5 } }, { values: { gap_ev: 2 } }],
    one: [{}, { values: { gap_ev: 3, dipole_debye: 6 } }, { validations }],
  });
  expect(await rowsOf(run, 'systems')).toMatchObject([
    { gap_ev_lowest: 2, dipole_debye_lowest: 5, warnings: null },
    { gap_ev_lowest: null, dipole_debye_lowest: 6, warnings: 'mixed_versions at better: Two ran.' },
  ]);
  expect((await rowsOf(run, 'systems', { stage: 'cheap' }))[1]).toMatchObject({
    gap_ev_lowest: 3,
    warnings: null,
  });
});

test('shieldings and couplings come per conformer, and averaged over equivalent nuclei', async () => {
  const found = {
    atomValues: { shielding_ppm: [330, 30, 32] },
    pairValues: {
      coupling_hz: [
        [0, 1, -80],
        [0, 2, -82],
        [1, 2, -7],
      ],
    },
  };
  const run = await recordedRun([search, nmrStage('nmr', 'PBE0')], { water: [{}, found] });
  expect((await rowsOf(run, 'atoms')).map((row) => row.shielding_ppm)).toEqual([330, 30, 32]);
  expect((await rowsOf(run, 'pairs')).map((row) => row.coupling_hz)).toEqual([-80, -82, -7]);
  expect(await rowsOf(run, 'nmr')).toEqual([
    { system_id: 'water', element: 'O', atoms: '1', n_atoms: 1, shielding_ppm: 330, shift_ppm: null },
    { system_id: 'water', element: 'H', atoms: '2 3', n_atoms: 2, shielding_ppm: 31, shift_ppm: null },
  ]);
  expect(await rowsOf(run, 'couplings')).toMatchObject([
    { atom_1: 1, element_1: 'O', atom_2: 2, n_pairs: 2, n_bonds: 1, coupling_hz: -81 },
    { atom_1: 2, element_1: 'H', atom_2: 3, n_pairs: 1, n_bonds: 2, coupling_hz: -7 },
  ]);
});

const describeStage = (settings) => ({
  id: 'describe',
  backend: 'builtin',
  operation: 'descriptors',
  settings,
});
const columnOf = async (run, name) => (await rowsOf(run, 'columns')).find((row) => row.name === name);

test('a measured charge has the level of the calculation that it was read from', async () => {
  const measures = [{ name: 'oxygen', type: 'charge', smarts: 'O' }];
  const charges = (oxygen) => ({ atomValues: { mulliken_charge: [oxygen, -oxygen / 2, -oxygen / 2] } });
  const run = await recordedRun(
    [search, singlePoint('cheap', 'gfn1'), describeStage({ measures }), singlePoint('better', 'gfn2')],
    { water: [{}, charges(-0.7), { values: { oxygen_charge: -0.7, mass_da: 18 } }, charges(-0.6)] },
  );
  expect(await columnOf(run, 'oxygen_charge_lowest')).toMatchObject({
    stage_id: 'describe',
    level: 'GFN1-xTB',
  });
  expect(await columnOf(run, 'mulliken_charge')).toMatchObject({ stage_id: 'better', level: 'GFN2-xTB' });
  expect(await rowsOf(run, 'results')).toMatchObject([
    { property: 'mass_da', level: null },
    { property: 'oxygen_charge', level: 'GFN1-xTB' },
  ]);
});

test("the user's own geometries are not credited to the force field that gave their energies", async () => {
  const run = await recordedRun(
    [{ ...search, operation: 'load_conformers' }, singlePoint('energy', 'gfn2')],
    {
      water: [{}, { values: { gap_ev: 14 } }],
    },
  );
  expect(await columnOf(run, 'gap_ev')).toMatchObject({ level: 'GFN2-xTB', geometry_level: 'as given' });
  expect(await columnOf(run, 'x_angstrom')).toMatchObject({ level: 'as given' });
});

test('shifts scaled at one level do not stand beside the shieldings of a later one', async () => {
  const scaling = describeStage({ shifts: [{ element: 'H', reference: 32 }] });
  const run = await recordedRun([search, nmrStage('first', 'PBE0'), scaling, nmrStage('second', 'B3LYP')], {
    water: [
      {},
      { atomValues: { shielding_ppm: [330, 31, 31] } },
      { atomValues: { shift_ppm: [null, 1, 1] } },
      { atomValues: { shielding_ppm: [320, 29, 29] } },
    ],
  });
  expect((await rowsOf(run, 'nmr', { stage: 'describe' }))[1]).toMatchObject({
    shielding_ppm: 31,
    shift_ppm: 1,
  });
  expect((await rowsOf(run, 'nmr'))[1]).toMatchObject({ shielding_ppm: 29, shift_ppm: null });
});

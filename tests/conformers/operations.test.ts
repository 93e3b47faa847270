// Energies are MMFF94s in kcal/mol, from RDKit 2022.09.
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { attemptFiles } from '../../src/main/backends/attempt-files.ts';
import { loadConformers } from '../../src/main/backends/builtin/load-conformers.ts';
import { rdkit } from '../../src/main/backends/rdkit/index.ts';
import { perceiveMolecule } from '../../src/main/perception/molecule.ts';
import { findStereoChanges } from '../../src/shared/chem/stereo.ts';
import { KCAL_MOL_PER_HARTREE } from '../../src/shared/chem/units.ts';
import { exportedRows, molsemble } from '../support/cli.ts';
import { needRdkitPython } from '../support/requirements.ts';
import { scratchFolder } from '../support/scratch.ts';
import { mmff } from './support.ts';

async function run(stages, rows, env = {}) {
  const folder = scratchFolder({
    'workflow.yaml': JSON.stringify({ stages }),
    'table.csv': ['system_id,smiles', ...rows].join('\n'),
  });
  const { exitCode } = await molsemble(['run', 'workflow.yaml', 'table.csv', '--out', 'run'], {
    cwd: folder,
    env,
  });
  return { exitCode, table: (name) => exportedRows(join(folder, 'run'), name) };
}

const weightsOf = (rows, id) =>
  rows.filter(({ system_id }) => system_id === id).map(({ weight }) => Number(weight));
const BUTANE_WEIGHTS = [expect.closeTo(0.652, 3), expect.closeTo(0.348, 3)];

test('a search, an optimisation and a single point run from the command line', async () => {
  const stages = ['generate_conformers', 'optimize', 'single_point'].map((operation) => ({
    backend: 'builtin',
    operation,
  }));
  const { exitCode, table } = await run(stages, [
    'butane,CCCC',
    'bad,C[C@]12CC[C@@H](CC1=O)C2(C)C',
    'boron,CB(C)C',
    'ion,[Cl-]',
  ]);
  const [conformers, failures, provenance] = await Promise.all(
    ['conformers', 'failures', 'provenance'].map(table),
  );
  expect(exitCode).toBe(1);
  expect(weightsOf(conformers, 'butane')).toEqual(BUTANE_WEIGHTS);
  expect(weightsOf(conformers, 'ion')).toEqual([1]);
  expect(failures).toMatchObject([{ system_id: 'bad', reason: 'embedding_failed' }]);
  const withUff = provenance.filter((row) => JSON.stringify(row).includes('UFF: MMFF94s has no parameters'));
  expect(withUff).toEqual(provenance.filter(({ system_id }) => system_id === 'boron'));
});

test('load_conformers explains a row without a 3D structure', async () => {
  const outcome = await loadConformers.run({
    molecule: await perceiveMolecule({ smiles: 'C' }),
    givenGeometries: [],
    settings: mmff,
  });
  expect(outcome).toMatchObject({ ok: false, reason: 'no_structure' });
});

test('the rdkit backend runs from the command line', async (context) => {
  const env = { MOLSEMBLE_PYTHON: needRdkitPython(context) };
  const stages = [{ backend: 'rdkit', operation: 'generate_conformers', settings: { max_conformers: 20 } }];
  const { exitCode, table } = await run(stages, ['butane,CCCC'], env);
  expect(exitCode).toBe(0);
  expect(weightsOf(await table('conformers'), 'butane')).toEqual(BUTANE_WEIGHTS);
});

const [embed] = rdkit.operations;

async function embedded(python, smiles, count) {
  const molecule = await perceiveMolecule({ smiles });
  const job = { molecule, settings: { ...mmff, max_conformers: count, energy_window: null, seed: 0 } };
  const { files, args } = embed.prepare(job);
  const folder = scratchFolder(files);
  const { exitCode } = await execa(python, args, { cwd: folder, reject: false });
  const raw = JSON.parse(await attemptFiles(folder).text('geometries.json'));
  return { molecule, raw, ...(await embed.read(job, attemptFiles(folder), exitCode)) };
}

test('ETKDGv3 is told the stereo, and more conformers only append', async (context) => {
  const python = needRdkitPython(context);
  const smiles = 'C/C=C\\[C@H](O)/C=N/[C@@H]1CC[C@H]1[S@](C)=O';
  const [few, more] = await Promise.all([embedded(python, smiles, 4), embedded(python, smiles, 7)]);
  expect(more.raw).toHaveLength(7);
  expect(more.raw.flatMap((geometry) => findStereoChanges(more.molecule, geometry))).toEqual([]);
  expect(more.conformers.length).toBeGreaterThan(few.conformers.length);
  expect(more.conformers.slice(0, few.conformers.length)).toEqual(few.conformers);
});

test('the rdkit backend parts a salt, and fails impossible stereo', async (context) => {
  const python = needRdkitPython(context);
  const [salt, impossible] = await Promise.all([
    embedded(python, 'CC(=O)[O-].[Na+]', 3),
    embedded(python, 'C[C@]12CC[C@@H](CC1=O)C2(C)C', 3),
  ]);
  // Bound, yet not collapsed.
  expect(salt.conformers[0].energyHartree * KCAL_MOL_PER_HARTREE).toBeCloseTo(-140, -1);
  expect(impossible).toMatchObject({ ok: false, reason: 'embedding_failed' });
});

test.for([
  [{}, null, 'truncated'],
  [{ 'geometries.json': '[[NaN]]' }, 0, 'missing_output'],
  [{ 'job.err': 'ImportError: libRDKit' }, 1, 'other_error'],
])('RDKit output %j with exit code %s is the failure %s', async ([files, exitCode, reason]) => {
  const job = { molecule: await perceiveMolecule({ smiles: 'O' }), settings: mmff };
  expect(await embed.read(job, attemptFiles(scratchFolder(files)), exitCode)).toMatchObject({
    ok: false,
    reason,
  });
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { attemptFiles } from '../../src/main/backends/attempt-files.ts';
import { psi4 } from '../../src/main/backends/psi4/index.ts';
import { analyseVibrations } from '../../src/shared/chem/vibrations.ts';
import { needProgram } from '../support/requirements.ts';
import { scratchFolder } from '../support/scratch.ts';
import { atomsText, attempt, filesOf, jobOf, plainTuning, water } from './support.ts';

const minimal = { method: 'HF', basis: 'STO-3G' };
const [optimize] = psi4.operations;

const run = (context, operation, atoms, settings, tuning) =>
  attempt(
    { path: needProgram(context, 'psi4') },
    jobOf(`psi4.${operation}`, atoms, { ...minimal, ...settings }),
    tuning,
  );

test("a radical cation far from the origin has the properties of Psi4's own analysis", async (context) => {
  const atoms = 'O 5 6 7.118; H 5 6.757 6.53; H 5 5.243 6.53';
  const { properties, energyHartree } = await run(context, 'single_point', atoms, {
    charge: 1,
    multiplicity: 2,
  });
  const cwd = scratchFolder({
    'input.dat': `molecule {\n1 2\n${atoms.replaceAll('; ', '\n')}\n}\nset reference uhf\nset d_convergence 8
e, wfn = energy('hf/sto-3g', return_wfn=True)\noeprop(wfn, 'DIPOLE', 'MULLIKEN_CHARGES', 'LOWDIN_CHARGES', 'MAYER_INDICES')\n`,
  });
  await execa(needProgram(context, 'psi4'), ['input.dat'], { cwd, env: { OMP_NUM_THREADS: '1' } });
  const log = readFileSync(join(cwd, 'output.dat'), 'utf8');
  const printed = (pattern) => Number(pattern.exec(log)[1]);
  expect(energyHartree).toBeCloseTo(printed(/Final Energy: +(\S+)/), 6);
  expect(properties.values.s_squared).toBeCloseTo(printed(/S\^2 Observed: +(\S+)/), 5);
  expect(properties.values.dipole_debye).toBeCloseTo(printed(/Dipole Moment: \[D\][^]*?Total: +(\S+)/), 2);
  expect(properties.atomValues.mulliken_charge[0]).toBeCloseTo(
    printed(/Mulliken Charges[^]*? O .* (\S+)\n/),
    4,
  );
  expect(properties.atomValues.loewdin_charge[0]).toBeCloseTo(printed(/Lowdin Charges[^]*? O .* (\S+)\n/), 4);
  expect(properties.pairValues.bond_order[0][2]).toBeCloseTo(
    printed(/Mayer Bond Indices[^]*?\n +1 +0\.0+ +(\S+)/),
    4,
  );
});

test('the Hessian is in the frame of the job', async (context) => {
  // The HF/STO-3G minimum, turned off every axis. The wavenumbers are the textbook ones for this level.
  const turned = 'O 1 2 3; H 0.23589 2.62567 2.94009; H 0.76805 1.37433 2.26949';
  const result = await run(context, 'frequencies', turned);
  const { job } = jobOf('psi4.frequencies', turned, minimal);
  const { wavenumbersPerCm } = analyseVibrations(job.molecule, job.coordinates, result);
  expect(wavenumbersPerCm).toEqual([2170, 4140, 4391].map((value) => expect.closeTo(value, -1)));
});

test('an open shell gets a Hessian from gradients', async (context) => {
  const { hessian } = await run(context, 'frequencies', 'O 0 0 0; H 0 0 1.01', { multiplicity: 2 });
  expect(hessian[2 * 6 + 2]).toBeGreaterThan(0.05);
  expect(hessian[2 * 6 + 5]).toBeCloseTo(-hessian[2 * 6 + 2], 6);
});

test('an optimisation out of cycles is continued, under every remedy at once', async (context) => {
  const cut = await run(context, 'optimize', water, { max_cycles: 1 });
  expect(cut).toMatchObject({ ok: false, reason: 'opt_not_converged' });
  const remedies = [...optimize.repairs.scf_not_converged, ...optimize.repairs.opt_not_converged];
  const tuning = remedies.reduce((tuning, { apply }) => apply?.(tuning) ?? tuning, plainTuning);
  const { job } = jobOf('psi4.optimize', water, minimal);
  const done = await run(context, 'optimize', atomsText(job, cut.lastCoordinates), {}, tuning);
  // −74.96590 Eh, which density fitting lowers by 0.0001.
  expect(done.energyHartree).toBeCloseTo(-74.966, 4);
  const steps = await optimize.readSteps(attemptFiles(done.folder));
  expect(steps.length).toBeGreaterThan(1);
  expect(steps.at(-1)).toBeCloseTo(done.energyHartree, 8);
});

test('an SCF out of iterations, and an unknown method, are told apart', async (context) => {
  const starved = { ...plainTuning, adjustments: { scfIterations: 2 } };
  expect(await run(context, 'single_point', water, {}, starved)).toMatchObject({
    reason: 'scf_not_converged',
  });
  expect(await run(context, 'single_point', water, { method: 'B4LYP' })).toMatchObject({
    reason: 'input_error',
    message: expect.stringContaining('b4lyp'),
  });
});

describe('without Psi4', () => {
  const { operation, job } = jobOf('psi4.optimize', water, minimal);

  test('a killed attempt gives its last whole step; NaN is no result', async () => {
    const steps = `${JSON.stringify({ energy: -74.9, coordinates: job.coordinates })}\n{"energy": -74.95, "coord`;
    expect(await operation.read(job, filesOf({ 'steps.jsonl': steps }), null)).toMatchObject({
      reason: 'truncated',
      lastCoordinates: job.coordinates,
    });
    const spoilt = await operation.read(job, filesOf({ 'result.json': '{"energy": NaN}' }), 0);
    expect(spoilt.reason).toBe('not_finite');
  });

  test('the script is the same whatever the settings', () => {
    const other = jobOf('psi4.frequencies', 'He 0 0 0', { method: 'M06-2X', basis: '6-31+G(d,p)' });
    const [first, second] = [{ operation, job }, other].map(
      ({ operation, job }) => operation.prepare(job, plainTuning).files,
    );
    expect(first['job.py']).toBe(second['job.py']);
    expect(JSON.parse(second['job.json'])).toMatchObject({ method: 'M06-2X', task: 'single_point' });
  });

  test.for([
    [{ method: "hf'); import os #" }, 'not the name of a method'],
    [{ basis: '../mine' }, 'not the name of a basis'],
    [{ basis: null }, 'needs a basis'],
    [{ method: 'wB97X-D', dispersion: 'D3BJ' }, 'no added dispersion'],
  ])('%j is refused', ([settings, words]) => {
    expect(operation.check({ ...job.settings, ...settings })).toMatchObject([
      { message: expect.stringContaining(words) },
    ]);
  });

  test.for([
    [{ method: 'B3LYP', dispersion: 'D3BJ' }, '1.3.2', [], 1],
    [{ method: 'B3LYP-D3BJ' }, '1.3.2', ['s-dftd3'], 1],
    [{ method: 'B3LYP-D3BJ' }, '1.3.2', ['dftd3'], 0],
    [{ method: 'B3LYP-D3BJ' }, '1.10', ['s-dftd3'], 0],
    [{ method: 'r2SCAN-3c' }, '1.9.1', [], 2],
    [{ method: 'wB97X-D' }, '1.3.2', [], 0],
  ])('%j on %s with %j lacks %i helper programs', ([settings, version, features, count]) => {
    expect(operation.checkInstallation(settings, { version, features })).toHaveLength(count);
  });
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readOrcaFile } from '../../src/main/backends/orca/output-file.ts';
import { readOrcaOutput } from '../../src/main/backends/orca/reader.ts';
import { summarise } from '../../src/main/backends/orca/summary.ts';
import { molsemble } from '../support/cli.ts';
import { scratchFolder } from '../support/scratch.ts';
import * as text from './stand-in/output-text.ts';
import { filesOf, jobOf } from './support.ts';

const fixture = (name) => join(import.meta.dirname, 'fixtures', name);
const openShell = readFileSync(fixture('open-shell-v6.out'), 'utf8');
const read = (output, errors = '') => readOrcaOutput(output.split('\n'), errors.split('\n'));

describe('blocks', () => {
  test('the last of each kind is read, over both spins', async () => {
    expect(summarise(await read(openShell))).toEqual({
      program: 'ORCA',
      version: '6.1.1',
      outcome: 'ok',
      charge: 0,
      multiplicity: 2,
      n_atoms: 2,
      energy_hartree: -534.9,
      step_energies_hartree: [-534.8, -534.9],
      homo_ev: -8.1634,
      lumo_ev: -4.0817,
      gap_ev: 4.0817,
      dipole_debye: 1.3,
      s_squared: 0.756,
      max_nbo_e2_kcal_mol: 12.4,
      n_imaginary: 0,
      temperature_k: 298.15,
      zpe_hartree: 0.00198,
      enthalpy_hartree: -534.89465,
      gibbs_hartree: -534.9197,
      elements: ['Cl', 'O'],
      coordinates_angstrom: [[0, 0, 0.05], [0, 0, 1.65]], // prettier-ignore
      mulliken_charges: [0.21, -0.21],
      loewdin_charges: [0.12, -0.12],
      chelpg_charges: [0.14, -0.14],
      npa_charges: [0.31, -0.31],
      bond_orders: [{ atoms: [1, 2], value: 1.25 }],
      wavenumbers_per_cm: [870],
      ir_intensities_km_mol: [5.05],
      modes: [[[0, 0, -0.411], [0, 0, 0.911]]], // prettier-ignore
    });
  });

  test('ORCA 4: its name for G, the echoed charge, and shieldings by atom', async () => {
    expect(summarise(await readOrcaFile(fixture('nmr-v4.out')))).toMatchObject({
      charge: -1,
      gibbs_hartree: -74.07,
      n_imaginary: 1,
      shieldings_ppm: [null, 38.5],
    });
  });

  test('frequencies from before the last step are marked', async () => {
    const moved = text.geometry([
      { element: 'Cl', position: [0, 0, 0] },
      { element: 'O', position: [0, 0, 1.5] },
    ]);
    const output = openShell.replace('Temperature ', `${moved}Temperature `);
    expect(summarise(await read(output)).warnings).toEqual([expect.stringContaining('earlier geometry')]);
  });

  test('what is written is read back, for any molecule', async () => {
    const decimal = (limit) =>
      fc.integer({ min: -limit * 1000, max: limit * 1000 }).map((value) => value / 1000);
    const atom = fc.record({
      element: fc.constantFrom('H', 'C', 'Cl', 'Fe', 'Na', 'In'),
      position: fc.tuple(decimal(900), decimal(900), decimal(900)),
      charge: decimal(3),
    });
    await fc.assert(
      fc.asyncProperty(fc.array(atom, { minLength: 1, maxLength: 40, size: 'max' }), async (atoms) => {
        const charges = atoms.map(({ charge }) => charge);
        const matrix = charges.map((_, a) => charges.map((_, b) => (a === b ? 0 : 1 + a * b)));
        const found = summarise(
          await read(
            text.banner('5.0.4') +
              text.geometry(atoms) +
              text.charges('MULLIKEN ATOMIC CHARGES', atoms, charges) +
              text.couplings(atoms, matrix) +
              text.energy(-1.5) +
              text.normalEnd,
          ),
        );
        expect(found.coordinates_angstrom).toEqual(atoms.map(({ position }) => position));
        expect(found.mulliken_charges).toEqual(charges);
        expect(found.couplings_hz).toEqual(
          matrix.flatMap((row, a) =>
            row.flatMap((value, b) => (a < b ? { atoms: [a + 1, b + 1], value } : [])),
          ),
        );
      }),
      { numRuns: 30 },
    );
  });
});

describe('outcomes', () => {
  const start = text.banner('6.0.1') + text.geometry([{ element: 'He', position: [0, 0, 0] }]);
  const diedInParallel = (module) => text.errorEnd(module, 'mpirun -np 4 /opt/orca/module_mpi job');

  test.for([
    ['memory', `Please increase MaxCore - by at least ( 90.5 MB)\n${diedInParallel('MDCI')}`],
    ['ok', `Please increase MaxCore\n${text.energy(-2.9)}${text.normalEnd}`],
    ['scf_not_converged', `SCF NOT CONVERGED AFTER 125 CYCLES\n${text.energy(-2.9)}${text.normalEnd}`],
    ['scf_not_converged', `FINAL SINGLE POINT ENERGY -2.9 (SCF not fully converged!)\n${text.normalEnd}`],
    [
      'ok',
      `FINAL SINGLE POINT ENERGY -2.8 (SCF not fully converged!)\n${text.energy(-2.9)}${text.normalEnd}`,
    ],
    ['scf_not_converged', text.energy(-2e7) + text.normalEnd],
    ['other_error', `FINAL SINGLE POINT ENERGY -nan\n${text.normalEnd}`],
    ['other_error', `FINAL SINGLE POINT ENERGY -2.9 (Wavefunction not fully converged!)\n${text.normalEnd}`],
    ['opt_not_converged', `The optimization did not converge but reached\n${text.normalEnd}`],
    [
      'input_error',
      '[file a.cpp, line 2]: The basis set was either not assigned or not available - Aborting the run',
    ],
    ['mpi', diedInParallel('Startup')],
    ['other_error', `Error (ORCA_GTOINT/SHARK): Zero distance encountered\n${diedInParallel('Startup')}`],
    ['other_error', diedInParallel('SCF')],
    ['truncated', `${text.energy(-2.9)}${text.normalEnd}${text.banner('6.0.1')}`],
  ])('%s: %j', async ([outcome, rest]) => {
    expect((await read(start + rest)).outcome).toBe(outcome);
  });

  test('standard error counts too', async () => {
    const { outcome, message } = await read(start + text.errorEnd('SCF', 'x'), 'sh: 1: mpirun: not found');
    expect(outcome).toBe('mpi');
    expect(message).toContain('mpirun: not found');
  });

  test("MPI's farewell does not hide the cause", async () => {
    const output = `${start}Error (ORCA_MP2): the disk is full\n${diedInParallel('MP2')}`;
    expect((await read(output, 'mpirun has ended the job.\n'.repeat(20))).message).toContain(
      'the disk is full',
    );
  });

  test('a cut at any character is not ok, and leaves only a whole geometry', async () => {
    for (let length = 0; length < openShell.lastIndexOf('NORMALLY') + 12; length++) {
      const { outcome, geometry } = await read(openShell.slice(0, length));
      const lastZ = geometry?.coordinates[5];
      if (outcome !== 'truncated' || (geometry && lastZ !== 1.7 && lastZ !== 1.65))
        expect.fail(`cut at ${length}`);
    }
    expect((await read(openShell.slice(0, openShell.lastIndexOf('NORMALLY') + 12))).outcome).toBe('ok');
  });

  test('shuffled and damaged lines never crash the reader', async () => {
    const line = fc.oneof(fc.constantFrom(...openShell.split('\n')), fc.string({ unit: 'binary' }));
    await fc.assert(
      fc.asyncProperty(fc.array(line, { maxLength: 200, size: 'max' }), async (lines) => {
        const { outcome } = JSON.parse(JSON.stringify(summarise(await readOrcaOutput(lines))));
        const lastOf = (mark) => lines.findLastIndex((line) => mark.test(line));
        expect(outcome === 'truncated').toBe(lastOf(/^ +\*{4}ORCA TERMINATED/) <= lastOf(/Program Version/));
      }),
    );
  });
});

describe('as the answer to a job', () => {
  const answer = (task, settings, output = openShell, exitCode = 0) => {
    const given = { multiplicity: 2, method: 'PBE0', basis: 'def2-SVP', ...settings };
    const { operation, job } = jobOf(`orca.${task}`, 'Cl 0 0 0; O 0 0 1.7', given);
    return operation.read(job, filesOf({ 'job.out': output }), exitCode);
  };

  test('it gives the findings', async () => {
    expect(await answer('optimize', { nbo: true, charges: ['chelpg'] })).toMatchObject({
      ok: true,
      coordinates: [0, 0, 0.05, 0, 0, 1.65],
      properties: { values: { s_squared: 0.756 }, atomValues: { npa_charge: [0.31, -0.31] } },
    });
  });

  test('the shieldings of a radical carry a warning', async () => {
    const atoms = ['Cl', 'O'].map((element) => ({ element }));
    const shieldings = text.atomRows('CHEMICAL SHIELDING SUMMARY (ppm)', atoms, [100, 200]);
    expect(await answer('nmr', {}, openShell.replace('Magnitude', `${shieldings}Magnitude`))).toMatchObject({
      properties: { atomValues: { shielding_ppm: [100, 200] } },
      validations: [{ verdict: 'warning', reason: 'spin_ignored' }],
    });
  });

  test('without the Hessian, the printed modes do not stand in for those of an isotope', async () => {
    const settings = { multiplicity: 2, method: 'r2SCAN-3c' };
    const { operation, job } = jobOf('orca.frequencies', 'Cl 0 0 0; O 0 0 1.7', settings);
    const read = () => operation.read(job, filesOf({ 'job.out': openShell }), 0);
    expect(await read()).toMatchObject({ vibrations: { wavenumbersPerCm: [870] } });
    job.molecule.atoms[1].isotope = 18;
    expect(await read()).toMatchObject({ ok: false, reason: 'missing_output' });
  });

  test.for([
    ['missing_output', 'single_point', { charges: ['hirshfeld'] }],
    ['missing_output', 'nmr', {}],
    ['missing_output', 'optimize', {}, openShell.replace('THE OPTIMIZATION HAS CONVERGED', '')],
    ['missing_output', 'frequencies', {}, openShell.replace('VIBRATIONAL FREQUENCIES', '')],
    ['not_finite', 'single_point', {}, openShell.replace('-534.900000000000', 'nan')],
    ['not_finite', 'single_point', {}, openShell.replace('-0.210000', '-nan')],
    ['other_error', 'single_point', { multiplicity: 4 }],
    ['other_error', 'single_point', {}, openShell, 1],
    ['other_error', 'single_point', {}, '', 127],
    [
      'truncated',
      'single_point',
      {},
      text.banner('6.0.1') + 'rank 1 exited on signal 9 (Killed).\n' + text.errorEnd('SCF', 'mpirun'),
    ],
  ])('%s: %s %j (%#)', async ([reason, ...job]) => {
    expect(await answer(...job)).toMatchObject({ ok: false, reason });
  });
});

describe('molsemble parse', () => {
  test.for([
    ['CRLF', Buffer.from(openShell.replaceAll('\n', '\r\r\n'))],
    ['UTF-16', Buffer.from(`\ufeff${openShell}`, 'utf16le')],
    ['Latin-1', Buffer.from(openShell.replace('queue', 'Mülheim'), 'latin1')],
  ])('reads %s', async ([, bytes]) => {
    const folder = scratchFolder({ 'job.out': bytes });
    expect(await readOrcaFile(join(folder, 'job.out'))).toEqual(await read(openShell));
  });

  test('exits with 0 for a failed run, and with 2 for a file that cannot be read', async () => {
    const cwd = scratchFolder({ 'cut.out': openShell.slice(0, 900) });
    const cut = await molsemble(['parse', 'cut.out', '--json'], { cwd });
    expect(cut.exitCode).toBe(0);
    expect(JSON.parse(cut.stdout)).toMatchObject({ outcome: 'truncated', n_atoms: 2 });
    expect(cut.stdout).not.toContain('energy_hartree');
    const absent = await molsemble(['parse', 'absent.out'], { cwd });
    expect(absent).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('no such file') });
  });

  test('streams: a file larger than the heap is read', async () => {
    const matrix = `${'     17    0.000001  -0.000002   0.000003   0.000004   0.000005   0.000006'.repeat(4)}\n`;
    const cwd = scratchFolder({
      'big.out': openShell.replace('Magnitude', `${matrix.repeat(250_000)}Magnitude`),
    });
    const { stdout } = await molsemble(['parse', 'big.out'], {
      cwd,
      env: { NODE_OPTIONS: '--max-old-space-size=48' },
    });
    expect(stdout).toMatch(/outcome +ok[^]*dipole_debye +1\.3/);
  });
});

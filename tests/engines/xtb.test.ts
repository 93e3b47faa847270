import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { attemptFiles } from '../../src/main/backends/attempt-files.ts';
import { xtb } from '../../src/main/backends/xtb/index.ts';
import { withIntensities } from '../../src/main/backends/xtb/infrared.ts';
import { needProgram } from '../support/requirements.ts';
import { atomsText, attempt, filesOf, jobOf, plainTuning, water } from './support.ts';

// Expected figures are those of xtb 6.5.1 run directly, unless a test says otherwise.
const run = (context, operation, atoms, settings, tuning) =>
  attempt({ path: needProgram(context, 'xtb') }, jobOf(`xtb.${operation}`, atoms, settings), tuning);

const textsIn = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));

describe('results', () => {
  test('water optimises, and its properties are those of the final geometry', async (context) => {
    const result = await run(context, 'optimize', 'O 1.1 0.2 0.3; H 1.7 0.9 0.45; H 0.35 0.6 -0.1');
    expect(result.energyHartree).toBeCloseTo(-5.070544, 6);
    expect(result.orbitalsEv.empty[0] - result.orbitalsEv.occupied.at(-1)).toBeCloseTo(14.39, 2);
    expect(result.properties.values.dipole_debye).toBeCloseTo(2.217, 2);
    expect(result.properties.atomValues.mulliken_charge[0]).toBeCloseTo(-0.5647, 3);
    expect(result.properties.pairValues.bond_order).toEqual([
      [0, 1, expect.closeTo(0.92, 2)],
      [0, 2, expect.closeTo(0.92, 2)],
    ]);
    const steps = await xtb.operations[0].readSteps(attemptFiles(result.folder));
    expect(steps[0]).toBeCloseTo(-5.069428, 6);
    expect(steps.at(-1)).toBeCloseTo(-5.070544, 6);
  });

  test('GFN1 gives its own energy and dipole; GFN-FF gives no electronic property', async (context) => {
    const start = 'O 1.1 0.2 0.3; H 1.7 0.9 0.45; H 0.35 0.6 -0.1';
    const gfn1 = await run(context, 'single_point', start, { method: 'gfn1' });
    expect(gfn1.energyHartree).toBeCloseTo(-5.767774, 6);
    expect(gfn1.properties.values.dipole_debye).toBe(2.79);
    const forceField = await run(context, 'optimize', start, { method: 'GFN-FF' });
    expect(forceField.energyHartree).toBeCloseTo(-0.327656, 6);
    expect(forceField.orbitalsEv).toBeUndefined();
    expect(forceField.properties).toEqual({ values: {} });
  });

  test('xtb knows every solvent on offer', async (context) => {
    const gas = await run(context, 'single_point', water);
    for (const solvent of xtb.operations[1].contract.settings.solvent.choices) {
      const { energyHartree } = await run(context, 'single_point', water, { solvent });
      expect(Math.abs(energyHartree - gas.energyHartree), solvent).toBeGreaterThan(1e-5);
    }
  });

  test('the multiplicity reaches xtb, and GFN-FF says that it ignores it', async (context) => {
    const carbene = 'C 0 0 0; H 0 0.87 0.68; H 0 -0.87 0.68';
    const singlet = await run(context, 'single_point', carbene);
    const triplet = await run(context, 'single_point', carbene, { multiplicity: 3 });
    expect([singlet, triplet].map(({ orbitalsEv }) => orbitalsEv.occupied.length)).toEqual([3, 4]);
    const { validations } = await run(context, 'single_point', carbene, { multiplicity: 3, method: 'gfnff' });
    expect(validations).toMatchObject([{ verdict: 'warning', reason: 'spin_ignored' }]);
  });

  test('the dipole of an ion does not depend on where it lies', async (context) => {
    const near = await run(context, 'single_point', 'O 0 0 0; H 0 0 0.97', { charge: -1 });
    const far = await run(context, 'single_point', 'O 60 -70 0; H 60 -70 0.97', { charge: -1 });
    expect(far.properties.values.dipole_debye).toBeCloseTo(near.properties.values.dipole_debye, 2);
  });

  test('an atom is neither optimised nor given modes', async (context) => {
    const optimized = await run(context, 'optimize', 'Cl 1 2 3', { charge: -1 });
    expect(optimized).toMatchObject({ coordinates: [1, 2, 3], energyHartree: expect.closeTo(-4.785134, 6) });
    const { vibrations } = await run(context, 'frequencies', 'Cl 0 0 0', { charge: -1 });
    expect(vibrations).toEqual({ wavenumbersPerCm: [], modes: [] });
  });

  test.for([
    ['F 0 0 0', { charge: -1 }, true],
    ['H 0 0 0', { multiplicity: 2 }, true],
    ['O 0 0 0', { multiplicity: 3, method: 'gfn1' }, true],
    ['He 0 0 0', { method: 'gfn1' }, true],
    ['F 0 0 0; F 0 0 1.9', { charge: -1, multiplicity: 2 }, true],
    ['H 0 0 0', { multiplicity: 2, method: 'gfn1' }, false],
    ['C 0 0 0', { multiplicity: 3 }, false],
    ['Cl 0 0 0', { charge: -1 }, false],
    ['O 0 0 0; H 0 0 0.97', { charge: -1 }, false],
  ])(
    'smearing is off just where xtb has no empty orbital: %s %j',
    async ([atoms, settings, isFull], context) => {
      const { orbitalsEv, folder } = await run(context, 'single_point', atoms, settings);
      expect(orbitalsEv.empty.length === 0).toBe(isFull);
      expect(Number(/electronic temp\. +(\S+)/.exec(textsIn(folder)['job.out'])[1])).toBe(isFull ? 0 : 300);
    },
  );

  test('fluoride in water has one energy, where xtb left to itself now and then gives −5.794', async (context) => {
    for (let repeat = 0; repeat < 10; repeat++) {
      const { energyHartree } = await run(context, 'single_point', 'F 0 0 0', {
        charge: -1,
        solvent: 'water',
      });
      expect(energyHartree).toBeCloseTo(-5.080534, 6);
    }
  });

  test('Li+ has no occupied orbital', async (context) => {
    const result = await run(context, 'single_point', 'Li 0 0 0', { charge: 1 });
    expect(result.energyHartree).toBeCloseTo(0.165964, 6);
    expect(result.orbitalsEv.occupied).toEqual([]);
  });
});

describe('frequencies', () => {
  test("water has xtb's own wavenumbers", async (context) => {
    const { job } = jobOf('xtb.optimize', water);
    const { coordinates } = await run(context, 'optimize', water);
    const { vibrations, validations, folder } = await run(
      context,
      'frequencies',
      atomsText(job, coordinates),
    );
    const printed = [...textsIn(folder).vibspectrum.matchAll(/ a +(\S+)/g)];
    // Within 2 cm⁻¹: xtb projects the noise of its finite differences out before weighting by mass.
    const expected = printed.map(([, wavenumber]) => expect.closeTo(Number(wavenumber), -0.6));
    expect(vibrations.intensitiesKmMol).toHaveLength(3);
    expect(vibrations.wavenumbersPerCm).toEqual(expected);
    expect(validations).toEqual([]);
  });

  test.for([
    ['exactly', 'O 0 0 1.144; C 0 0 0; O 0 0 -1.144'],
    ['nearly', 'O 0 0 1.144; C 0.01 0 0; O 0 0 -1.144'],
  ])('CO2, %s linear, keeps both bends and does not abort', async ([, atoms], context) => {
    const { vibrations, exitCode } = await run(context, 'frequencies', atoms);
    const expected = [601.6, 601.6, 1423.1, 2589.9].map((wavenumber) => expect.closeTo(wavenumber, -0.8));
    expect(vibrations.wavenumbersPerCm).toEqual(expected);
    expect(exitCode).toBe(0);
  });

  test('linear water is a saddle point, although xtb prints real modes for it', async (context) => {
    const { vibrations } = await run(context, 'frequencies', 'O 0 0 0; H 0 0 0.925; H 0 0 -0.925');
    expect(vibrations.wavenumbersPerCm.filter((wavenumber) => wavenumber < -1000)).toHaveLength(2);
    expect(vibrations.intensitiesKmMol).toBeUndefined();
  });

  test.for(['gfn2', 'gfn1'])(
    '%s: an IR intensity follows from the slope of the dipole',
    async (method, context) => {
      const at = (operation, lengthA) => run(context, operation, `F 0 0 0; H 0 0 ${lengthA}`, { method });
      const dipoleAt = async (lengthA) => (await at('single_point', lengthA)).properties.values.dipole_debye;
      const slopeDebyePerA = ((await dipoleAt(0.97)) - (await dipoleAt(0.89))) / 0.08;
      // 1 D²/(Å² Da) is 42.256 km/mol; the reduced mass of HF is 0.957 Da.
      const expected = (42.256 * slopeDebyePerA ** 2) / 0.957;
      const { vibrations } = await at('frequencies', 0.93);
      expect(vibrations.intensitiesKmMol[0] / expected).toBeCloseTo(1, 1);
    },
  );

  test("xtb's intensities stay where a solvent's noise moves the soft modes, but not for deuterium", () => {
    // Acetic acid and ethanol in water: xtb's list, against the same Hessians projected after weighting by mass.
    const vibspectrum = [37.93, 311.11, 3550].map(
      (value, at) => ` ${at + 7} a ${value.toFixed(2)} ${at}.5 YES`,
    );
    const intensitiesOf = (...wavenumbersPerCm) =>
      withIntensities({ wavenumbersPerCm, modes: [] }, vibspectrum.join('\n')).intensitiesKmMol;
    expect(intensitiesOf(-15.6, 302.9, 3550)).toEqual([0.5, 1.5, 2.5]);
    expect(intensitiesOf(37.93, 311.11, 2585)).toBeUndefined();
  });

  test('a geometry that is not stationary gets a warning and is left where it is', async (context) => {
    const stretched = 'O 0 0 0; H 0 0.8 0.7; H 0 -0.8 0.7';
    const result = await run(context, 'frequencies', stretched);
    expect(result.validations).toMatchObject([{ verdict: 'warning', reason: 'not_stationary' }]);
    expect(result.energyHartree).toBeCloseTo(
      (await run(context, 'single_point', stretched)).energyHartree,
      7,
    );
  });
});

describe('failures', () => {
  test('an optimisation cut short is no result, and can be continued', async (context) => {
    const start = 'O 0 0 0; H 0 0.7 0.7; H 0 -0.9 0.4';
    const cut = await run(context, 'optimize', start, { max_cycles: 1 });
    expect(cut).toMatchObject({ ok: false, reason: 'opt_not_converged', exitCode: 0 });
    const { job } = jobOf('xtb.optimize', start);
    const before = await run(context, 'single_point', start);
    const after = await run(context, 'single_point', atomsText(job, cut.lastCoordinates));
    expect(after.energyHartree).toBeLessThan(before.energyHartree);
  });

  test('xtb takes the switches of every SCF remedy, and the energy stays', async (context) => {
    const plain = await run(context, 'single_point', water);
    for (const remedy of xtb.operations[1].repairs.scf_not_converged) {
      const result = await run(context, 'single_point', water, {}, remedy.apply(plainTuning));
      expect(result.energyHartree).toBeCloseTo(plain.energyHartree, 6);
      expect(textsIn(result.folder)['job.out']).toMatch(/max\. iterations +1500/);
    }
  });

  test("a fatal error is given in xtb's words", async (context) => {
    const result = await run(context, 'single_point', 'H 0 0 0; H 0 0 0');
    expect(result).toMatchObject({ reason: 'other_error', message: expect.stringContaining('*very* close') });
  });

  test('an element without parameters is refused before launch', () => {
    const { operation, job } = jobOf('xtb.single_point', 'U 0 0 0');
    expect(() => operation.prepare(job, plainTuning)).toThrow('no parameters for U');
  });

  test('NaN, and output that is cut anywhere, are never results', async (context) => {
    const { operation, job } = jobOf('xtb.optimize', water);
    const texts = textsIn((await run(context, 'optimize', water)).folder);
    const read = (log) => operation.read(job, filesOf({ ...texts, 'job.out': log }), 0);
    const spoilt = texts['job.out'].replace(/(TOTAL ENERGY +)\S+/, '$1NaN');
    expect(await read(spoilt)).toMatchObject({ ok: false, reason: 'not_finite' });
    await fc.assert(
      fc.asyncProperty(fc.nat(texts['job.out'].indexOf('finished run')), async (length) => {
        expect(await read(texts['job.out'].slice(0, length))).toMatchObject({ reason: 'truncated' });
      }),
    );
  });
});

test('each job gets its own threads and stack', () => {
  const { operation, job } = jobOf('xtb.optimize', water);
  const { env } = operation.prepare(job, { resources: { cores: 3, memoryMb: 1500 }, adjustments: {} });
  expect(env).toMatchObject({
    OMP_NUM_THREADS: '3',
    MKL_NUM_THREADS: '3',
    OPENBLAS_NUM_THREADS: '3',
    OMP_STACKSIZE: '500M',
  });
});

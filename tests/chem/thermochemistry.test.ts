import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { perceiveMolecule } from '../../src/main/perception/molecule.ts';
import { distance } from '../../src/shared/chem/geometry.ts';
import { thermochemistry } from '../../src/shared/chem/thermochemistry.ts';
import { analyseVibrations, displaceAlongMode } from '../../src/shared/chem/vibrations.ts';
import { needData, needProgram } from '../support/requirements.ts';
import { scratchFolder } from '../support/scratch.ts';
import { disguised, expectNear, samples, withDihedral } from './support.ts';

const thermo = (
  frequencies,
  { energyHartree = 0, temperatureK = 298.15, multiplicity = 1, ...settings } = {},
) =>
  thermochemistry(frequencies, {
    energyHartree,
    temperatureK,
    multiplicity,
    settings: { standard_state: '1atm', rotor_cutoff: 50, imaginary_threshold: 20, ...settings },
  });
const atomsOf = (symbols) => ({ atoms: symbols.map((element) => ({ element })) });
const withModes = (molecule, coordinates, wavenumbersPerCm = []) =>
  analyseVibrations(molecule, coordinates, { vibrations: { wavenumbersPerCm, modes: [] } });
const numbersIn = (text) => text.match(/-?\d+\.\d+(E[-+]\d+)?/gi).map(Number);

describe('laws and tables', () => {
  // CODATA key values at 298.15 K and 1 bar, in J/(mol K); fundamentals and geometries from experiment.
  test.for([
    ['argon', ['Ar'], [0, 0, 0], [], 1, 154.846],
    ['hydrogen atom', ['H'], [0, 0, 0], [], 2, 114.717],
    ['nitrogen', ['N', 'N'], [0, 0, 0, 1.1, 0, 0], [2330], 1, 191.609],
    [
      'carbon dioxide',
      ['O', 'C', 'O'],
      [-1.162, 0, 0, 0, 0, 0, 1.162, 0, 0],
      [667, 667, 1333, 2349],
      1,
      213.785,
    ],
    ['water', ['O', 'H', 'H'], [0, 0, 0, 0.757, 0.586, 0, -0.757, 0.586, 0], [1595, 3657, 3756], 1, 188.835],
  ])(
    'the entropy of %s is the measured one',
    ([, symbols, coordinates, wavenumbers, multiplicity, measured]) => {
      const values = thermo(withModes(atomsOf(symbols), coordinates, wavenumbers), { multiplicity });
      expectNear(values.entropy_cal_mol_k * 4.184 + 8.3145 * Math.log(1.01325), measured, 0.2);
    },
  );

  const ethanol = withModes(samples.ethanol.molecule, samples.ethanol.coordinates, [30, 250, 900, 3000]);

  test('1 M lies 1.894 kcal/mol above 1 atm at 298.15 K', () => {
    const difference =
      thermo(ethanol, { standard_state: '1M' }).gibbs_hartree - thermo(ethanol).gibbs_hartree;
    expectNear(difference * 627.5095, 1.894, 1e-3);
  });

  test('without the rotor blend, S is −dG/dT', () => {
    const at = (temperatureK) => thermo(ethanol, { temperatureK, rotor_cutoff: 0 });
    expectNear(
      (at(399.9).gibbs_hartree - at(400.1).gibbs_hartree) * 5 * 627509.5,
      at(400).entropy_cal_mol_k,
      1e-4,
    );
  });

  test('a small imaginary mode counts as real; a large one is counted and left out', () => {
    const withMode = (...extra) =>
      thermo({ ...ethanol, wavenumbersPerCm: [...extra, ...ethanol.wavenumbersPerCm] });
    expect(withMode(-12)).toEqual({ ...withMode(12), lowest_frequency_per_cm: -12 });
    expect(withMode(-200)).toEqual({ ...withMode(), n_imaginary: 1, lowest_frequency_per_cm: -200 });
    expect(Object.values(withMode(0)).every(Number.isFinite)).toBe(true);
  });

  // The order of each point group's subgroup of rotations.
  test.for(
    Object.entries({
      water: 2,
      ammonia: 3,
      methane: 12,
      ethane: 6,
      benzene: 12,
      allene: 4,
      neopentane: 12,
      biphenyl: 4,
      butanol: 1,
      propene: 1,
    }),
  )('the symmetry number of %s is %i, in any frame and with noise', async ([name, expected]) => {
    await fc.assert(
      fc.property(disguised(samples[name]), ({ molecule, coordinates }) => {
        const noisy = coordinates.map((value, index) => value + 0.01 * Math.sin(index ** 2));
        expect(withModes(molecule, noisy).symmetryNumber).toBe(expected);
      }),
      { numRuns: 10 },
    );
  });

  test('a twist or an isotope lowers the symmetry number', async () => {
    const { molecule, coordinates } = samples.neopentane;
    expect(withModes(molecule, withDihedral(molecule, coordinates, [2, 1, 0, 5], 30)).symmetryNumber).toBe(3);
    const [oxygen, first, second] = [0, 3, 6].map((start) =>
      samples.water.coordinates.slice(start, start + 3),
    );
    const heavy = withModes(await perceiveMolecule({ smiles: '[2H]O' }), [...first, ...oxygen, ...second]);
    expect(heavy.symmetryNumber).toBe(1);
    expectNear(heavy.massDa, 19.021, 1e-3);
  });

  test('a linear molecule that an engine took for bent gets its missing bend', () => {
    const modes = [
      [0, 0.33, 0, 0, -0.88, 0, 0, 0.33, 0],
      [0.71, 0, 0, 0, 0, 0, -0.71, 0, 0],
      [0.33, 0, 0, -0.88, 0, 0, 0.33, 0, 0],
    ];
    const vibrations = { wavenumbersPerCm: [667, 1333, 2349], modes };
    const analysed = analyseVibrations(atomsOf(['O', 'C', 'O']), [-1.16, 0, 0, 0, 0.005, 0, 1.16, 0, 0], {
      vibrations,
    });
    expect(analysed).toMatchObject({ wavenumbersPerCm: [667, 667, 1333, 2349], symmetryNumber: 2 });
    expect(analysed.principalMomentsDaA2[0]).toBe(0);
  });
});

describe('against ORCA', () => {
  test('G is within 4e-6 Eh on every recorded frequency job, given its symmetry number', (context) => {
    const folder = needData(context, 'orca');
    let compared = 0;
    for (const file of readdirSync(folder).filter((name) => /^v.*\.out$/.test(name))) {
      const whole = readFileSync(join(folder, file), 'utf8').replaceAll('\r', '');
      const end = whole.lastIndexOf('Final Gibbs free');
      if (end < 0) continue;
      const text = whole.slice(0, end + 100);
      const last = (pattern) => [...text.matchAll(pattern)].at(-1)[1];
      const atomRows = last(/CARTESIAN COORDINATES \(ANGSTROEM\)\n-+\n([^]+?)\n\n/g);
      const listed = [
        ...text.slice(text.lastIndexOf('VIBRATIONAL FREQUENCIES')).matchAll(/^ *\d+: +(\S+) cm\*\*-1/gm),
      ];
      const frequencies = withModes(
        atomsOf(atomRows.match(/[A-Z][a-z]?/g)),
        numbersIn(atomRows),
        listed.map((row) => Number(row[1])).filter((wavenumber) => wavenumber !== 0),
      );
      const values = thermo(
        { ...frequencies, symmetryNumber: Number(last(/Symmetry Number: +(\d+)/g)) },
        {
          energyHartree: Number(last(/^Electronic energy +\.\.\. +(\S+)/gm)),
          multiplicity: Number(/Multiplicity +Mult +\.+ +(\d+)/.exec(text)?.[1] ?? 1),
          rotor_cutoff: 100,
          // ORCA leaves out every imaginary mode.
          imaginary_threshold: 0,
        },
      );
      expectNear(values.gibbs_hartree, Number(last(/Final Gibbs free \w+ +\.\.\. +(\S+)/g)), 4e-6, file);
      compared++;
    }
    expect(compared).toBe(14);
  });

  test.for(['v50_optfreq_water', 'v61_optts_freq_sn2', 'v50_optfreq_imaginary_c20_crlf'])(
    "the Hessian of %s gives ORCA's wavenumbers and intensities",
    (name, context) => {
      const text = readFileSync(needData(context, 'orca', `${name}.hess`), 'utf8').replaceAll('\r', '');
      const rowsOf = (title) =>
        text
          .split(`$${title}\n`)[1]
          .split(/[$#]/)[0]
          .split('\n')
          .filter((line) => line.includes('.'));
      const atoms = rowsOf('atoms');
      const hessian = Array.from({ length: 3 * atoms.length }, () => []);
      for (const row of rowsOf('hessian')) hessian[parseInt(row)].push(...numbersIn(row));
      const { wavenumbersPerCm, intensitiesKmMol } = analyseVibrations(
        atomsOf(atoms.map((row) => row.trim().split(' ')[0])),
        atoms.flatMap((row) =>
          numbersIn(row)
            .slice(1)
            .map((bohr) => bohr * 0.529177),
        ),
        { hessian: hessian.flat(), dipoleDerivatives: rowsOf('dipole_derivatives').flatMap(numbersIn) },
      );
      const expected = rowsOf('vibrational_frequencies').flatMap(numbersIn).slice(6);
      expect(wavenumbersPerCm).toHaveLength(expected.length);
      expected.forEach((wavenumber, mode) => expectNear(wavenumbersPerCm[mode], wavenumber, 0.1));
      const strongest = rowsOf('ir_spectrum')
        .map(numbersIn)
        .reduce((a, b) => (a[2] > b[2] ? a : b));
      const mode = expected.findIndex((wavenumber) => Math.abs(wavenumber - strongest[0]) < 0.01);
      expectNear(intensitiesKmMol[mode], strongest[2], 0.01 * strongest[2]);
    },
  );
});

describe('against xtb', () => {
  async function xtbHessian(context, { molecule, coordinates }, task) {
    const lines = molecule.atoms.map(({ element }, atom) =>
      [element, ...coordinates.slice(3 * atom, 3 * atom + 3)].join(' '),
    );
    const cwd = scratchFolder({ 'in.xyz': `${lines.length}\n\n${lines.join('\n')}\n` });
    const env = { OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' };
    const { stdout } = await execa(needProgram(context, 'xtb'), ['in.xyz', ...task], {
      cwd,
      env,
      reject: false,
    });
    const read = (name) => numbersIn(readFileSync(join(cwd, name), 'utf8').replace(/^.*energy.*$/m, ''));
    return {
      printed: (name) => Number(new RegExp(`${name} +(\\S+) Eh`).exec(stdout)[1]),
      frequencies: analyseVibrations(molecule, task[0] === '--ohess' ? read('xtbopt.xyz') : coordinates, {
        hessian: read('hessian'),
      }),
    };
  }

  test.for(['water', 'ethanol', 'benzene', 'butane', 'biphenyl', 'valine'])(
    'G of %s is within 2e-5 Eh',
    async (name, context) => {
      const { printed, frequencies } = await xtbHessian(context, samples[name], ['--ohess']);
      const values = thermo(frequencies, { energyHartree: printed('TOTAL ENERGY') });
      expectNear(values.gibbs_hartree, printed('TOTAL FREE ENERGY'), 2e-5);
      expectNear(values.enthalpy_hartree, printed('TOTAL ENTHALPY'), 1e-4);
    },
  );

  test('exactly linear water shows its imaginary bend, and a displacement bends it', async (context) => {
    const coordinates = [0, 0, 0, 0.93, 0, 0, -0.93, 0, 0];
    const { frequencies } = await xtbHessian(context, { ...samples.water, coordinates }, ['--hess']);
    expect(frequencies.wavenumbersPerCm.map(Math.sign)).toEqual([-1, -1, 1, 1]);
    const bent = displaceAlongMode(coordinates, frequencies.modes[0], 0.2);
    expectNear(distance([...coordinates, ...bent], 1, 4), 0.2, 1e-4);
    expect(withModes(samples.water.molecule, bent).principalMomentsDaA2[0]).toBeGreaterThan(0);
  });
});

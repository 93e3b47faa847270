import { describe, expect, test } from 'vitest';
import { readOrcaOutput } from '../../src/main/backends/orca/reader.ts';
import { summarise } from '../../src/main/backends/orca/summary.ts';
import * as text from './stand-in/output-text.ts';

// Kinds of run that no recorded output shows. The layouts and wordings follow the public test files and
// parsers of cclib, chemsmart, ARC and OPI, and other reports of ORCA's output. The numbers are made up.

const atomsOf = (...elements) => elements.map((element, at) => ({ element, position: [0, 0, at] }));
const hydroxyl = atomsOf('O', 'H');
const spin = (charge, multiplicity) =>
  ` Total Charge           Charge          ....   ${charge}\n Multiplicity           Mult            ....    ${multiplicity}\n`;
const job = (number) => `        $$$$$$$$$$$$$$$$  JOB NUMBER  ${number} $$$$$$$$$$$$$$\n`;
const labelledEnergy = (label, hartree) => `FINAL SINGLE POINT ENERGY (${label})     ${hartree}\n`;

const read = (...parts) => readOrcaOutput([text.banner('6.0.1'), ...parts].join('').split('\n'));
const parse = async (...parts) => summarise(await read(...parts, text.normalEnd));

describe('energies', () => {
  test('a multiscale run gives the energy of the whole system, however large', async () => {
    const step = (region, whole) =>
      labelledEnergy('L-QM2', -900.5) +
      text.geometry(hydroxyl) +
      text.energy(region) +
      labelledEnergy('QM/QM2', whole);
    expect(await parse(step(-75.1, -970.25), step(-75.2, -970.75))).toMatchObject({
      outcome: 'ok',
      step_energies_hartree: [-970.25, -970.75],
      warnings: [expect.stringContaining('QM region')],
    });
  });

  test('the energy of an external program is read', async () => {
    expect((await parse(labelledEnergy('From external program', -75.5))).energy_hartree).toBe(-75.5);
  });

  test('COSMO-RS gives neither the atoms nor the energy of the solvent', async () => {
    const found = await parse(
      text.geometry(hydroxyl),
      '---------\nSOLVENT INFORMATION\n---------\nSolvent name   ... WATER\nNumber of atoms   ...   3\n',
      'Total charge   ...   0\nMultiplicity   ...   1\n\nCARTESIAN COORDINATES (ANGSTROEM)\n',
      '  O   0.000   0.400   0.000\n  H  -0.760  -0.200   0.000\n  H   0.760  -0.200   0.000\n\n---------\n',
      labelledEnergy('Solvent-CPCM', -76.4),
    );
    expect(found).toMatchObject({ outcome: 'ok', elements: ['O', 'H'], energy_hartree: undefined });
  });
});

describe('several jobs in one file', () => {
  const first =
    job(1) +
    text.geometry(hydroxyl) +
    spin(0, 2) +
    'Expectation value of <S**2>     :     0.752000\n' +
    text.charges('MULLIKEN ATOMIC CHARGES', hydroxyl, [-0.3, 0.3]) +
    text.energy(-75.1) +
    text.energy(-75.2) +
    text.wavenumbers([0, 0, 0, 0, 0, 3600]) +
    '-----\nFinal Gibbs free energy         ...    -75.21000000 Eh\n';

  test.for([
    ['other atoms', text.geometry(atomsOf('S', 'H')) + spin(0, 2)],
    ['another charge', text.geometry(hydroxyl) + spin(-1, 1)],
  ])('a job with %s inherits nothing', async ([, system]) => {
    const found = await parse(first, job(2), system, text.energy(-75.9));
    expect(found.energy_hartree).toBe(-75.9);
    expect(JSON.stringify(found)).not.toMatch(/s_squared|mulliken|gibbs|wavenumbers|n_imaginary|step_/);
  });

  test('a single point after frequencies keeps them, with a warning, but not the steps', async () => {
    expect(await parse(first, job(2), text.geometry(hydroxyl), spin(0, 2), text.energy(-75.9))).toMatchObject(
      {
        energy_hartree: -75.9,
        step_energies_hartree: undefined,
        gibbs_hartree: -75.21,
        warnings: [expect.stringContaining('several jobs')],
      },
    );
  });

  test('echoed charges that differ give none', async () => {
    const echoed = async (input) => (await parse(text.echo(input))).charge;
    expect(await echoed('* xyzfile 1 1 a.xyz\n$new_job\n* xyzfile 1 1 b.xyz')).toBe(1);
    expect(await echoed('* xyzfile 1 1 a.xyz\n$new_job\n* xyzfile 0 2 b.xyz')).toBeUndefined();
  });
});

test.for([
  ['    DE(CIS) =      0.150000000 Eh (Root  1)', 'excited state'],
  ['    DE(CIS) =      0.000000000 Eh (Root  0)', undefined],
  ['State              :   2', 'The dipole'],
  ['State              :   0', undefined],
  ['     *      RELAXED SURFACE SCAN STEP   2      *', 'a scan'],
  ['Scaling factor for frequencies =  0.970000000  (already applied!)', 'scaled'],
  ['Scaling factor for frequencies =  1.000000000  (already applied!)', undefined],
  ['          COMPOUND JOB  10 ', 'several jobs'],
  ['          COMPOUND JOB  1 ', undefined],
  ['ORCA finished by error termination in CIS', 'modules failed'],
])('the warning for %j', async ([line, words]) => {
  const { warnings } = await parse(`${line}\n`, text.energy(-75.5));
  expect(warnings).toEqual(words && [expect.stringContaining(words)]);
});

describe('tables', () => {
  const orbitals = (...occupations) =>
    'ORBITAL ENERGIES\n----------------\n  NO   OCC          E(Eh)            E(eV)    Irrep\n' +
    occupations
      .map((filled, at) => `   ${at}   ${filled}      0.100000       ${at - 9}.5000    1-B1u\n`)
      .join('') +
    '-------\n';

  test('a singly filled orbital is the HOMO; partly filled ones give none', async () => {
    const restricted = orbitals('2.0000', '1.0000', '0.0000');
    expect(await parse(restricted)).toMatchObject({ homo_ev: -8.5, lumo_ev: -7.5 });
    expect((await parse(restricted, orbitals('1.9000', '0.1000', '0.0000'))).homo_ev).toBeUndefined();
  });

  test('numbers may touch', async () => {
    const rows = '  Cl -1200.000000-1300.000000-1400.000000\n  H      1.000000    2.000000    3.000000\n';
    const found = await parse(`CARTESIAN COORDINATES (ANGSTROEM)\n-----\n${rows}-----\n`);
    expect(found.coordinates_angstrom.flat()).toEqual([-1200, -1300, -1400, 1, 2, 3]);
  });

  test('dummy atoms, core potentials and three-digit numbers do not end a table', async () => {
    const atoms = atomsOf('-', 'Cu>', ...Array(118).fill('Cl'));
    const charges = atoms.map((_, at) => at / 1000);
    const found = await parse(
      text.geometry(atoms),
      text.charges('MULLIKEN ATOMIC CHARGES', atoms, charges),
      '  Mayer bond orders larger than 0.100000\nB(  1-Cu>,100-Cl) :   0.5000 B(100-Cl,119-Cl) :   0.9000 \n',
    );
    expect(found.mulliken_charges).toEqual(charges);
    expect(found.bond_orders.flatMap(({ atoms }) => atoms)).toEqual([2, 101, 101, 120]);
  });

  test('a bond that a scan broke is gone', async () => {
    const bonded = '  Mayer bond orders larger than 0.100000\nB(  0-O ,  1-H ) :   0.9000 \n-----\n';
    expect(await parse(bonded, '  => No bond orders to print\n')).not.toHaveProperty('bond_orders');
  });

  test('modes are read with their symmetry species', async () => {
    const found = await parse(
      'VIBRATIONAL FREQUENCIES\n-----\nPoint group:  C2h\n        Irrep\n',
      '     0:       0.00 cm**-1    1-Au\n     1:      45.00 cm**-1    2-Au\n-----\n',
      'NORMAL MODES\n-----\nPoint group:  C2h\n         0          1\n      1-Au       2-Au\n',
      '    0   0.100000   0.600000\n    1   0.200000   0.000000\n    2   0.300000  -0.800000\n',
    );
    expect(found).toMatchObject({ wavenumbers_per_cm: [45], modes: [[[0.6, 0, -0.8]]] });
  });

  test('of several temperatures the last is given, without what is infinite', async () => {
    const at = (kelvin, gibbs) =>
      `Temperature         ... ${kelvin} K\nFinal Gibbs free enthalpy         ...   ${gibbs} Eh\n`;
    expect(await parse(at('290.00', -2.91), at('310.00', -2.92))).toMatchObject({
      temperature_k: 310,
      gibbs_hartree: -2.92,
    });
    expect(await parse(at('290.00', 'inf'))).not.toHaveProperty('gibbs_hartree');
  });
});

describe('failures', () => {
  const nearly = 'The wavefunction IS NOT YET CONVERGED! It shows however signs of\n';
  const refused = 'This wavefunction IS NOT FULLY CONVERGED!\nAborting the run ...\n';

  test.for([
    ['truncated', 'WARNING [CalcBatching]: Out of memory according to MaxCore limit!\n'],
    ['truncated', 'INSUFFICIENT MEMORY MAY LEAD TO SLOW PERFORMANCE OR CRASHES.\n'],
    ['memory', `Error (DLPNO-MP2): Insufficient memory available!\n${text.errorEnd('MP2', 'x')}`],
    ['scf_not_converged', nearly + refused],
    ['ok', nearly + text.energy(-2.9) + text.normalEnd],
    ['other_error', refused],
    ['other_error', `--- The Coupled-Cluster iterations have NOT converged ---\n${text.normalEnd}`],
    ['other_error', '!!!      FATAL ERROR ENCOUNTERED      !!!\n'],
    ['other_error', text.couplings(hydroxyl, [[0, NaN], [NaN, 0]]) + text.normalEnd], // prettier-ignore
    ['input_error', '\t Unknown error in GEOM block - check syntax! \n\t LEAVING ORCA\n'],
    ['input_error', 'Cannot open input file: job.inp\n'],
  ])('%s: %j', async ([outcome, output]) => {
    expect((await read(output)).outcome).toBe(outcome);
  });

  test('the memory that ORCA 6 asks for is noted', async () => {
    const output = 'ERROR - OUT OF MEMORY !!!\n    MINIMUM REQUIRED:  2500.5 MB\n    MAXCORE:  1000.0 MB\n';
    expect(await read(output)).toMatchObject({ outcome: 'memory', details: { neededMbPerCore: 2500.5 } });
  });
});

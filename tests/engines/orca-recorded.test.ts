import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readOrcaFile } from '../../src/main/backends/orca/output-file.ts';
import { readOrcaOutput } from '../../src/main/backends/orca/reader.ts';
import { summarise } from '../../src/main/backends/orca/summary.ts';
import { analyseVibrations } from '../../src/shared/chem/vibrations.ts';
import { needData } from '../support/requirements.ts';
import { filesOf, jobOf, plainTuning } from './support.ts';

// Real outputs of ORCA 4.0 to 6.1.1. Their expected.json was cross-checked with cclib.
function recorded(context) {
  const folder = needData(context, 'orca');
  const text = (name) => readFileSync(join(folder, name), 'utf8');
  return {
    text,
    expected: JSON.parse(text('expected.json')),
    summary: async (name) => summarise(await readOrcaFile(join(folder, name))),
    /** The job that an output is the answer to. */
    async jobFor(name, operation, settings) {
      const { geometry, charge, multiplicity } = await readOrcaFile(join(folder, name));
      const atoms = geometry.elements.map(
        (element, atom) => `${element} ${geometry.coordinates.slice(3 * atom, 3 * atom + 3).join(' ')}`,
      );
      return jobOf(`orca.${operation}`, atoms.join(';'), { charge, multiplicity, ...settings });
    },
  };
}

test('every output gives the expected values', async (context) => {
  const { expected, summary } = recorded(context);
  expect(Object.keys(expected)).toHaveLength(40);
  for (const [name, values] of Object.entries(expected)) {
    const found = await summary(name);
    expect
      .soft(
        {
          ...found,
          final_energy_hartree: found.energy_hartree,
          first_atom_xyz_angstrom: found.coordinates_angstrom?.[0].map((value) => value + 0),
          mulliken_first3: found.mulliken_charges?.slice(0, 3).map((value) => value + 0),
          shieldings_first3_ppm: found.shieldings_ppm?.slice(0, 3),
        },
        name,
      )
      .toMatchObject(JSON.parse(JSON.stringify(values)));
  }
});

test('no output that is cut short passes for ok, or gives part of a geometry', async (context) => {
  const { expected, text } = recorded(context);
  for (const [name, { n_atoms }] of Object.entries(expected)) {
    const whole = text(name);
    const end = whole.includes('NORMALLY****') ? whole.indexOf('NORMALLY****') + 11 : whole.length;
    const geometryAt = Math.max(0, whole.indexOf('CARTESIAN COORDINATES (ANGSTROEM)'));
    const cuts = [
      end,
      ...(await fc.sample(fc.noBias(fc.nat(end)), 3)),
      ...(await fc.sample(fc.integer({ min: geometryAt, max: geometryAt + 400 }), 6)).map((cut) =>
        Math.min(cut, end),
      ),
    ];
    for (const cut of cuts) {
      const report = await readOrcaOutput(whole.slice(0, cut).split(/\r?\n/));
      expect(report.outcome, `${name} cut at ${cut}`).not.toBe('ok');
      if (report.geometry) expect(report.geometry.elements, `${name} cut at ${cut}`).toHaveLength(n_atoms);
    }
  }
});

describe('blocks beyond expected.json', () => {
  test.for([
    ['v60_sp_uks_hirshfeld_divinylbenzene_cation.out', 'hirshfeld_charges', 0.069911],
    ['v61_optfreq_uks_iron_quartet.out', 'loewdin_charges', 1.052499],
    ['v41_multijob_chelpg_anion.out', 'chelpg_charges', -0.745477],
    ['v50_nbo_tryptophan.out', 'npa_charges', -0.40182],
  ])('%s: the %s add up to the charge', async ([name, key, first], context) => {
    const found = await recorded(context).summary(name);
    expect(found[key][0]).toBe(first);
    expect(found[key].reduce((sum, charge) => sum + charge)).toBeCloseTo(found.charge, 2);
  });

  test('bond orders and the largest E(2)', async (context) => {
    const { summary, text } = recorded(context);
    const { bond_orders } = await summary('v61_optfreq_uks_iron_quartet.out');
    expect(bond_orders[0]).toEqual({ atoms: [1, 2], value: 0.5926 });
    expect(bond_orders).toContainEqual({ atoms: [2, 13], value: 0.8671 });
    const table = text('v50_nbo_tryptophan.out').split(/within unit|NATURAL BOND ORBITALS \(Summary/)[1];
    const energies = table.split('\n').map((row) => Number(row.trim().split(/ +/).at(-3)) || 0);
    expect((await summary('v50_nbo_tryptophan.out')).max_nbo_e2_kcal_mol).toBe(Math.max(...energies));
  });

  test.for([
    ['v50', 9.451],
    ['v61', 9.485],
  ])('%s: all 190 couplings of 20 nuclei', async ([version, first], context) => {
    const { couplings_hz } = await recorded(context).summary(`${version}_nmr_jcoupling_divinylbenzene.out`);
    expect(couplings_hz).toHaveLength(190);
    expect(couplings_hz[0]).toEqual({ atoms: [1, 2], value: first });
  });

  test('IR intensities in both layouts', async (context) => {
    const { summary } = recorded(context);
    expect((await summary('v50_optfreq_water.out')).ir_intensities_km_mol).toEqual([64.27, 15, 50.03]);
    expect((await summary('v41_optfreq_acetic_acid.out')).ir_intensities_km_mol[2]).toBe(27.282899);
  });

  test("failures keep ORCA's words and figures, and no stale free energy", async (context) => {
    const { summary, text } = recorded(context);
    expect((await summary('fail_v40_unknown_keyword.out')).message).toMatch(/UNRECOGNIZED.*\nXTB1/);
    expect((await summary('fail_v60_overlapping_atoms.out')).message).toContain('Zero distance');
    expect(await summary('fail_v60_opt_maxcycles_stale_freq.out')).not.toHaveProperty('gibbs_hartree');
    const detailsOf = async (name) => (await readOrcaOutput(text(name).split('\n'))).details;
    expect(await detailsOf('fail_v41_memory_scf.out')).toEqual({ neededMbPerCore: 289 });
    expect(await detailsOf('fail_v42_mpi_too_many_processes.out')).toEqual({ electronPairs: 10 });
  });
});

test.for(['v50_optfreq_water', 'v61_numfreq_doublehybrid_water', 'v61_optts_freq_sn2'])(
  '%s: the Hessian, in the frame of the job, gives the modes that ORCA printed',
  async (name, context) => {
    const { text, jobFor } = recorded(context);
    const { operation, job } = await jobFor(`${name}.out`, 'frequencies', { method: 'r2SCAN-3c' });
    const read = (files) => operation.read(job, filesOf({ 'job.out': text(`${name}.out`), ...files }), 0);
    const { vibrations: printed } = await read({});
    const ours = analyseVibrations(
      job.molecule,
      job.coordinates,
      await read({ 'job.hess': text(`${name}.hess`) }),
    );
    expect(ours.wavenumbersPerCm).toEqual(
      printed.wavenumbersPerCm.map((value) => expect.closeTo(value, -0.3)),
    );
    const overlap = ours.modes[0].reduce((sum, value, index) => sum + value * printed.modes[0][index], 0);
    expect(Math.abs(overlap)).toBeCloseTo(1, 3);
    if (printed.intensitiesKmMol) {
      expect(ours.intensitiesKmMol).toEqual(
        printed.intensitiesKmMol.map((value) => expect.closeTo(value, 0)),
      );
    }
  },
);

/** The keywords of an input, in no order, and the words of each block. */
function wordsOf(input) {
  const lines = input
    .toLowerCase()
    .split('\n')
    .map((line) => line.replace(/#.*/, '').trim());
  const keywords = lines.filter((line) => line.startsWith('!')).flatMap((line) => line.match(/[^\s!]+/g));
  const rest = lines.filter((line) => !/^!|^[a-z]{1,2}\s+-?\d+\.\d+\s|end of input/.test(line)).join(' ');
  const blocks = rest.split(/(?=[%*])/).map((block) => block.match(/[%*]|[\w."-]+/g)?.join(' '));
  return { keywords, blocks: blocks.filter(Boolean) };
}

const b3lyp = { method: 'B3LYP', basis: 'def2-SVP' };
const m062x = { method: 'M06-2X', basis: 'def2-SVP' };

// The last item is what we write and the recorded input lacks: a setting that it left at its default, or spelt otherwise.
test.for([
  ['v61_opt_b3lyp_water', 'optimize', { ...b3lyp, max_cycles: 30 }, ['tightscf']],
  [
    'v60_opt_constrained_phenylalanine',
    'optimize',
    { ...b3lyp, constraints: [{ atoms: [4, 13, 14, 18] }] },
    [],
  ],
  [
    'fail_v60_scf_not_converged',
    'optimize',
    { ...b3lyp, method: 'B3LYP-D3BJ', scf_convergence: 'very_tight', extra_blocks: '%scf MaxIter 2 end' },
    [],
  ],
  ['v50_am1_opt_methane', 'optimize', { method: 'AM1' }, []],
  [
    'v61_sp_cpcm_phenolate',
    'single_point',
    { ...m062x, solvent: 'water', extra_keywords: 'DefGrid2' },
    ['tightscf'],
  ],
  [
    'v50_sp_smd_water',
    'single_point',
    { method: 'HF', basis: 'STO-3G', solvent: 'toluene', solvent_model: 'smd' },
    [],
  ],
  [
    'v60_smd_optts_freq_47atoms',
    'frequencies',
    { method: 'ωB97X-D4', basis: 'def2-SVP', solvent: 'acetonitrile', solvent_model: 'smd' },
    ['tightscf'],
  ],
  [
    'v60_optfreq_imaginary_acetaldehyde',
    'frequencies',
    { ...m062x, basis: 'def2-TZVP', dispersion: 'D3Zero' },
    ['tightscf'],
  ],
  ['v60_r2scan3c_optts_freq_difluoroethane', 'frequencies', { method: 'r2SCAN-3c' }, ['tightscf']],
  ['v61_xtb_alpb_optts_freq', 'single_point', { method: 'XTB', solvent: 'toluene' }, []],
  [
    'v50_dlpno_ccsdt_water',
    'single_point',
    { method: 'DLPNO-CCSD(T)', basis: 'cc-pVTZ', extra_keywords: 'TightPNO' },
    [],
  ],
  [
    'v50_nbo_tryptophan',
    'single_point',
    { method: 'HF', basis: 'STO-3G', scf_convergence: 'very_tight', nbo: true },
    [],
  ],
  [
    'v41_multijob_chelpg_anion',
    'optimize',
    { ...b3lyp, geometry_convergence: 'tight', charges: ['chelpg'] },
    [],
  ],
  [
    'v60_sp_uks_hirshfeld_divinylbenzene_cation',
    'single_point',
    { ...b3lyp, basis: 'STO-3G', charges: ['hirshfeld'] },
    ['tightscf'],
  ],
  ['v40_nmr_ibuprofen', 'nmr', { ...b3lyp, basis: 'cc-pVDZ' }, []],
  [
    'v61_nmr_jcoupling_divinylbenzene',
    'nmr',
    { ...b3lyp, basis: 'STO-3G', couplings: true },
    ['tightscf', '8.0'],
  ],
])(
  '%s: our input says what the echoed one says, and the output answers it',
  async ([name, task, settings, additions], context) => {
    const { text, jobFor, expected } = recorded(context);
    const output = text(`${name}.out`);
    const { version, outcome } = expected[`${name}.out`];
    const { operation, job } = await jobFor(`${name}.out`, task, settings);
    const echo = wordsOf(
      [...output.matchAll(/^\| *\d+>(.*)/gm)]
        .map(([, line]) => line)
        .join('\n')
        .replaceAll('xyzfile ', 'xyz '),
    );
    const ours = wordsOf(operation.prepare(job, plainTuning, { version }).files['job.inp']);

    const unmatched = ours.keywords.filter((keyword) => !echo.keywords.includes(keyword));
    for (const block of ours.blocks.filter((block) => !/^(% maxcore|\*$)/.test(block))) {
      const words = block.split(' ');
      const echoed =
        echo.blocks.find((other) => other.startsWith(words.slice(0, 2).join(' ')))?.split(' ') ?? [];
      // In the same order, though the echo may have more.
      let from = 0;
      for (const word of words) {
        if (echoed.includes(word, from)) from = echoed.indexOf(word, from) + 1;
        else unmatched.push(word);
      }
    }
    expect(unmatched).toEqual(additions);
    const result = await operation.read(job, filesOf({ 'job.out': output }), 0);
    expect(result.ok ? 'ok' : result.reason).toBe(outcome);
  },
);

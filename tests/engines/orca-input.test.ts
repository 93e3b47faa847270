import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { orca } from '../../src/main/backends/orca/index.ts';
import { atomsText, attempt, jobOf, plainTuning, water } from './support.ts';

const b3lyp = { method: 'B3LYP', basis: 'def2-SVP' };

function inputOf(task, settings, { atoms = water, version = '6.0.1', tuning = plainTuning } = {}) {
  const { operation, job } = jobOf(`orca.${task}`, atoms, settings);
  return operation.prepare(job, tuning, { version }).files['job.inp'];
}
const keywordsOf = (...job) =>
  inputOf(...job)
    .split('\n')[0]
    .slice(2);

function problemsOf(task, settings) {
  const { operation, job } = jobOf(`orca.${task}`, water, settings);
  return operation.check(job.settings, []);
}

describe('the input', () => {
  test('in full', () => {
    const constraints = [{ atoms: [1, 2], value: 0.95 }, { atoms: [2, 1, 3] }];
    const tuning = { resources: { cores: 4, memoryMb: 6000 }, adjustments: {} };
    const settings = {
      ...b3lyp,
      dispersion: 'D3BJ',
      solvent: 'water',
      charge: 1,
      multiplicity: 2,
      constraints,
    };
    expect(inputOf('optimize', settings, { tuning })).toBe(`! B3LYP D3BJ def2-SVP TightSCF Opt CPCM(water)
%geom
  Constraints
    { B 0 1 0.950000 C }
    { A 1 0 2 C }
  end
end
%maxcore 1500
%pal nprocs 4 end
* xyz 1 2
O      0.0000000000     0.0000000000     0.1180000000
H      0.0000000000     0.7570000000    -0.4700000000
H      0.0000000000    -0.7570000000    -0.4700000000
*

`);
  });

  test.for([
    ['single_point', { method: 'PBE0-D4', basis: 'def2-TZVP' }, 'PBE0 D4 def2-TZVP TightSCF'],
    ['single_point', { method: 'ωB97X-D4', basis: 'def2-TZVP' }, 'wB97X-D4 def2-TZVP TightSCF'],
    [
      'single_point',
      { method: 'DLPNO-CCSD(T)', basis: 'def2-TZVPP' },
      'DLPNO-CCSD(T) def2-TZVPP def2-TZVPP/C TightSCF',
    ],
    ['single_point', { method: 'RI-MP2', basis: 'pcJ-2' }, 'RI-MP2 pcJ-2 AutoAux TightSCF'],
    [
      'single_point',
      { method: 'RI-MP2', basis: 'cc-pVDZ', extra_keywords: 'cc-pVTZ/C' },
      'RI-MP2 cc-pVDZ TightSCF cc-pVTZ/C',
    ],
    ['frequencies', { method: 'B2PLYP', basis: 'def2-SVP' }, 'B2PLYP def2-SVP def2-SVP/C TightSCF NumFreq'],
    ['frequencies', { method: 'mPW1PW', basis: '6-31G(d)' }, 'mPW1PW 6-31G(d) TightSCF Freq'],
    ['frequencies', { method: 'r2SCAN-3c', extra_keywords: 'NumFreq' }, 'r2SCAN-3c TightSCF NumFreq'],
    ['frequencies', { ...b3lyp, extra_keywords: 'RIJK' }, 'B3LYP def2-SVP TightSCF NumFreq RIJK'],
    ['single_point', { ...b3lyp, method: 'wB97X-D3(BJ)' }, 'wB97X-D3BJ def2-SVP TightSCF'],
    ['single_point', { ...b3lyp, method: 'B3LYP-D3(BJ)' }, 'B3LYP D3BJ def2-SVP TightSCF'],
    ['optimize', { method: 'B97-3c', solvent: 'Dichloromethane' }, 'B97-3c TightSCF Opt CPCM(CH2Cl2)'],
  ])('%s %j', ([task, settings, keywords]) => {
    expect(keywordsOf(task, settings)).toBe(keywords);
  });

  test('SMD is spelt for the version', () => {
    const settings = { ...b3lyp, solvent: 'toluene', solvent_model: 'smd' };
    expect(keywordsOf('single_point', settings)).toContain('SMD(toluene)');
    expect(inputOf('single_point', settings, { version: '5.0.4' })).toMatch(
      /CPCM\n%cpcm\s+smd true\s+smdsolvent "toluene"\s+end/,
    );
    expect(keywordsOf('frequencies', settings)).toContain(' Freq ');
    expect(keywordsOf('frequencies', settings, { version: '5.0.4' })).toContain(' NumFreq ');
  });

  test('one atom is not optimised, and one core needs no MPI', () => {
    expect(inputOf('optimize', { ...b3lyp, charge: -1 }, { atoms: 'Cl 0 0 0' })).not.toMatch(
      /Opt|%pal|%geom/,
    );
  });

  test('nuclei follow the coordinates, and only those present are named', () => {
    expect(inputOf('nmr', { ...b3lyp, couplings: true })).toMatch(
      /\n\*\n%eprnmr\n {2}Nuclei = all O { shift }\n {2}Nuclei = all H { shift, ssall }\n {2}SpinSpinRThresh/,
    );
  });

  test('no remedy changes the level of theory or repeats a keyword', () => {
    const settings = { ...b3lyp, dispersion: 'D4', solvent: 'water', extra_keywords: 'DefGrid3 SlowConv' };
    const available = { cores: 8, memoryMb: 64_000 };
    let tuning = { resources: { cores: 8, memoryMb: 800 }, adjustments: {} };
    for (const remedy of Object.values(orca.operations[0].repairs).flat()) {
      tuning = remedy.apply(tuning, {}, available);
      const keywords = keywordsOf('optimize', settings, { tuning });
      expect(keywords).toMatch(/^B3LYP D4 def2-SVP TightSCF C?Opt CPCM\(water\) DefGrid3 (Very)?SlowConv$/);
    }
    expect(tuning.resources).toEqual({ cores: 1, memoryMb: 800 });
  });

  test('more memory goes past what ORCA asked for, at the cost of cores, or gives up', () => {
    const [{ apply }] = orca.operations[0].repairs.memory;
    const tuning = { resources: { cores: 8, memoryMb: 8000 }, adjustments: {} };
    const after = (details) => apply(tuning, { details }, { cores: 8, memoryMb: 12_000 })?.resources;
    expect(after({ neededMbPerCore: 4000 })).toEqual({ cores: 2, memoryMb: 10_000 });
    expect(after({ lackingMbPerCore: 3000 })).toEqual({ cores: 2, memoryMb: 10_000 });
    expect(after({ neededMbPerCore: 13_000 })).toBeUndefined();
  });
});

describe('before launch', () => {
  test.for([
    [{ method: 'B3LYP' }, 'needs a basis set'],
    [{ method: 'B3LYP/def2-SVP' }, 'names a basis set too'],
    [{ method: 'B3LYP def2-SVP' }, 'not one ORCA keyword'],
    [{ method: 'r2SCAN-3c', basis: 'def2-SVP' }, 'brings its own basis'],
    [{ method: 'r2SCAN-3c', dispersion: 'D4' }, 'takes no added dispersion'],
    [{ ...b3lyp, method: 'wB97X-D4', dispersion: 'D3BJ' }, 'takes no added dispersion'],
    [{ ...b3lyp, method: 'wB97X', dispersion: 'D4' }, 'not the functional that was fitted'],
    [{ ...b3lyp, method: 'ωB97X-D' }, 'ORCA has no'],
    [{ ...b3lyp, method: 'B3LYP-D3' }, 'which damping'],
    [{ ...b3lyp, method: 'DLPNO-CCSD(T)' }, 'no analytic gradient'],
    [{ ...b3lyp, basis: 'def2–SVP' }, 'not one ORCA keyword'],
    [{ ...b3lyp, solvent_model: 'smd' }, 'no solvent'],
    [{ ...b3lyp, solvent: 'water) Opt' }, 'not the name of a solvent'],
    [{ ...b3lyp, extra_keywords: 'RIJCOSX rijcosx' }, 'given twice'],
    [{ ...b3lyp, constraints: [{ atoms: [1, 1] }] }, 'different atoms'],
    [{ ...b3lyp, constraints: [{ atoms: [1, 2, 3], value: 200 }] }, 'cannot have the value'],
  ])('%j is refused', ([settings, words]) => {
    expect(problemsOf('optimize', settings)).toMatchObject([{ message: expect.stringContaining(words) }]);
    expect(() => inputOf('optimize', settings)).toThrow(words);
  });

  test.for([
    'OptTS',
    'Freq',
    'TightSCF',
    'PAL4',
    'MORead',
    'ExtOpt',
    'UseSym',
    'PAF',
    'OptTS(GMF)',
    'QM/XTB',
    'PrintThermoChem',
    'MiniPrint',
    'SMD(water)',
    'def2-TZVP',
    'D4',
    '%base',
  ])('the extra keyword %s is refused', (extra_keywords) => {
    expect(problemsOf('optimize', { ...b3lyp, extra_keywords })).toMatchObject([
      { path: ['extra_keywords'] },
    ]);
  });

  test.for([
    '%base "other"',
    '%moinp "guess.gbw"',
    '%pal nprocs 64 end',
    '%scf end %maxcore 99999',
    '%scf end\n$new_job',
    '%scf end\n! Freq\n%scf end',
    '%scf MaxIter 9 end * xyzfile 0 1 other.xyz\n%scf end',
    '%method ProgExt "wrapper" end',
    '%method ProgSCF wrapper end',
    '%geom InHess Read end',
    '%basis GTOName "../basis" end',
    '%basis Basis "/etc/basis" end',
    '%compound end',
    '%freq Temp 350 end',
    '%freq ScalFreq 0.97 end',
    '%mdci MaxCore 99999 end',
    '%scf MaxIter 300',
    '%scf MaxIter 300 énd end',
    'MaxIter 300',
  ])('the extra block %j is refused', (extra_blocks) => {
    expect(problemsOf('optimize', { ...b3lyp, extra_blocks })).toMatchObject([{ path: ['extra_blocks'] }]);
  });

  test('ordinary additions pass, without their comments', () => {
    const extra_blocks =
      '# für Iod\n%basis NewGTO I "def2-TZVPD" end end\n%geom Constraints { B 0 * C } { C 0:2 C } end end\n%scf Thresh 1e-12 end';
    const input = inputOf('optimize', {
      ...b3lyp,
      extra_keywords: '! RIJCOSX def2/J DefGrid3',
      extra_blocks,
    });
    expect(input).toContain('Opt RIJCOSX def2/J DefGrid3\n');
    expect(input).toContain('\n%basis NewGTO I "def2-TZVPD" end end\n');
    expect(input).not.toContain('Iod');
  });

  test('whatever text passes gives ASCII, one job, one geometry and no path', async () => {
    const piece = fc.constantFrom(
      ...'%scf %basis %geom end end Basis MaxIter 5 x # " ! * { } / .. $ \\ é \n \r'.split(' '),
    );
    const blocks = fc.array(piece, { maxLength: 5 }).map((pieces) => `%scf ${pieces.join(' ')}\nend`);
    await fc.assert(
      fc.property(blocks, (extra_blocks) => {
        fc.pre(problemsOf('single_point', { ...b3lyp, extra_blocks }).length === 0);
        const rest = inputOf('single_point', { ...b3lyp, extra_blocks }).slice(1);
        expect(rest).toMatch(/^[ -~\n]*$/);
        expect(rest).not.toMatch(/[$!"/\\#]/);
        expect(rest.replaceAll(/\{.*\}/g, '').match(/\*/g)).toHaveLength(2);
      }),
    );
  });

  test('a constraint beyond the last atom, and ORCA 4, are refused', () => {
    expect(() => inputOf('optimize', { ...b3lyp, constraints: [{ atoms: [1, 4] }] })).toThrow('has 3 atoms');
    const refusals = (version) => orca.operations[0].checkInstallation({}, { version }).length;
    expect(['4.2.1', '5.0.4', '6.0.1-f.3'].map(refusals)).toEqual([1, 0, 0]);
  });
});

// The figures are those of a recorded optimisation with ORCA 6.1.0.
test('live: water optimises, vibrates and shields with a real ORCA', async (context) => {
  if (!process.env.MOLSEMBLE_ORCA) context.skip('Set MOLSEMBLE_ORCA to the path of ORCA 5 or 6.');
  const installation = { path: process.env.MOLSEMBLE_ORCA, version: '5' };
  const optimization = jobOf('orca.optimize', water, { ...b3lyp, charges: ['hirshfeld', 'chelpg'] });
  const optimized = await attempt(installation, optimization);
  expect(optimized).toMatchObject({ ok: true, energyHartree: expect.closeTo(-76.32128, 3) });
  expect(optimized.properties.values.dipole_debye).toBeCloseTo(2.0, 1);
  const next = (task, settings) =>
    attempt(
      installation,
      jobOf(task, atomsText(optimization.job, optimized.coordinates), { ...b3lyp, ...settings }),
    );
  expect((await next('orca.frequencies')).hessian).toHaveLength(81);
  const { properties } = await next('orca.nmr', { couplings: true, solvent: 'water', solvent_model: 'smd' });
  expect(properties.atomValues.shielding_ppm).toHaveLength(3);
  expect(properties.pairValues.coupling_hz).toContainEqual([1, 2, expect.any(Number)]);
});

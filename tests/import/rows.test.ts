import { describe, expect, test } from 'vitest';
import { perceiveMolecule } from '../../src/main/perception/molecule.ts';
import { importCsv, importRow, inchiOf } from './support.ts';

describe('charge and spin', () => {
  test.for([
    ['[OH3+],0,1', 'charge', /Charge \+1 with multiplicity 1, 3 or 5 would fit/, '1'],
    ['O,0,2', 'multiplicity', /10 electrons.*Multiplicity 1, 3 or 5 would fit/, '1'],
    ['C[CH2],0,1', 'multiplicity', /Multiplicity 2, 4 or 6/, '2'],
    ['[H][H],0,5', 'multiplicity', /Multiplicity 1 or 3 would/, '1'],
    ['CCO,0.5,1', 'charge', /whole number/, ''],
    ['CCO,0,1 3', 'multiplicity', /cannot be "1 3"/, ''],
    ['CCO,0,0', 'multiplicity', /1 for a singlet/, ''],
  ])('%s is refused, with the values that would fit', async ([row, column, message, fix]) => {
    const { system, problems, errors } = await importRow(row);
    expect(system).toMatchObject({ invalid: expect.any(String), charge: null, multiplicity: null });
    expect(errors).toEqual([expect.stringMatching(message)]);
    expect(problems.at(-1)).toMatchObject({ line: 2, row: 1, column, systemId: 'x', fix: { value: fix } });
  });

  // Ground states: CH2, O2, S2, SO, NH and the atoms C and O are triplets; CCl2, carbenes between nitrogens and silylenes singlets.
  test.for([
    ['C[CH2]', 0, 2, false],
    ['CC[O-]', -1, 1, false],
    ['[Na+]', 1, 1, false],
    ['[CH2]', 0, 3, true],
    ['Cl[C]Cl', 0, 1, true],
    ['CN1C=CN(C)[C]1', 0, 1, true],
    ['[SiH2]', 0, 1, true],
    ['[NH]', 0, 3, true],
    ['O=O', 0, 3, true],
    ['S=S', 0, 3, true],
    ['S=O', 0, 3, true],
    ['[C]', 0, 3, true],
    ['[N]', 0, 4, true],
    ['[Cu+2]', 2, 2, true],
    ['Cl[Pd]Cl', 0, 1, true],
  ])('%s with blanks is inferred as %i, %i', async ([smiles, charge, multiplicity, isDoubtful]) => {
    const { system, warnings } = await importRow(`${smiles},,`);
    expect(system).toMatchObject({ charge, multiplicity, inferred: ['entry_id', 'charge', 'multiplicity'] });
    expect(warnings).toEqual(isDoubtful ? [expect.stringContaining('multiplicity is blank')] : []);
  });

  test('the singlet and the triplet of a carbene are two systems, and no duplicates', async () => {
    const { systems, warnings } = await importCsv('smiles,charge,multiplicity\nC[C]C,0,1\nC[C]C,0,3\n');
    expect(systems.map((system) => system.multiplicity)).toEqual([1, 3]);
    expect(systems[0].systemId).not.toBe(systems[1].systemId);
    expect(warnings).toEqual([]);
  });

  test.for([
    ['C[NH3+],+1,1.0', 1, 1],
    ['C[NH3+],"1,0",Singlet', 1, 1],
    ['CC[O-],−1,\u00a01\u00a0', -1, 1],
    ['[O-]S(=O)(=O)[O-],2-,NA', -2, 1],
    ['C[CH2],-0,doublet', 0, 2],
  ])('%s is understood', async ([row, charge, multiplicity]) => {
    expect((await importRow(row)).system).toMatchObject({ charge, multiplicity });
  });
});

describe('SMILES', () => {
  test.for([
    ['', /empty/],
    ['*C', /Atom 1 is a placeholder/],
    ['C1CC', /ring is opened but never closed/],
    ['C(C)(C)(C)(C)C', /Atom 1 \(C\) has 5 bonds/],
    ['CC(C', /parenthes/],
    ['c1cccn1', /\[nH\]/],
    ['CC cc', /space inside|name/],
    ['CC(=O) OC', /space inside/],
    ['C/C=C(/F)/Cl', /slashes at the double bond 2=3/],
    ['C~C', /not single, double/],
    ['CCО', /character "О" at position 3/],
    ['InChI=1S/CH4/h1H4', /InChI/],
    ['CC>>CO', /reaction/],
    ['#NAME?', /spreadsheet/],
    ['ethanol', /Names and formulas are not looked up/],
    ['*CC* |Sg:n:1::ht|', /polymer/],
  ])('"%s" gets a message with row, column and cause', async ([smiles, cause]) => {
    const { problems } = await importRow(`${smiles},,`);
    const found = problems.filter((problem) => problem.row === 1);
    expect(found).toMatchObject([{ column: 'smiles', remedy: expect.any(String) }]);
    expect(`${found[0].message} ${found[0].remedy}`).toMatch(cause);
  });

  test('a name after the SMILES is taken, but not silently', async () => {
    const { systems, warnings } = await importCsv('smiles,yield\nCCO ethanol,3\n');
    expect(systems).toMatchObject([{ smiles: 'CCO', systemId: 'ethanol' }]);
    expect(warnings).toEqual([expect.stringMatching(/row 1, column smiles.*the name "ethanol"/)]);
  });

  test('a CXSMILES is read, with or without quotes around its commas', async () => {
    const { systems, warnings } = await importCsv(
      'smiles,id\nC[C@H](O)[C@@H](C)N |&1:1,3|,a\n"CCO |(0,0,;1,0,;2,1,)|",b\nCC |^1:1|,c\n',
    );
    expect(systems.map(({ smiles, systemId, multiplicity }) => [smiles, systemId, multiplicity])).toEqual([
      ['C[C@H](O)[C@@H](C)N', 'a', 1],
      ['CCO', 'b', 1],
      ['C[CH2]', 'c', 2],
    ]);
    expect(warnings).toEqual([expect.stringContaining('relative or mixed')]);
  });

  test('isotopes and atom maps survive a picked isomer, and maps make no stereocentre', async () => {
    const { system } = await importRow('[13CH3:7]C([2H])[OH:2],,');
    expect(system.smiles).toMatch(/^\[13CH3:7\]\[C@@?H\]\(\[2H\]\)\[OH:2\]$/);
    expect((await perceiveMolecule(system)).atoms.slice(0, 4)).toMatchObject([
      { isotope: 13, mapNumber: 7 },
      {},
      { isotope: 2 },
      { mapNumber: 2 },
    ]);
    expect((await importRow('[CH3:1]C([CH3:2])O,,')).warnings).toEqual([]);
  });

  test.for([
    ['Cl[Pt@SP1](Cl)([NH3])[NH3],0,1', 'not tetrahedral'],
    ['CC=[C@]=CC,0,1', 'not tetrahedral'],
    ['C/C=C=C=C/C,0,1', 'cumulene'],
    ['CP(C)(C)[Au]Cl,0,2', 'dative bond'],
    ['C[C@]12CC[C@@H](CC1=O)C2(C)C,0,1', 'bridgeheads 2 and 5'],
  ])('%s is taken with a warning', async ([row, warning]) => {
    expect((await importRow(row)).warnings).toEqual([expect.stringContaining(warning)]);
  });
});

describe('salts and mixtures', () => {
  test.for(['N.N', 'CC(=O)[O-].[Na+]'])('%s is kept whole with a warning, or refused', async (smiles) => {
    const kept = await importRow(`${smiles},0,1`);
    expect(kept.system).toMatchObject({ smiles, charge: 0 });
    expect(kept.warnings).toEqual([expect.stringContaining('2 fragments')]);
    expect((await importRow(`${smiles},0,1`, { fragments: 'reject' })).system.invalid).toContain(
      '2 fragments',
    );
  });

  test.for(['', '0', '1'])(
    'the largest fragment keeps its stereo and its own charge (stated: "%s")',
    async (charge) => {
      const { system } = await importRow(`[Cl-].C[C@H]([NH3+])CO.O,${charge},`, { fragments: 'largest' });
      expect(system).toMatchObject({ smiles: 'C[C@H]([NH3+])CO', charge: 1, multiplicity: 1 });
    },
  );
});

describe('undefined stereo', () => {
  test.for([
    ['CC(O)C(C)N', /^C\[C@@?H\]\(O\)\[C@@?H\]\(C\)N$/],
    ['CC=CC', /^C\/C=C\/C$/],
    ['C1CCCC=CCC1', /^C1CCC\/C=C\\CC1$/],
    ['C[C@H](O)C(C)N', /^C\[C@H\]\(O\)\[C@@?H\]\(C\)N$/],
  ])('%s becomes one isomer, in the same atom order, with a warning', async ([smiles, picked]) => {
    const { systems, warnings } = await importRow(`${smiles},,`);
    expect(systems).toMatchObject([{ smiles: expect.stringMatching(picked) }]);
    expect(warnings).toEqual([expect.stringContaining(systems[0].smiles)]);
    expect((await importRow(`${systems[0].smiles},,`, { undefinedStereo: 'reject' })).errors).toEqual([]);
    expect((await importRow(`${smiles},,`, { undefinedStereo: 'reject' })).system.invalid).toContain(
      'undefined',
    );
  });

  test.for([
    'C1CC2CCC1C2',
    'NC12CC3CC(CC(C3)C1)C2',
    'C1CCC2OC2C1',
    'CC1CCCCC1',
    'C1CCC=CC1',
    'CCN(C)CCC',
    'COP(=O)(O)OCC',
    'CC(C)=CC',
    'CC(C)=N',
    'C/C=C(/F)\\Cl',
    'C/C=C/C(/C)=C/C=N/O',
    'C12C3C4C1C5C2C3C45',
  ])('%s has only one isomer, and stays as typed', async (smiles) => {
    const { system, warnings } = await importRow(`${smiles},,`, { undefinedStereo: 'reject' });
    expect([system.smiles, system.invalid, warnings]).toEqual([smiles, undefined, []]);
  });

  test('the picked camphor is one of the two that exist', async () => {
    const { system } = await importRow('CC12CCC(CC1=O)C2(C)C,,');
    // The InChIs of (+)- and (−)-camphor share this layer and differ only in /m.
    expect(await inchiOf(system.smiles)).toContain('/t7-,10+/m');
  });

  // Textbook counts of stereoisomers, with each pair of enantiomers counted once.
  test.for([
    ['butan-2-ol', 'CC(O)CC', 1],
    ['tartaric acid', 'OC(=O)C(O)C(O)C(=O)O', 2],
    ['pentitols', 'OCC(O)C(O)C(O)CO', 3],
    ['aldohexoses', 'OCC(O)C(O)C(O)C(O)C=O', 8],
    ['inositols', 'OC1C(O)C(O)C(O)C(O)C1O', 8],
    ['1,4-dimethylcyclohexane', 'CC1CCC(C)CC1', 2],
    ['decalin', 'C1CCC2CCCCC2C1', 2],
    ['hexa-2,4-diene', 'CC=CC=CC', 3],
    ['norbornan-2-ol', 'OC1CC2CCC1C2', 2],
    ['tropine and pseudotropine', 'CN1C2CCC1CC(O)C2', 2],
    ['truxillic acids', 'OC(=O)C1C(c2ccccc2)C(C(=O)O)C1c1ccccc1', 5],
  ])('%s are enumerated under one entry', async ([, smiles, count]) => {
    const { systems, warnings } = await importRow(`${smiles},,`, { undefinedStereo: 'enumerate' });
    const relative = await Promise.all(
      systems.map(async (system) => (await inchiOf(system.smiles)).split('/m')[0]),
    );
    expect(new Set(relative).size).toBe(count);
    expect(systems.map(({ entryId, systemId }) => [entryId, systemId])).toEqual(
      Array.from({ length: count }, (_, index) => ['x', count > 1 ? `x_${index + 1}` : 'x']),
    );
    expect(warnings).toEqual([]);
  });

  test('enumeration stops at its limit', async () => {
    const { system } = await importRow(`N${'C(O)'.repeat(8)}C,,`, { undefinedStereo: 'enumerate' });
    expect(system.invalid).toContain('limit of 64');
  });
});

describe('ids', () => {
  test('each comes back as typed', async () => {
    const ids = [
      'lig.1',
      'lig.2',
      'Lig',
      'lig',
      '[CH2]C',
      '(E)/(Z) mix 1',
      '../x',
      '007',
      'α-pinene',
      '=1+1',
    ];
    const rows = ids.map((id, index) => `${id},${'C'.repeat(index + 1)}`);
    const { systems, errors } = await importCsv(['system_id,smiles', ...rows].join('\n'));
    expect(systems.map((system) => system.systemId)).toEqual(ids);
    expect(errors).toEqual([]);
  });

  test('a repeated id is refused, and the row keeps an id that no other has', async () => {
    const { systems, errors } = await importCsv('id,smiles\na,C\na,CC\na_2,CCC\n');
    expect(systems.map(({ systemId, invalid }) => [systemId, Boolean(invalid)])).toEqual([
      ['a', false],
      ['a_3', true],
      ['a_2', false],
    ]);
    expect(errors).toEqual([expect.stringMatching(/row 2.*Row 1 has the id "a"/)]);
  });

  test('inferred ids stay when rows come and go', async () => {
    const idsOf = async (...rows) =>
      (await importCsv(['smiles,entry_id', ...rows].join('\n'))).systems.map((system) => system.systemId);
    const before = await idsOf('CCO,', 'CC(=O)O,acid', 'COC,');
    const after = await idsOf('CCC,', 'COC,', 'CC(=O)O,acid', 'CC(=O)[O-],acid', 'CCO,', 'CCO,');
    expect([after[4], after[2], after[1]]).toEqual(before);
    expect(new Set(after).size).toBe(6);
  });

  test('the same molecule on two rows is noticed, however it is written', async () => {
    const { warnings } = await importCsv('smiles\nC[C@H](O)CC\nC[C@@H](O)CC\nCC[C@H](C)O\n');
    expect(warnings).toEqual([expect.stringMatching(/row 3.*same molecule.*as row 1/)]);
  });

  test('every problem is reported at once, and good rows stay good', async () => {
    const { systems, problems } = await importCsv('smiles,charge,multiplicity\nC1CC,x,y\nCCO,0,1\n\nO,0,2\n');
    expect(systems.map((system) => Boolean(system.invalid))).toEqual([true, false, true]);
    expect(problems.filter(({ row }) => row).map(({ line, row, column }) => [line, row, column])).toEqual([
      [2, 1, 'charge'],
      [2, 1, 'multiplicity'],
      [2, 1, 'smiles'],
      [5, 3, 'multiplicity'],
    ]);
  });
});

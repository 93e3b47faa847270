import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkMeasures } from '../../src/main/api/check-measures.ts';
import { checkWorkflow } from '../../src/main/api/check-workflow.ts';
import { descriptors } from '../../src/main/backends/builtin/descriptors.ts';
import { perceiveMolecule } from '../../src/main/perception/molecule.ts';
import { findSites } from '../../src/main/perception/smarts.ts';
import { writeSmarts } from '../../src/shared/chem/smarts-writer.ts';
import { angle, dihedral, distance } from '../../src/shared/chem/geometry.ts';
import { buriedVolume, sterimol } from '../../src/shared/chem/sterics.ts';
import { checkSettings } from '../../src/shared/model/check-settings.ts';
import { conformerOf, expectNear, samples, withDihedral } from './support.ts';

async function measured({ molecule, coordinates }, measure, earlier = {}) {
  const { values: settings, problems } = checkSettings(descriptors.contract.settings, {
    groups: [],
    measures: [{ name: 'm', ...measure }],
  });
  expect(problems).toEqual([]);
  const job = { molecule, coordinates, settings, properties: conformerOf('c1', earlier).properties };
  const { properties, validations } = await descriptors.run(job);
  return { ...properties.values, ...(validations.length > 0 && { warning: validations[0] }) };
}

const { ethanol, ibuprofen, butane, pentane, biphenyl, butylbenzoate, valine } = samples;

describe('picking atoms', () => {
  test('atom maps give the order, and numbers count from 1', async () => {
    const expected = { m_deg: angle(ethanol.coordinates, 1, 2, 8) };
    expect(await measured(ethanol, { type: 'angle', smarts: '[O:2]([#1:3])[C:1]C' })).toEqual(expected);
    expect(await measured(ethanol, { type: 'angle', atoms: [2, 3, 9] })).toEqual(expected);
  });

  test('hydrogens are atoms only to a pattern that names them', async () => {
    const expected = { m_angstrom: distance(ethanol.coordinates, 1, 2) };
    expect(await measured(ethanol, { type: 'distance', smarts: '[OD1]*' })).toEqual(expected);
    const { m_angstrom } = await measured(ethanol, { type: 'distance', smarts: 'O[H]' });
    expect(m_angstrom).toBe(distance(ethanol.coordinates, 2, 8));
  });

  test('equivalent matches are averaged, the oxygens of a carboxylate too', async () => {
    const mulliken_charge = butylbenzoate.molecule.atoms.map((_, atom) => atom);
    const charge = (smarts) =>
      measured(butylbenzoate, { type: 'charge', smarts }, { atomValues: { mulliken_charge } });
    expect(await charge('[CH3]')).toEqual({ m_charge: (0 + 2 + 3) / 3 });
    expect(await charge('C=[O:1]')).toEqual({ m_charge: 11.5 });
  });

  test('no match is empty, with a warning', async () => {
    for (const picking of [{ smarts: 'C=O' }, { atoms: [1, 10] }]) {
      expect(await measured(ethanol, { type: 'distance', ...picking })).toEqual({
        warning: expect.objectContaining({ verdict: 'warning', reason: 'no_match' }),
      });
    }
  });

  test('inequivalent matches are empty until the measure says how to combine them', async () => {
    const measure = { type: 'distance', smarts: 'C~O' };
    const { warning, ...values } = await measured(valine, measure);
    expect(values).toEqual({});
    expect(warning.reason).toBe('inequivalent_matches');
    expect(warning.message).toMatch(/2 inequivalent places, such as C6-O7 and C6-O8/);
    const [short, long] = [6, 7].map((oxygen) => distance(valine.coordinates, 5, oxygen));
    for (const [combine, m_angstrom] of Object.entries({ min: short, max: long, mean: (short + long) / 2 })) {
      expect(await measured(valine, { ...measure, combine })).toEqual({ m_angstrom });
    }
  });

  test('stated stereo tells matches apart, unless they are mirror images', async () => {
    const { octadiene, meso_butanediol } = samples;
    expect((await measured(octadiene, { type: 'distance', smarts: 'C=C' })).warning.reason).toBe(
      'inequivalent_matches',
    );
    const cis = await measured(octadiene, { type: 'distance', smarts: 'C/[C:1]=[C:2]\\C' });
    expect(cis).toEqual({ m_angstrom: distance(octadiene.coordinates, 5, 6) });
    expect(await measured(meso_butanediol, { type: 'distance', smarts: 'CO' })).toEqual({
      m_angstrom: expect.any(Number),
    });
  });
});

describe('writing a SMARTS', () => {
  test.for([
    '[H][H]',
    '[H]/N=C/C',
    '[2H]C([H])(C)O',
    'C[S@](=O)CC',
    'N->[Pt](Cl)(Cl)<-N',
    '[CH3:1][OH:2]',
    'c1c[nH]cn1',
    'CC(=O)[O-].[Na+]',
    'O[C@H]1[C@H](O)[C@@H](O)[C@H](O)[C@@H](O)[C@@H]1O',
  ])('it finds again the atoms of %s that it was written for', async (smiles) => {
    const molecule = await perceiveMolecule({ smiles });
    const picks = fc.shuffledSubarray([...molecule.atoms.keys()], { minLength: 1, maxLength: 2 });
    await fc.assert(
      fc.property(picks, fc.constantFrom(0, 1, 2), async (picked, reach) => {
        const smarts = writeSmarts(molecule, picked, reach);
        const { groups } = await findSites(molecule, { type: 'sterimol', smarts, exclude_smarts: null });
        expect(groups.flat(), smarts).toContainEqual(picked);
      }),
      { numRuns: 15 },
    );
  });
});

describe('kinds of measure', () => {
  test('a bond and its reverse are one match, so a dihedral keeps its sign', async () => {
    const coordinates = withDihedral(butane.molecule, butane.coordinates, [0, 1, 2, 3], -65);
    expectNear(
      (await measured({ ...butane, coordinates }, { type: 'dihedral', smarts: 'CCCC' })).m_deg,
      -65,
      1e-9,
    );
  });

  test('equivalent dihedrals do not cancel', async () => {
    const twisted = withDihedral(biphenyl.molecule, biphenyl.coordinates, [0, 5, 6, 7], 140);
    expectNear(
      (await measured({ ...biphenyl, coordinates: twisted }, { type: 'dihedral', smarts: 'cc-cc' })).m_deg,
      40,
      0.1,
    );
    let coordinates = withDihedral(pentane.molecule, pentane.coordinates, [0, 1, 2, 3], 60);
    coordinates = withDihedral(pentane.molecule, coordinates, [1, 2, 3, 4], -90);
    expectNear(
      (await measured({ ...pentane, coordinates }, { type: 'dihedral', smarts: 'CCCC' })).m_deg,
      75,
      1e-9,
    );
  });

  test('the two methyl groups of an isopropyl give the direction between them', async () => {
    const { m_deg } = await measured(valine, { type: 'dihedral', smarts: '[CH3]CCN' });
    for (const methyl of [0, 2]) {
      expectNear(
        Math.cos(((dihedral(valine.coordinates, methyl, 1, 3, 4) - m_deg) * Math.PI) / 180),
        0.48,
        0.05,
      );
    }
  });

  test('a dihedral through a straight angle has no value', async () => {
    expect((await measured(samples.butyne, { type: 'dihedral', atoms: [1, 2, 3, 4] })).warning.reason).toBe(
      'no_value',
    );
  });

  test('paths, bond orders and shieldings are read at their atoms', async () => {
    const earlier = {
      pairValues: {
        bond_order: [
          [0, 1, 1.02],
          [1, 2, 0.97],
        ],
      },
      atomValues: { shielding_ppm: [170, 130, null] },
    };
    const read = (type, smarts) => measured(ethanol, { type, smarts }, earlier);
    expect(await read('topological_distance', '[CH3].O')).toEqual({ m_bonds: 2 });
    expect(await read('bond_order', 'OC')).toEqual({ m_bond_order: 0.97 });
    expect(await read('shielding', '[CH2]')).toEqual({ m_shielding_ppm: 130 });
    expect((await read('shielding', 'O')).warning.reason).toBe('no_value');
  });

  test('Sterimol sees only the substituent beyond the bond', async () => {
    const cluster = { atoms: ethanol.molecule.atoms, coordinates: ethanol.coordinates };
    const methyl = sterimol(cluster, 1, 0, [0, 3, 4, 5]);
    expect(await measured(ethanol, { type: 'sterimol', smarts: '[CH2][CH3]' })).toEqual({
      m_l_angstrom: methyl.lengthA,
      m_b1_angstrom: methyl.leastWidthA,
      m_b5_angstrom: methyl.greatestWidthA,
    });
  });

  test('a buried volume leaves out its centre, hydrogens and whatever is named', async () => {
    const cluster = { atoms: ibuprofen.molecule.atoms, coordinates: ibuprofen.coordinates };
    const m_percent = buriedVolume(cluster, { centre: 12, radiusA: 3, occupants: [...Array(12).keys()] });
    const measure = { type: 'buried_volume', smarts: '[C:1]=O', radius: 3 };
    expect(await measured(ibuprofen, { ...measure, exclude_smarts: 'C~[O:1]' })).toEqual({ m_percent });
    expect(await measured(ibuprofen, { ...measure, exclude_atoms: [14, 15] })).toEqual({ m_percent });
  });
});

describe('checks before a run', () => {
  const check = (settings) =>
    checkWorkflow(
      `stages:\n  - { backend: builtin, operation: generate_conformers }\n  - { backend: builtin, operation: descriptors, settings: ${settings} }`,
      'workflow.yaml',
    );

  test.for([
    ['{ name: a, type: distance }', /picks no atoms/],
    ['{ name: a, type: distance, smarts: CO, atoms: [1, 2] }', /two ways/],
    [
      '{ name: a, type: distance, smarts: "C(=O)O" }',
      /picks 3 atoms, but a measure of type distance takes 2/,
    ],
    ['{ name: a, type: distance, smarts: "[C:1][O:1]" }', /map is used twice/],
    ['{ name: a, type: distance, smarts: "CO 1" }', /space/],
    ['{ name: a, type: angle, atoms: [1, 2] }', /takes 3/],
    ['{ name: a, type: angle, atoms: [1, 2, 1] }', /listed twice/],
    ['{ name: "=1+1", type: distance, smarts: CO }', /cannot begin a column name/],
    ['{ name: radius_of_gyration, type: distance, smarts: CO }', /already/],
    ['{ name: a, type: distance, smarts: CO }, { name: A, type: distance, smarts: CN }', /already/],
    ['{ name: a, type: distance, smarts: CO, radius: 5 }', /only to a measure of type buried_volume/],
    ['{ name: a, type: charge, smarts: O }', /No earlier stage computes a charge/],
    ['{ name: a, type: shielding, smarts: O }', /No earlier stage computes shieldings/],
    ['{ name: a, type: lenght, smarts: CO }', /cannot be "lenght"/],
  ])('%s is refused', ([measures, message]) => {
    const { problems } = check(`{ measures: [${measures}] }`);
    expect(problems[0]).toMatchObject({
      severity: 'error',
      line: 3,
      message: expect.stringMatching(message),
    });
  });

  const dft = { method: 'PBE0', basis: 'def2-SVP' };

  test.for([
    ['mulliken', 'xtb.single_point', {}, undefined],
    ['mulliken', 'xtb.single_point', { method: 'gfnff' }, 'not GFN-FF'],
    ['mulliken', 'orca.nmr', dft, 'ORCA or Psi4 calculation'],
    ['loewdin', 'xtb.single_point', {}, 'an ORCA or Psi4 stage'],
    ['loewdin', 'psi4.single_point', dft, undefined],
    ['hirshfeld', 'orca.single_point', dft, 'charges: [hirshfeld]'],
    ['hirshfeld', 'orca.single_point', { ...dft, charges: ['hirshfeld'] }, undefined],
    ['npa', 'psi4.single_point', dft, 'nbo: true'],
    ['npa', 'orca.single_point', { ...dft, nbo: true }, undefined],
  ])('a %s charge after %s %j is refused if it could only be empty', ([scheme, name, settings, remedy]) => {
    const [backend, operation] = name.split('.');
    const measures = [{ name: 'a', type: 'charge', smarts: 'O', scheme }];
    const stages = [
      { backend: 'builtin', operation: 'generate_conformers' },
      { backend, operation, settings },
      { backend: 'builtin', operation: 'descriptors', settings: { measures } },
    ];
    expect(checkWorkflow(JSON.stringify({ stages }), 'workflow.yaml').problems).toMatchObject(
      remedy ? [{ severity: 'error', remedy: expect.stringContaining(remedy) }] : [],
    );
  });

  test('a SMARTS that RDKit cannot read is an error at its place', async () => {
    const { plan } = check('{ measures: [{ name: a, type: distance, smarts: "C1O" }] }');
    expect(await checkMeasures(plan)).toMatchObject([
      { severity: 'error', path: ['stages', 1, 'settings', 'measures', 0, 'smarts'] },
    ]);
  });

  test('systems that a measure misses, or matches ambiguously, are counted', async () => {
    const { plan } = check('{ measures: [{ name: a, type: distance, smarts: "C=O" }] }');
    const systems = ['CC=O', 'CC', 'CCO', 'CC(=O)CC=O'].map((smiles) => ({ systemId: smiles, smiles }));
    expect((await checkMeasures(plan, systems)).map(({ message }) => message)).toEqual([
      expect.stringContaining('no atoms in 2 of 4 systems, such as "CC"'),
      expect.stringContaining('inequivalent atoms in 1 of 4 systems'),
    ]);
  });
});

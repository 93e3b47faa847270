import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { perceiveMolecule } from '../../src/main/perception/molecule.ts';
import { loadRdkit, withMol } from '../../src/main/perception/rdkit.ts';
import { angle, dihedral, distance } from '../../src/shared/chem/geometry.ts';
import { findStereoChanges } from '../../src/shared/chem/stereo.ts';
import { needData } from '../support/requirements.ts';
import { fixture, imported, importFiles, inchiOf, xyzText } from './support.ts';

// The fixtures were embedded and written by Python's RDKit 2022.09 from this SMILES.
const enoate = 'C[C@H](O)/C=C/C(=O)[O-]';
const read = (name) => readFileSync(fixture(name), 'utf8');
const atoms = read('enoate.xyz').trim().split('\n').slice(2);
const heavyAtoms = atoms.filter((line) => !line.startsWith('H'));
const moved = (move) =>
  atoms.map((line) => {
    const [element, ...position] = line.split(/\s+/);
    return [element, ...move(position.map(Number))].join(' ');
  });
const mirrored = moved(([x, y, z]) => [-x, y, z]);
const water = ['O 0 0 0.117', 'H 0 0.757 -0.469', 'H 0 -0.757 -0.469'];
const [firstRecord] = read('two.sdf').split('$$$$\n');
const molblockOf = async (smiles, version = 'get_molblock') =>
  withMol(await loadRdkit(), smiles, (mol) => mol[version]());

async function expectEnoate(system) {
  expect(system).toMatchObject({ charge: -1, multiplicity: 1 });
  expect(await inchiOf(system.smiles)).toBe(await inchiOf(enoate));
}

test.for(['two.sdf', 'enoate.xyz', 'enoate.pdb', 'enoate.inp', 'enoate.gjf'])(
  '%s gives the molecule, its stereo and its geometry, directly or through a table',
  async (name) => {
    const direct = await imported(fixture(name));
    const one = name === 'two.sdf' ? firstRecord : read(name);
    const named = await importFiles({
      'table.csv': `structure\nfiles\\${name}\n`,
      [`files/${name}`]: one.replaceAll('\n', '\r\n'),
    });
    for (const { systems, errors, warnings } of [direct, named]) {
      expect([errors, warnings]).toEqual([[], []]);
      await expectEnoate(systems[0]);
      const molecule = await perceiveMolecule(systems[0]);
      const [geometry] = systems[0].structure.geometries;
      expect(molecule.atoms.map((atom) => atom.element)).toEqual(atoms.map((line) => line[0]));
      expect(geometry[0]).toBeCloseTo(Number(atoms[0].split(/\s+/)[1]), 2);
      expect(findStereoChanges(molecule, geometry)).toEqual([]);
      expect(systems[0].inferred).toContain('smiles');
    }
  },
);

describe('SDF and MOL', () => {
  test('titles are ids and data fields are own columns', async () => {
    expect(await imported(fixture('two.sdf'))).toMatchObject({
      userColumns: ['yield'],
      systems: [
        { systemId: 'enoate', userValues: ['85.5'] },
        { systemId: 'picoline', smiles: 'Cc1ccncc1', userValues: ['12'] },
      ],
    });
  });

  test.for(['get_molblock', 'get_v3Kmolblock'])(
    'a drawing (%s) keeps wedges, isotopes and maps, and has no geometry',
    async (version) => {
      const smiles = '[13CH3:4][C@H](O)/C=C\\C';
      const { systems, warnings } = await importFiles({ 'drawn.mol': await molblockOf(smiles, version) });
      expect(systems).toMatchObject([{ systemId: 'drawn', smiles, structure: { geometries: [] } }]);
      expect(warnings).toEqual([]);
    },
  );

  test('a drawing without wedges has its isomers enumerated', async () => {
    const { systems } = await importFiles(
      { 'a.mol': await molblockOf('CC(O)C(C)N') },
      { undefinedStereo: 'enumerate' },
    );
    const molecules = await Promise.all(systems.map(perceiveMolecule));
    expect(new Set(molecules.map((molecule) => molecule.smiles)).size).toBe(2);
    expect(molecules.map((molecule) => molecule.stereoCentres.length)).toEqual([2, 2]);
  });

  test.for(['CCN', 'see notebook'])(
    'the structure outranks the SMILES field "%s", with a warning',
    async (field) => {
      const { systems, warnings } = await importFiles({
        'a.sdf': `${await molblockOf('CCO')}> <SMILES>\n${field}\n\n$$$$\n`,
      });
      expect(systems).toMatchObject([{ smiles: 'CCO' }]);
      expect(warnings).toEqual([expect.stringContaining('structure is used')]);
    },
  );

  test.for([
    ['OMe', [expect.stringContaining('only one atom for "OMe" at atom 3')]],
    ['C3', []],
    ['CH3', []],
  ])('the label %s on a carbon gets a warning if it hides a group', async ([label, expected]) => {
    const molblock = (await molblockOf('OCC')).replace('M  END', `A    3\n${label}\nM  END`);
    expect((await importFiles({ 'a.mol': molblock })).warnings).toEqual(expected);
  });

  test('stereo that is marked as racemic gets a warning', async () => {
    const molblock = await molblockOf('C[C@H](O)[C@@H](C)N |&1:1,3|', 'get_v3Kmolblock');
    expect((await importFiles({ 'a.mol': molblock })).warnings).toEqual([
      expect.stringContaining('relative or mixed'),
    ]);
  });

  test('a lost title line, a shared title and a damaged record cost no other row', async () => {
    const [ethanol, ether] = [await molblockOf('CCO'), await molblockOf('COC')];
    const records = [
      ethanol.slice(1),
      `Untitled${ether}`,
      `Untitled${ethanol.replace('  1  2  1', '  1  9  1')}`,
    ];
    const { systems, errors } = await importFiles({
      'a.sdf': records.map((record) => `${record}$$$$\n`).join(''),
    });
    expect(systems.map((system) => system.smiles)).toEqual(['CCO', 'COC', '']);
    expect(errors).toEqual([expect.stringMatching(/row 3.*damaged/)]);
  });

  test('a plain bond from a phosphine to a metal adds no hydrogen', async () => {
    const molblock = (await molblockOf('C[Si](C)(C)[Au]Cl'))
      .replace(' Si ', ' P  ')
      .replace(/( P {3}0(?: {2}0){4}) {2}4/, '$1  0');
    const { systems } = await importFiles({ 'a.mol': molblock });
    expect((await perceiveMolecule(systems[0])).atoms.filter((atom) => atom.element === 'H')).toHaveLength(9);
  });

  test('the Platinum ligands are the molecules that Python’s RDKit reads from them', async (context) => {
    const { systems, errors } = await imported(needData(context, 'platinum', 'crystal.sdf'));
    const reference = parse(readFileSync(needData(context, 'platinum', 'systems.csv')), { columns: true });
    expect(errors).toEqual([]);
    const differing = [];
    for (const [index, { system_id, smiles }] of reference.entries()) {
      // That RDKit also marks the phosphorus of a phosphate, whose oxygens are alike.
      const plain = smiles.replace(/\[P@+\]/g, 'P');
      if ((await inchiOf(systems[index].smiles)) !== (await inchiOf(plain)))
        differing.push([system_id, smiles, systems[index].smiles]);
    }
    expect(differing).toEqual([]);
  });
});

describe('XYZ', () => {
  test('the frames of an ensemble are one system', async () => {
    const frames = [atoms, moved(([x, y, z]) => [y, z, x + 1])].map((frame, index) =>
      xyzText(frame, `  -26.4${index}`),
    );
    const { systems, warnings } = await importFiles({ 'crest_conformers.xyz': frames.join('') });
    expect(systems).toMatchObject([
      { systemId: 'crest_conformers', structure: { geometries: { length: 2 } } },
    ]);
    await expectEnoate(systems[0]);
    expect(warnings).toEqual([expect.stringContaining('no charge. A closed shell needs -1')]);
  });

  test('frames of another isomer never share a system', async () => {
    const text = [atoms, mirrored, atoms].map((frame) => xyzText(frame, '-1 1')).join('');
    const { systems, warnings } = await importFiles({ 'a.xyz': text });
    expect(systems.map(({ entryId, structure }) => [entryId, structure.geometries.length])).toEqual([
      ['a', 2],
      ['a', 1],
    ]);
    expect(warnings).toEqual([expect.stringContaining('2 isomers')]);
  });

  test('a SMILES beside the file gives bonds and hydrogens, in any atom order', async () => {
    const files = { 'table.csv': `smiles,structure\n${enoate},a.xyz\n${enoate.replace('@', '')},b.xyz\n` };
    const { systems } = await importFiles({
      ...files,
      'a.xyz': xyzText(atoms.toReversed()),
      'b.xyz': xyzText(heavyAtoms),
    });
    expect(systems.map((system) => system.smiles)).toEqual([enoate, enoate]);
    const molecule = await perceiveMolecule(systems[0]);
    const [geometry] = systems[0].structure.geometries;
    expect(Math.max(...molecule.bonds.map((bond) => distance(geometry, ...bond.atoms)))).toBeLessThan(1.6);
    expect(findStereoChanges(molecule, geometry)).toEqual([]);
    expect(systems[1].structure.geometries[0].slice(3 * heavyAtoms.length)).toEqual(Array(21).fill(null));
  });

  test.for([
    [`${enoate},a.xyz`, xyzText(mirrored), /another stereoisomer/],
    ['CCO,a.xyz', xyzText(atoms), /not those of the SMILES/],
    [',b.xyz', '', /b\.xyz: There is no such file/],
    [',a.xyz', xyzText(atoms) + xyzText(water), /several different molecules/],
    [',a.xyz', xyzText(atoms).slice(0, -45), /line 1: The frame should have 15 atoms|Expected an element/],
    [',a.xyz', xyzText([...water, water[0]]), /Atoms 1 and 4 are only 0.00/],
    [',a.xyz', xyzText(moved((position) => position.map((value) => value * 1.8897))), /bohr/],
    [',a.xyz', xyzText(['O 0 0 0', 'H 0 0 NaN']), /line 4: Expected an element/],
  ])('the row %s is refused (%#)', async ([row, xyz, cause]) => {
    const { errors } = await importFiles({ 'table.csv': `smiles,structure\n${row}\n`, 'a.xyz': xyz });
    expect(errors).toEqual([expect.stringMatching(cause)]);
  });

  test.for([
    [['charge=0 spin=3'], /spin "3", which could be/],
    [['Spin: 2'], /spin "2", which could be/],
    [['multiplicity=2.5'], /cannot be "2.5"/],
    [['0 1', '0 3'], /differ in multiplicity: 1 and 3/],
    [['0 3', '2 3'], /differ in charge: 0 and 2/],
  ])('a named file that says %j needs the state in its row', async ([comments, cause]) => {
    const { systems, errors } = await importFiles({
      'table.csv': 'id,structure,charge,multiplicity\nblank,a.xyz,,\nstated,a.xyz,0,3\n',
      'a.xyz': comments.map((comment) => xyzText(water, comment)).join(''),
    });
    expect(systems.map((system) => system.multiplicity)).toEqual([null, 3]);
    expect(errors).toEqual([expect.stringMatching(cause)]);
  });

  test.for([
    ['multiplicity=triplet', 3],
    ['uhf=2', 3],
    ['spin=0', 1],
  ])('a named file that says %s has multiplicity %i', async ([comment, multiplicity]) => {
    const files = { 'table.csv': 'structure\na.xyz\n', 'a.xyz': xyzText(water, comment) };
    expect((await importFiles(files)).systems).toMatchObject([{ multiplicity }]);
  });

  test('missing hydrogens are added, with a warning', async () => {
    const { systems, warnings } = await importFiles({ 'a.xyz': xyzText(heavyAtoms, 'charge=-1') });
    await expectEnoate(systems[0]);
    expect(warnings).toEqual([expect.stringContaining('7 hydrogens were added')]);
  });

  const ring = (element, count, radius, z = 0) =>
    Array.from(
      { length: count },
      (_, k) =>
        `${element} ${radius * Math.cos((2 * Math.PI * k) / count)} ${radius * Math.sin((2 * Math.PI * k) / count)} ${z}`,
    );
  const benzene = [...ring('C', 6, 1.39), ...ring('H', 6, 2.48)];

  test.for([
    ['O', 0, 1, water.map((line) => line.replace('O', '8').replace('H', 'h').replaceAll('.', ','))],
    ['O=C=O', 0, 1, ['O 0 0 -1.16', 'C 0 0 0', 'O 0 0 1.16']],
    ['[C-]#[O+]', 0, 1, ['C 0 0 0', 'O 0 0 1.13']],
    ['[N-]=[N+]=[N-]', -1, 1, ['N 0 0 -1.18', 'N 0 0 0', 'N 0 0 1.18']],
    ['[N+]([O-])([O-])=O', -1, 1, ['N 0 0 0', ...ring('O', 3, 1.25)]],
    ['[CH3]', 0, 2, ['C 0 0 0', ...ring('H', 3, 1.08)]],
    ['[CH3+]', 1, 1, ['C 0 0 0', ...ring('H', 3, 1.08)]],
    ['F[C]F', 0, 1, ['F 1.03 0.79 0', 'C 0 0 0', 'F -1.03 0.79 0']],
    ['F[P-](F)(F)(F)(F)F', -1, 1, ['P 0 0 0', ...ring('F', 4, 1.6), 'F 0 0 1.6', 'F 0 0 -1.6']],
    ['c1ccccc1', 0, 1, benzene],
    ['[CH+]1[CH]C=CC=C1', 1, 2, benzene],
    ['[Cl-]', -1, 1, ['Cl 0 0 0']],
  ])('%s is derived from its geometry', async ([smiles, charge, multiplicity, lines]) => {
    const { systems } = await importFiles({ 'a.xyz': xyzText(lines, `charge=${charge}`) });
    expect(systems).toMatchObject([{ charge, multiplicity }]);
    expect(await inchiOf(systems[0].smiles)).toBe(await inchiOf(smiles));
  });

  test('ferrocene comes through as two rings on iron(II)', async () => {
    const rings = [1.65, -1.65].flatMap((z) => [...ring('C', 5, 1.22, z), ...ring('H', 5, 2.3, z)]);
    const { systems, warnings } = await importFiles({ 'a.xyz': xyzText(['Fe 0 0 0', ...rings]) });
    const { atoms, bonds, stereoCentres } = await perceiveMolecule(systems[0]);
    expect([
      atoms.length,
      atoms[0].formalCharge,
      bonds.filter((bond) => bond.dative).length,
      stereoCentres,
    ]).toEqual([21, 2, 10, []]);
    expect(warnings).toEqual([expect.stringContaining('no charge'), expect.stringContaining('spin states')]);
  });

  test('the complexes of the buried-volume set come through whole', async (context) => {
    for (let number = 1; number <= 18; number++) {
      const file = needData(context, 'sterics', 'buried_volume', `${number}.xyz`);
      const { systems, errors } = await imported(file);
      expect(errors).toEqual([]);
      expect(systems[0].smiles).not.toContain('.');
      expect((await perceiveMolecule(systems[0])).atoms).toHaveLength(parseInt(readFileSync(file, 'utf8')));
    }
  });
});

describe('inputs of ORCA and Gaussian', () => {
  test.for([
    [
      'a.gjf',
      '# HF\n\ntitle\n\n0 3\nO\nO 1 roo\nH 1 roh 2 a\nH 2 roh 1 a 3 -d\n\nroo=1.45\nroh 0.97\na = 100.0\nd=-115.0\n\n',
    ],
    [
      'a.com',
      '# HF\n\ntitle\n\n0,3\nO1\nO2,O1,1.45\nH3,O1,0.97,O2,100.\nH4,O2,0.97,O1,100.,H3,d,0\nVariables:\nd 115.\n',
    ],
    ['a.inp', '! HF\n*gzmt 0 3\nO\nO 1 1.45\nH 1 0.97 2 100\nH 2 0.97 1 100 3 115\n*\n'],
    [
      'a.inp',
      '! HF Bohrs\n* int 0 3\nO 0 0 0 0 0 0\nO 1 0 0 2.7401 0 0\nH 1 2 0 1.83303 100 0\nH 2 1 3 1.83303 100 115 # last\n*\n',
    ],
  ])('the Z-matrix of %s (%#) gives its own lengths and angles', async ([name, text]) => {
    const { systems } = await importFiles({ [name]: text });
    expect(systems).toMatchObject([
      { smiles: 'OO', charge: 0, multiplicity: 3, inferred: ['entry_id', 'smiles'] },
    ]);
    const [xyz] = systems[0].structure.geometries;
    const measured = [
      distance(xyz, 0, 1),
      distance(xyz, 1, 3),
      angle(xyz, 2, 0, 1),
      dihedral(xyz, 2, 0, 1, 3),
    ];
    expect(measured).toEqual([1.45, 0.97, 100, 115].map((value) => expect.closeTo(value, 3)));
  });

  test('frozen atoms, isotopes and a geometry in another file are read', async () => {
    const gaussian = `# HF\n\nt\n\n0 1\n${water[0].replace('O', 'O(Iso=18) -1')}\n${water[1].replace('H', 'H 0')}\n${water[2]}\n\n`;
    expect((await importFiles({ 'a.gjf': gaussian })).systems).toMatchObject([{ smiles: '[18OH2]' }]);
    const orca = `* xyz 0 1\n${water.join('\n')} M = 2.014\n*\n`;
    expect((await importFiles({ 'a.inp': orca })).systems[0].smiles).toContain('[2H]');
    const { systems } = await importFiles({
      'a.inp': '! HF\n* xyzfile 1 2 w.xyz\n',
      'w.xyz': xyzText(water),
    });
    expect(systems).toMatchObject([{ smiles: '[OH2+]', charge: 1, multiplicity: 2 }]);
  });

  test.for([
    ['a.inp', '! HF\n* xyz 0 1\nO: 0 0 0\n*\n', /line 3.*Ghost atoms/],
    ['a.inp', '! HF\n* xyz 0 1\nO 0 0 0\n', /never closed/],
    ['a.gjf', '# HF geom=check\n\nt\n\n0 1\n\n', /checkpoint/],
    ['a.inp', `! HF\n* xyz 0 2\n${water.join('\n')}\n*\n`, /10 electrons/],
  ])('%s is refused (%#)', async ([name, text, cause]) => {
    expect((await importFiles({ [name]: text })).errors).toEqual([expect.stringMatching(cause)]);
  });
});

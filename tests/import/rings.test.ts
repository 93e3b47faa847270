import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { drawMolecule } from '../../src/main/perception/drawing.ts';
import { loadRdkit, withMol } from '../../src/main/perception/rdkit.ts';
import { countRings } from '../../src/main/perception/ring-count.ts';
import { importCsv, importFiles, importRow } from './support.ts';

const cycloparaphenylene = (units) => `c9(cc1)ccc1${'-c(cc1)ccc1'.repeat(units - 1)}-9`;
const glucose = (link = '') => `O[C@H]1O[C@H](CO)[C@H]${link}([C@H](O)[C@H]1O)`;
const cyclodextrin = (units) => (glucose().repeat(units - 1) + glucose('9')).replace('O', 'O9');

/** Para-linked rings in a loop, as atom numbers and bond orders. */
const loopOfRings = (units) =>
  Array.from({ length: 6 * units }, (_, atom) => [
    [atom + 1, atom - (atom % 6) + ((atom + 1) % 6) + 1, 1 + (atom % 2)],
    ...(atom % 6 === 3 ? [[atom + 1, ((atom + 3) % (6 * units)) + 1, 1]] : []),
  ]).flat();
const inColumns = (numbers) => numbers.map((number) => String(number).padStart(3)).join('');

test('rings are counted as RDKit lists them, in any graph', async () => {
  const rdkit = await loadRdkit();
  const atoms = [...Array(16).keys()];
  const pairs = atoms.flatMap((a) => atoms.slice(0, a).map((b) => [a, b]));
  fc.assert(
    fc.property(fc.shuffledSubarray(pairs, { minLength: 12, maxLength: 28 }), (bonds) => {
      const closures = (atom) => bonds.map((bond, at) => (bond.includes(atom) ? `%${10 + at}` : '')).join('');
      const smiles = atoms.map((atom) => `[Au]${closures(atom)}`).join('.');
      const [{ extensions }] = withMol(rdkit, smiles, (mol) => JSON.parse(mol.get_json())).molecules;
      expect(countRings(bonds)).toBe(extensions[0].atomRings?.length ?? 0);
    }),
    { numRuns: 100 },
  );
});

test('a macrocycle through too many rings fails its own row, and is not drawn', async () => {
  const large = [cycloparaphenylene(11), cycloparaphenylene(60), cyclodextrin(26)];
  large.push(cycloparaphenylene(40).replace('-c', '/C=C/c'));
  const { systems, errors } = await importCsv(['smiles', ...large, 'CCO'].join('\n'));
  expect(errors).toEqual(large.map(() => expect.stringContaining('limit of 1,500 rings')));
  expect(systems.at(-1).invalid).toBeUndefined();
  const request = { smiles: cycloparaphenylene(30), width: 200, height: 150, dark: false };
  expect(drawMolecule(await loadRdkit(), request)).toBeUndefined();
});

test('it fails as a MOL record of either version, too', async () => {
  const [atoms, bonds] = [[...Array(240).keys()], loopOfRings(40)];
  const v2000 = [
    `${inColumns([atoms.length, bonds.length])}  0  0  0  0  0  0  0  0999 V2000`,
    ...atoms.map(() => '    0.0000    0.0000    0.0000 C   0  0'),
    ...bonds.map(inColumns),
  ];
  const v3000 = [
    'BEGIN CTAB',
    `COUNTS ${atoms.length} ${bonds.length} 0 0 0`,
    'BEGIN ATOM',
    ...atoms.map((atom) => `${atom + 1} C 0 0 0 0`),
    'END ATOM',
    'BEGIN BOND',
    ...bonds.map(([a, b, order], at) => `${at + 1} ${order} ${a} ${b}`),
    'END BOND',
    'END CTAB',
  ].map((line) => `M  V30 ${line}`);
  for (const lines of [v2000, ['  0  0  0  0  0  0  0  0  0  0999 V3000', ...v3000]]) {
    const { errors } = await importFiles({ 'a.mol': ['', '', '', ...lines, 'M  END'].join('\n') });
    expect(errors).toEqual([expect.stringContaining('limit of 1,500 rings')]);
  }
});

test.for(
  Object.entries({
    '[8]cycloparaphenylene': cycloparaphenylene(8),
    'a cyclodextrin of ten units': cyclodextrin(10),
    'a crown ether of 30 units': `O1CC${'OCC'.repeat(29)}1`,
    phthalocyanine: 'c1ccc2c(c1)c1nc2nc2[nH]c(nc3nc(nc4[nH]c(n1)c1ccccc41)c1ccccc31)c1ccccc21',
    'a chain of 40 benzene rings': 'c(cc1)ccc1'.repeat(40).replace('c(cc1)', 'Cc(cc1)'),
    C60: 'c12c3c4c5c1c1c6c7c2c2c8c3c3c9c4c4c%10c5c5c1c1c6c6c%11c7c2c2c7c8c3c3c8c9c4c4c9c%10c5c5c1c1c6c6c%11c2c2c7c3c3c8c4c4c9c5c1c1c6c2c3c41',
  }),
)('%s is within the limit', async ([, smiles]) => {
  expect((await importRow(`${smiles},,`)).errors).toEqual([]);
});

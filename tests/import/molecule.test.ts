import { execFileSync } from 'node:child_process';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { drawMolecule } from '../../src/main/perception/drawing.ts';
import { rearrange } from '../../src/main/perception/graph.ts';
import { parseSmiles, perceiveMolecule } from '../../src/main/perception/molecule.ts';
import { loadRdkit } from '../../src/main/perception/rdkit.ts';
import { writeSmiles } from '../../src/main/perception/write-smiles.ts';
import { dihedral, signedVolume } from '../../src/shared/chem/geometry.ts';
import { writeMolblock } from '../../src/shared/chem/molblock.ts';
import { needRdkitPython } from '../support/requirements.ts';
import { inchiOf } from './support.ts';

const withStereo = [
  'C[C@H](O)CC',
  '[C@H](C)(O)CC',
  '[H][C@](F)(Cl)Br',
  'C[C@H]1CC[C@@H](C)CC1',
  'C[C@@]12CC[C@@H](CC1=O)C2(C)C',
  'OC[C@H]1O[C@@H](O)[C@H](O)[C@@H](O)[C@@H]1O',
  'C[S@](=O)c1ccccc1',
  'C[P@]1CCC[C@@H]1C',
  'C1C/C=C/CCCCCCCC1',
  'c1ccccc1/N=N\\c1ccccc1',
  'F/C(Cl)=C/C=C\\C(C)=N/O',
];

test('atoms keep the order of the SMILES, and the hydrogens follow', async () => {
  const { atoms, bonds, smiles } = await perceiveMolecule({ smiles: 'OC([2H])=O' });
  expect(atoms.map((atom) => atom.element).join('')).toBe('OCHOH');
  expect(bonds.map((bond) => [...bond.atoms, bond.order])).toEqual([
    [0, 1, 1],
    [1, 2, 1],
    [1, 3, 2],
    [0, 4, 1],
  ]);
  expect(smiles).toBe('[2H]C(=O)O');
});

// The numbers of signals in the 13C NMR spectra, and equal oxygens by resonance.
test.for([
  ['Cc1ccccc1', 'C', 5],
  ['c1ccc2ccccc2c1', 'C', 3],
  ['C1CC1.C1CCCCC1', 'C', 2],
  ['CC(=O)[O-]', 'O', 1],
  ['CC(=O)O', 'O', 2],
])('%s has the right symmetry classes of %s', async ([smiles, element, count]) => {
  const { atoms } = await perceiveMolecule({ smiles });
  expect(
    new Set(atoms.filter((atom) => atom.element === element).map((atom) => atom.symmetryClass)).size,
  ).toBe(count);
});

test.for([
  ['meso-tartaric acid', 'OC(=O)[C@H](O)[C@H](O)C(=O)O', true],
  ['(R,R)-tartaric acid', 'OC(=O)[C@H](O)[C@@H](O)C(=O)O', false],
  ['1,4-dimethylcyclohexane', 'C[C@H]1CC[C@@H](C)CC1', true],
  ['an alkylidenecyclohexane', 'C/C=C1/CC[C@H](C)CC1', false],
  ['a racemic pair', 'C[C@H](O)CC.C[C@@H](O)CC', true],
])('%s is told as chiral or not', async ([, smiles, achiral]) => {
  expect((await perceiveMolecule({ smiles })).achiral).toBe(achiral);
});

test('the 64 ways to write an inositol are its nine isomers, two of them chiral', async () => {
  const achiralByInchi = new Map();
  for (let bits = 0; bits < 64; bits++) {
    let at = 0;
    const smiles = 'O[C@H]1[C@H](O)[C@H](O)[C@H](O)[C@H](O)[C@H]1O'.replaceAll('@', () =>
      (bits >> at++) & 1 ? '@@' : '@',
    );
    const molecule = await perceiveMolecule({ smiles });
    expect(await inchiOf(molecule.smiles), smiles).toBe(await inchiOf(smiles));
    achiralByInchi.set(await inchiOf(smiles), molecule.achiral);
  }
  expect([...achiralByInchi.values()].sort()).toEqual([false, false, ...Array(7).fill(true)]);
});

const python = (context, script, input) =>
  JSON.parse(
    execFileSync(
      needRdkitPython(context),
      ['-c', `import json, sys\nfrom rdkit import Chem\nfrom rdkit.Chem import AllChem\n${script}`],
      {
        input: JSON.stringify(input),
        stdio: 'pipe',
      },
    ),
  );

test("centres and double bonds have the hands that Python's RDKit embeds", async (context) => {
  const geometries = python(
    context,
    `
def embed(smiles):
    keep = Chem.SmilesParserParams()
    keep.removeHs = False
    mol = Chem.AddHs(Chem.MolFromSmiles(smiles, keep))
    AllChem.EmbedMolecule(mol, randomSeed=1)
    return mol.GetConformer().GetPositions().flatten().tolist()
print(json.dumps([embed(smiles) for smiles in json.load(sys.stdin)]))`,
    withStereo,
  );
  for (const [index, smiles] of withStereo.entries()) {
    const { stereoCentres, stereoBonds } = await perceiveMolecule({ smiles });
    const xyz = geometries[index];
    expect(stereoCentres.length + stereoBonds.length).toBeGreaterThan(0);
    for (const { atom, neighbours } of stereoCentres)
      expect(signedVolume(xyz, atom, ...neighbours), smiles).toBeGreaterThan(0);
    for (const { atoms, cis } of stereoBonds)
      expect(Math.abs(dihedral(xyz, ...atoms)) < 90, smiles).toBe(cis);
  }
});

test('a SMILES written in any atom order is the same compound, in that order', async () => {
  const rdkit = await loadRdkit();
  const others = [
    'c1cc[nH]c1-c1ccccn1',
    '[13CH3:3][CH]C(=O)[O-].[Na+]',
    'O[C@H]1[C@H](O)[C@@H](O)[C@H](O)[C@@H](O)[C@@H]1O',
  ];
  const shuffled = fc.constantFrom(...withStereo, ...others).chain((smiles) => {
    const atoms = [...Array(parseSmiles(rdkit, smiles).writtenAtoms).keys()];
    return fc.tuple(fc.constant(smiles), fc.shuffledSubarray(atoms, { minLength: atoms.length }));
  });
  await fc.assert(
    fc.asyncProperty(shuffled, async ([smiles, order]) => {
      const { graph } = parseSmiles(rdkit, smiles);
      const written = writeSmiles(rdkit, graph, order);
      expect(await inchiOf(written.smiles)).toBe(await inchiOf(smiles));
      expect(order.map((atom) => written.atomOrder[atom])).toEqual([...order.keys()]);
      expect(rearrange(parseSmiles(rdkit, written.smiles).graph, written.atomOrder).atoms).toEqual(
        graph.atoms,
      );
    }),
    { numRuns: 200 },
  );
});

test("Python's RDKit reads our MOL records as the same molecules", async (context) => {
  const cases = [
    'CC(=O)[O-]',
    'C[CH2]',
    'C[C]C',
    '[CH]',
    '[13CH3:5][2H]',
    '[Na+].[Cl-]',
    '[Na]',
    'N->[Pt](Cl)(Cl)<-N',
    'C'.repeat(340),
  ];
  const molblocks = [];
  for (const smiles of cases) {
    const molecule = await perceiveMolecule({ smiles });
    molblocks.push(
      writeMolblock(
        molecule,
        molecule.atoms.flatMap((_, atom) => [atom, atom % 2, atom % 3]),
        '$$$$\nM  END',
      ),
    );
  }
  const pairs = python(
    context,
    `print(json.dumps([[Chem.MolToSmiles(Chem.MolFromMolBlock(block)), Chem.CanonSmiles(smiles)] for smiles, block in json.load(sys.stdin)]))`,
    cases.map((smiles, index) => [smiles, molblocks[index]]),
  );
  for (const [read, expected] of pairs) expect(read).toBe(expected);
  expect(molblocks.map((block) => block.includes('V3000'))).toEqual([...Array(7).fill(false), true, true]);
  expect(molblocks[0]).not.toMatch(/^\$\$\$\$/m);
});

test('a drawing shows every atom number, and none of the text that followed the SMILES', async () => {
  const request = { smiles: 'CCO <script>', width: 200, height: 150, dark: false };
  const rdkit = await loadRdkit();
  const svg = drawMolecule(rdkit, { ...request, atomNumbers: true });
  expect(svg.match(/class='note'/g)).toHaveLength(3);
  expect(svg).not.toContain('script');
  expect(drawMolecule(rdkit, { ...request, smiles: 'C1CC' })).toBeUndefined();
});

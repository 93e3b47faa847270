// Energies are MMFF94s in kcal/mol, from RDKit 2022.09; the lowest minima were found with 400 of its starts.
import { expect, test } from 'vitest';
import { CartesianModel } from '../../src/main/conformers/cartesian.ts';
import { claimMachine } from '../../src/main/conformers/kernels/machine.ts';
import { modelOf } from '../../src/main/conformers/model.ts';
import { symmetricEigensystem } from '../../src/shared/chem/eigen.ts';
import { angle, dihedral, distance, signedVolume } from '../../src/shared/chem/geometry.ts';
import { findStereoChanges } from '../../src/shared/chem/stereo.ts';
import { anyConformerOf, conformersOf, mmff } from './support.ts';

const MENTHOL = 'CC(C)[C@@H]1CC[C@@H](C)C[C@H]1O';
const LIDOCAINE = 'CCN(CC)CC(=O)Nc1c(C)cccc1C';

test.for([
  ['CCCC', [-5.076, -4.294], [1, 2]],
  ['C1CCCCC1', [-3.561, 2.37], [1, 2]],
  ['CC(=O)O', [-26.406, -20.534], [1, 1]],
  ['CNC(C)=O', [-25.255, -23.286], [1, 1]],
])('%s has exactly its known conformers', async ([smiles, energies, degeneracies]) => {
  const { conformers } = await conformersOf(smiles);
  expect(conformers.map(({ energyKcalMol }) => energyKcalMol)).toEqual(
    energies.map((energy) => expect.closeTo(energy, 2)),
  );
  expect(conformers.map(({ degeneracy }) => degeneracy)).toEqual(degeneracies);
});

test.for([
  'c1ccccc1',
  'CC(C)(C)c1ccc(cc1)C(=O)[O-]',
  'CC(C)(C)P(C(C)(C)C)C(C)(C)C',
  'C12C3C4C1C5C2C3C45',
  '[Cl-]',
  '[H][H]',
  '[Xe]',
])('%s has one conformer', async (smiles) => expect((await conformersOf(smiles)).conformers).toHaveLength(1));

test.for([
  ['ibuprofen', 'CC(C)Cc1ccc(cc1)[C@H](C)C(=O)O', 23.79],
  ['menthol', MENTHOL, 17.774],
  ['glucose', 'OC[C@H]1O[C@@H](O)[C@H](O)[C@@H](O)[C@@H]1O', 78.584],
  ['lidocaine', LIDOCAINE, 54.291],
  ['cyclododecane', 'C1CCCCCCCCCCC1', 13.383],
])('the lowest minimum of %s comes first, whatever the seed', async ([, smiles, energy]) => {
  for (const seed of [1, 2, 3]) {
    const { energies } = await conformersOf(smiles, { seed, maxConformers: 1 });
    expect(energies[0]).toBeLessThan(energy + 0.005);
  }
});

test('the degeneracies of butan-2-ol and propan-1-ol add up to their staggered rotamers', async () => {
  const count = async (smiles) =>
    (await conformersOf(smiles)).conformers.reduce((sum, { degeneracy }) => sum + degeneracy, 0);
  expect(await count('C[C@H](O)CC')).toBe(3 ** 2);
  expect(await count('CCCO')).toBe(3 ** 2);
});

test('enantiomers keep their hands and get the same energies', async () => {
  const [right, left] = [await conformersOf('C[C@H](O)CC(=O)NCC'), await conformersOf('C[C@@H](O)CC(=O)NCC')];
  expect(left.energies).toEqual(right.energies);
  for (const { molecule, conformers } of [right, left]) {
    expect(conformers.flatMap(({ coordinates }) => findStereoChanges(molecule, coordinates))).toEqual([]);
  }
});

test.for([
  ['C1C/C=C/CCCCCCCC1', [1, 2, 3, 4], false],
  ['C1C/C=C\\CCCCCCCC1', [1, 2, 3, 4], true],
  ['C1C/C=C/CCCC1', [1, 2, 3, 4], false],
  ['c1ccccc1/N=N/c1ccccc1', [5, 6, 7, 8], false],
  ['c1ccccc1/N=N\\c1ccccc1', [5, 6, 7, 8], true],
])('every conformer of %s has its double bond as stated', async ([smiles, atoms, isCis]) => {
  const { conformers } = await conformersOf(smiles, { effort: 0.3 });
  expect(
    new Set(conformers.map(({ coordinates }) => Math.abs(dihedral(coordinates, ...atoms)) < 90)),
  ).toEqual(new Set([isCis]));
});

test('the isomers of 1,4-dimethylcyclohexane stay apart', async () => {
  const sides = async (smiles) =>
    new Set(
      (await conformersOf(smiles)).conformers.map(({ coordinates: xyz }) =>
        Math.sign(signedVolume(xyz, 1, 0, 2, 7) * signedVolume(xyz, 4, 5, 3, 6)),
      ),
    );
  const [first, second] = [await sides('C[C@H]1CC[C@@H](C)CC1'), await sides('C[C@H]1CC[C@H](C)CC1')];
  expect([first.size, second.size, first.union(second).size]).toEqual([1, 1, 2]);
});

test('an atom number means the same methyl group in every conformer', async () => {
  const { conformers } = await conformersOf(MENTHOL);
  expect(
    new Set(conformers.map(({ coordinates }) => Math.sign(signedVolume(coordinates, 1, 0, 2, 3)))).size,
  ).toBe(1);
});

test('cis and trans complexes never share an ensemble', async () => {
  const { conformers } = await conformersOf('Cl[Pt](Cl)(<-NCC)<-NCC');
  expect(conformers.length).toBeGreaterThan(1);
  expect(new Set(conformers.map(({ coordinates }) => angle(coordinates, 0, 1, 2) > 135)).size).toBe(1);
});

test('stereo that no shape can have fails, naming its atoms', async () => {
  await expect(conformersOf('C[C@]12CC[C@@H](CC1=O)C2(C)C')).rejects.toMatchObject({
    reason: 'embedding_failed',
    message: expect.stringContaining('stereo that is stated at C2, C5'),
  });
  expect((await conformersOf('C[C@]12CC[C@H](CC1=O)C2(C)C')).conformers).toHaveLength(1);
});

test('a molecule past the size limit is refused', async () => {
  await expect(conformersOf('C'.repeat(167))).rejects.toMatchObject({
    reason: 'too_large',
    message: expect.stringContaining('503 atoms'),
  });
});

test.for([
  ['N.N', 0, 1, 2.5, 4],
  ['CC(=O)[O-].[Na+]', 1, 4, 2.2, 3.5],
  ['[Cl-].[Cl-]', 0, 1, 4, 20],
])('the fragments of %s lie apart, but not far', async ([smiles, a, b, least, most]) => {
  const { lowest } = await conformersOf(smiles);
  expect(distance(lowest, a, b)).toBeGreaterThan(least);
  expect(distance(lowest, a, b)).toBeLessThan(most);
});

test('asking for more conformers only appends, and other work in between changes nothing', async () => {
  const { conformers: few } = await conformersOf(LIDOCAINE, { maxConformers: 20 });
  await anyConformerOf(MENTHOL);
  const { conformers: more } = await conformersOf(LIDOCAINE, { maxConformers: 25 });
  expect(more).toHaveLength(25);
  expect(more.slice(0, 20)).toEqual(few);
});

test('a short list holds the lowest third and reaches beyond them', async () => {
  const all = (await conformersOf(MENTHOL, { maxConformers: 1000 })).energies;
  const { energies } = await conformersOf(MENTHOL, { maxConformers: 12 });
  expect(energies.slice(0, 4)).toEqual(all.slice(0, 4).map((energy) => expect.closeTo(energy, 3)));
  expect(energies.at(-1)).toBeGreaterThan(all[20]);
});

test('the energy window cuts off the twist-boat', async () => {
  expect((await conformersOf('C1CCCCC1', { energyWindowKcalMol: 5.9 })).conformers).toHaveLength(1);
  expect((await conformersOf('C1CCCCC1', { energyWindowKcalMol: 6 })).conformers).toHaveLength(2);
});

test('more effort finds more conformers of a long chain', async () => {
  const count = async (effort) =>
    (await conformersOf('CCCCCCCCCO', { maxConformers: 10_000, effort })).conformers.length;
  expect(await count(1)).toBeGreaterThan(2 * (await count(0.2)));
});

test.for(['c1ccccc1-c1ccccc1', 'CC(=O)N(C)CC1CCCC1', 'Nc1ccccc1C(=O)[O-]'])(
  'every conformer of %s is a true minimum',
  async (smiles) => {
    const { molecule, conformers } = await conformersOf(smiles, { maxConformers: 6 });
    const model = new CartesianModel(
      claimMachine('double'),
      modelOf(molecule, mmff).forceField,
      molecule.atoms.length,
    );
    const gradientAt = (point) => {
      model.energyKcalMol(point);
      return molecule.atoms.flatMap((_, atom) => [...model.gradientAt(atom)]);
    };
    for (const { coordinates } of conformers) {
      expect(Math.max(...gradientAt(coordinates).map(Math.abs))).toBeLessThan(0.02);
      const rows = coordinates.map((value, index) => {
        const [ahead, behind] = [1e-4, -1e-4].map((step) =>
          gradientAt(coordinates.with(index, value + step)),
        );
        return ahead.map((slope, other) => (slope - behind[other]) / 2e-4);
      });
      const hessian = rows.flatMap((row, i) => row.map((value, j) => (value + rows[j][i]) / 2));
      expect(Math.min(...symmetricEigensystem(hessian).values)).toBeGreaterThan(-0.005);
    }
  },
);

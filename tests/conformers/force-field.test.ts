import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { CartesianModel } from '../../src/main/conformers/cartesian.ts';
import {
  adoptGeometries,
  optimiseGeometry,
  singlePointEnergy,
} from '../../src/main/conformers/given-geometry.ts';
import { claimMachine } from '../../src/main/conformers/kernels/machine.ts';
import { modelOf } from '../../src/main/conformers/model.ts';
import { graphOf } from '../../src/main/perception/graph.ts';
import { perceiveMolecule } from '../../src/main/perception/molecule.ts';
import { loadRdkit, withMol } from '../../src/main/perception/rdkit.ts';
import { angle, dihedral, distance } from '../../src/shared/chem/geometry.ts';
import { writeMolblock } from '../../src/shared/chem/molblock.ts';
import { findStereoChanges } from '../../src/shared/chem/stereo.ts';
import { needData, needRdkitPython } from '../support/requirements.ts';
import { anyConformerOf, mmff } from './support.ts';

test("Halgren's 265 MMFF94s validation structures are within 0.01 kcal/mol", async (context) => {
  const folder = needData(context, 'mmff94s');
  const rdkit = await loadRdkit();
  const rows = parse(readFileSync(join(folder, 'energies.csv')), { columns: true });
  const blocks = readFileSync(join(folder, 'molecules.sdf'), 'utf8').split('$$$$\n').slice(0, -1);
  const misses = blocks.flatMap((block) => {
    const lines = block.split('\n');
    const molecule = withMol(rdkit, block, graphOf).graph;
    const coordinates = lines
      .slice(4, 4 + molecule.atoms.length)
      .flatMap((line) => [0, 10, 20].map((at) => Number(line.slice(at, at + 10))));
    const { energyKcalMol, fallback } = singlePointEnergy(molecule, coordinates, mmff);
    const error = energyKcalMol - Number(rows.find(({ name }) => name === lines[0]).total);
    return Math.abs(error) < 0.01 && !fallback ? [] : [{ name: lines[0], error, fallback }];
  });
  expect(blocks).toHaveLength(265);
  expect(misses).toEqual([]);
});

const rdkitEnergies = `
import json, sys
from rdkit import Chem
from rdkit.Chem import AllChem
for block, method, dielectric in json.load(sys.stdin):
    mol = Chem.MolFromMolBlock(block, removeHs=False)
    if method == "uff":
        print(AllChem.UFFGetMoleculeForceField(mol, vdwThresh=100).CalcEnergy())
        continue
    properties = AllChem.MMFFGetMoleculeProperties(mol, mmffVariant="MMFF94s")
    properties.SetMMFFDielectricConstant(dielectric)
    print(AllChem.MMFFGetMoleculeForceField(mol, properties, ignoreInterfragInteractions=False).CalcEnergy())
`;

test("energies agree with native RDKit's, for ions, a dielectric and UFF too", async (context) => {
  const python = needRdkitPython(context);
  const cases = [
    ...[
      'Cc1nnn[n-]1',
      'NC(=[NH2+])NCC(=O)[O-]',
      'C[n+]1ccn(C)c1',
      'CN=[N+]=[N-]',
      'COP(=O)([O-])[O-]',
      'CS(=O)(=O)[N-]C',
      'C[Si](C)(C)C#CBr',
      'ICCSSC',
      'O=c1cc[nH]c2sccc12',
      'CC(=O)[O-].[Na+]',
    ].map((smiles) => [smiles, 'mmff94s', 1]),
    ['OCC[NH3+]', 'mmff94s', 4],
    ...['CC(C)CO', 'Cc1ccccc1', 'CC(C)=O', 'CSSC', 'CP(C)C', 'C[Se]CC#N', 'CC=C'].map((smiles) => [
      smiles,
      'uff',
      1,
    ]),
  ];
  const found = [];
  for (const [smiles, method, dielectric] of cases)
    found.push(await anyConformerOf(smiles, { method, dielectric }));
  const input = JSON.stringify(
    found.map(({ molecule, lowest }, index) => [
      writeMolblock(molecule, lowest, ''),
      ...cases[index].slice(1),
    ]),
  );
  const expected = spawnSync(python, ['-c', rdkitEnergies], { input, encoding: 'utf8' })
    .stdout.trim()
    .split('\n');
  const misses = cases
    .map((row, index) => [...row, found[index].energies[0] - Number(expected[index])])
    .filter((row) => !(Math.abs(row.at(-1)) < 0.01));
  expect(misses).toEqual([]);
});

test.for([
  ['N#CC1CC1C(=O)Nc1ccccc1O', 'mmff94s'],
  ['CP(C)CC(=O)C#CSO', 'uff'],
  ['Cl[Pt](Cl)(Br)C=C', 'uff'],
])('the gradient of %s in %s agrees with finite differences', async ([smiles, method]) => {
  const { molecule, lowest } = await anyConformerOf(smiles, { method });
  const model = new CartesianModel(
    claimMachine('double'),
    modelOf(molecule, { ...mmff, method }).forceField,
    molecule.atoms.length,
  );
  const shifts = fc.array(fc.integer({ min: -150, max: 150 }), {
    minLength: lowest.length,
    maxLength: lowest.length,
  });
  const property = fc.property(shifts, (shift) => {
    const point = lowest.map((value, index) => value + shift[index] / 1000);
    model.energyKcalMol(point);
    const gradient = molecule.atoms.flatMap((_, atom) => [...model.gradientAt(atom)]);
    const energyWith = (index, step) => model.energyKcalMol(point.with(index, point[index] + step));
    gradient.forEach((slope, index) =>
      expect(slope).toBeCloseTo((energyWith(index, 1e-5) - energyWith(index, -1e-5)) / 2e-5, 2),
    );
  });
  await fc.assert(property, { numRuns: 10 });
});

test('an optimisation leaves the saddle points of flat ammonia and straight water', async () => {
  const flat = [0, 0, 0, 1, 0, 0, -0.5, 0.866, 0, -0.5, -0.866, 0];
  const ammonia = optimiseGeometry(await perceiveMolecule({ smiles: 'N' }), flat, mmff);
  const water = optimiseGeometry(await perceiveMolecule({ smiles: 'O' }), [0, 0, 0, 1, 0, 0, -1, 0, 0], mmff);
  // The rest angles of MMFF's table.
  expect(angle(ammonia.coordinates, 1, 0, 2)).toBeCloseTo(105.998, 1);
  expect(angle(water.coordinates, 1, 0, 2)).toBeCloseTo(103.978, 1);
});

test('an optimisation stays in its well, and its energy is that of its geometry', async () => {
  const { molecule, conformers } = await anyConformerOf('CCCC', { maxConformers: 2, effort: 1 });
  const start = conformers[1].coordinates.map((value, index) => value + 0.05 * Math.sin(index * index));
  const { coordinates, energyKcalMol } = optimiseGeometry(molecule, start, mmff);
  expect(energyKcalMol).toBeCloseTo(-4.294, 3);
  expect(singlePointEnergy(molecule, coordinates, mmff).energyKcalMol).toBe(energyKcalMol);
});

test('missing hydrogens are placed without moving any other atom', async () => {
  const { molecule, lowest, energies } = await anyConformerOf('C[C@H](O)CC(=O)Nc1ccccc1');
  const given = lowest.map((value, index) =>
    molecule.atoms[Math.floor(index / 3)].element === 'H' ? null : value,
  );
  const [{ coordinates, energyKcalMol }] = adoptGeometries(molecule, [given], mmff).conformers;
  expect(coordinates.map((value, index) => (given[index] === null ? null : value))).toEqual(given);
  expect(findStereoChanges(molecule, coordinates)).toEqual([]);
  expect(energyKcalMol).toBeCloseTo(energies[0], 2);
});

test.for([
  ['OB(O)c1ccccc1', 'atom B2'],
  ['C[Se]C', 'atom Se2'],
  ['C[CH2]', 'the unpaired electrons of C2'],
  ['C[C+](C)C', 'atom C2'],
  ['C[S+](C)C', 'the charged groups of this molecule'],
])('UFF steps in for %s and says why', async ([smiles, cause]) => {
  expect((await anyConformerOf(smiles)).fallback).toBe(`UFF: MMFF94s has no parameters for ${cause}.`);
});

test('a sulfoxide has one energy, however it is drawn', async () => {
  const [double, charged] = [await anyConformerOf('CS(=O)C'), await anyConformerOf('C[S+]([O-])C')];
  expect(charged.energies[0]).toBeCloseTo(double.energies[0], 4);
});

// Textbook values, with room for a general force field.
test('unusual centres get sound geometries', async () => {
  const shapeOf = async (smiles) => (await anyConformerOf(smiles)).lowest;
  const boronic = await shapeOf('OB(O)c1ccccc1');
  expect(angle(boronic, 0, 1, 2) + angle(boronic, 0, 1, 3) + angle(boronic, 2, 1, 3)).toBeCloseTo(360, 0);
  expect(distance(await shapeOf('C[Se]C'), 0, 1)).toBeCloseTo(1.95, 1);
  expect(distance(await shapeOf('N#N'), 0, 1)).toBeCloseTo(1.1, 1);
  expect(angle(await shapeOf('CC#CC'), 0, 1, 2)).toBeGreaterThan(179);
  expect(Math.abs(dihedral(await shapeOf('CC=C=CC'), 0, 1, 3, 4))).toBeCloseTo(90, 0);
  const anglesAt = (xyz, centre, ends) =>
    ends
      .flatMap((a, index) => ends.slice(0, index).map((c) => 10 * Math.round(angle(xyz, a, centre, c) / 10)))
      .sort((a, b) => a - b);
  expect(anglesAt(await shapeOf('Cl[Pt-2](Cl)(Cl)Cl'), 1, [0, 2, 3, 4])).toEqual([90, 90, 90, 90, 180, 180]);
  expect(anglesAt(await shapeOf('FS(F)(F)(F)(F)F'), 1, [0, 2, 3, 4, 5, 6])).toEqual([
    ...Array(12).fill(90),
    180,
    180,
    180,
  ]);
  expect(anglesAt(await shapeOf('FP(F)(F)(F)F'), 1, [0, 2, 3, 4, 5])).toEqual([
    ...Array(6).fill(90),
    120,
    120,
    120,
    180,
  ]);
});

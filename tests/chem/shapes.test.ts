import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { perceiveMolecule } from '../../src/main/perception/molecule.ts';
import {
  leastSquaredDistance,
  rmsdInPlace,
  superpose,
  superposedRmsd,
} from '../../src/shared/chem/alignment.ts';
import { automorphismChain } from '../../src/shared/chem/automorphism.ts';
import { findDuplicates } from '../../src/shared/chem/duplicates.ts';
import { symmetricEigensystem } from '../../src/shared/chem/eigen.ts';
import {
  angle,
  centroid,
  dihedral,
  distance,
  mirrorImage,
  pickAtoms,
  relativeTo,
} from '../../src/shared/chem/geometry.ts';
import { graphOf } from '../../src/shared/chem/graph.ts';
import {
  comparedAtoms,
  isSameShape,
  mirrorDegeneracy,
  overlay,
  shapeOf,
  shapeRmsd,
} from '../../src/shared/chem/shape-comparison.ts';
import { disguised, expectNear, rigidMotion, samples, withDihedral } from './support.ts';

const numbers = (length) =>
  fc.array(
    fc.integer({ min: -40, max: 40 }).map((value) => value / 10),
    { minLength: length, maxLength: length },
  );
const same = (molecule, a, b) => isSameShape(shapeOf(molecule, a), shapeOf(molecule, b));
const rmsd = (molecule, a, b) => shapeRmsd(shapeOf(molecule, a), shapeOf(molecule, b));
const butaneAt = (degrees) =>
  withDihedral(samples.butane.molecule, samples.butane.coordinates, [0, 1, 2, 3], degrees);

describe('geometry', () => {
  test('measures a path along the edges of a cube, with the IUPAC sign', () => {
    const path = [1, 0, 0, 0, 0, 0, 0, 0, 1, 0, 1, 1];
    expect(distance(path, 0, 3)).toBeCloseTo(Math.sqrt(3), 12);
    expect(angle(path, 0, 1, 2)).toBeCloseTo(90, 12);
    expect(dihedral(path, 0, 1, 2, 3)).toBeCloseTo(90, 12);
    expect(dihedral(mirrorImage(path), 0, 1, 2, 3)).toBeCloseTo(-90, 12);
  });

  test('eigenvectors are orthonormal and satisfy Av = λv', async () => {
    const matrices = fc
      .integer({ min: 1, max: 9 })
      .chain((size) => fc.tuple(fc.constant(size), numbers(size * size)));
    await fc.assert(
      fc.property(matrices, ([size, entries]) => {
        const at = (i, j) => entries[Math.max(i, j) * size + Math.min(i, j)];
        const { values, vectors } = symmetricEigensystem(
          entries.map((_, k) => at(Math.floor(k / size), k % size)),
        );
        vectors.forEach((vector, k) => {
          vector.forEach((own, i) => {
            expectNear(
              vector.reduce((sum, value, j) => sum + at(i, j) * value, 0),
              values[k] * own,
              1e-10,
            );
            expectNear(
              vector.reduce((sum, value, j) => sum + vectors[i][j] * value, 0),
              Number(i === k),
              1e-10,
            );
          });
        });
      }),
    );
  });

  test('superposition undoes any rigid motion, of lines and planes too, and never mirrors', async () => {
    await fc.assert(
      fc.property(fc.constantFrom(3, 6, 9, 30).chain(numbers), rigidMotion, (points, move) => {
        expect(rmsdInPlace(superpose(move(points), points), points)).toBeLessThan(1e-6);
      }),
    );
    const { coordinates } = samples.valine;
    expect(superposedRmsd(mirrorImage(coordinates), coordinates)).toBeGreaterThan(1);
  });

  test("Theobald's shortcut agrees with the explicit rotation", async () => {
    await fc.assert(
      fc.property(
        fc.constantFrom(6, 9, 24).chain((n) => fc.tuple(numbers(n), numbers(n))),
        (pair) => {
          const [a, b] = pair.map((points) => relativeTo(points, centroid(points)));
          const sums = Array(10).fill(0);
          a.forEach((value, k) => {
            for (let j = 0; j < 3; j++) sums[3 * (k % 3) + j] += value * b[k - (k % 3) + j];
            sums[9] += value ** 2 + b[k] ** 2;
          });
          expectNear(leastSquaredDistance(sums), (superposedRmsd(a, b) ** 2 * a.length) / 3, 1e-4);
        },
      ),
    );
  });
});

describe('equivalent atoms', () => {
  // Orders of the automorphism groups, from group theory.
  test.for([
    ['c1ccccc1', 12],
    ['CC(=O)[O-]', 2],
    ['c1ccccc1[N+](=O)[O-]', 4],
    ['CC(=O)O', 1],
    ['C12C3C4C1C5C2C3C45', 48],
    ['C1C2CC3CC1CC(C2)C3', 24],
    ['CC(C)(C)P(C(C)(C)C)C(C)(C)C', 6 ** 4],
    ['O.O.O', 48],
    ['C1CC1.C1CC1.C1CCCCC1', 72 * 12],
    ['[13CH3]CC', 1],
  ])('%s can be renumbered in %i ways', async ([smiles, order]) => {
    const molecule = await perceiveMolecule({ smiles });
    const chain = automorphismChain(graphOf(molecule), comparedAtoms(molecule));
    expect(chain.reduce((product, link) => product * link.length, 1)).toBe(order);
  });

  test.for(['ethanol', 'valine', 'ibuprofen', 'tributylphosphine'])(
    "the RMSD of %s is RDKit's GetBestRMS",
    (name) => {
      const { molecule, coordinates, other, rdkit } = samples[name];
      expectNear(rmsd({ ...molecule, achiral: false }, coordinates, other), rdkit.rmsd, 1e-3);
    },
  );

  test.for(['benzene', 'butylbenzoate', 'tributylphosphine', 'hexaphenyldisilane'])(
    'any swap of equivalent atoms leaves %s the same conformer',
    async (name) => {
      const { molecule, coordinates } = samples[name];
      const chain = automorphismChain(graphOf(molecule), comparedAtoms(molecule));
      const swaps = fc.tuple(...chain.map((link) => fc.constantFrom(...link)));
      await fc.assert(
        fc.property(swaps, rigidMotion, (permutations, move) => {
          const swapped = move(permutations.reduce((xyz, image) => pickAtoms(xyz, image), coordinates));
          expect(same(molecule, coordinates, swapped)).toBe(true);
          const compared = comparedAtoms(molecule);
          const laid = overlay(molecule, swapped, coordinates);
          expect(rmsdInPlace(pickAtoms(laid, compared), pickAtoms(coordinates, compared))).toBeLessThan(1e-3);
        }),
        { numRuns: 20 },
      );
    },
  );

  test.for(['ibuprofen', 'glycerol', 'hexaphenyldisilane'])(
    'an RMSD of %s does not depend on numbering or frame',
    async (name) => {
      const sample = samples[name];
      const expected = rmsd(sample.molecule, sample.coordinates, sample.other);
      await fc.assert(
        fc.property(disguised(sample), ({ molecule, coordinates, other }) => {
          expectNear(rmsd(molecule, other, coordinates), expected, 1e-4);
        }),
        { numRuns: 10 },
      );
    },
  );

  test('a dendrimer with 10²⁰ renumberings is compared with bounded work', async () => {
    const branch = (depth) =>
      depth === 0 ? 'C' : `C(${branch(depth - 1)})(${branch(depth - 1)})${branch(depth - 1)}`;
    const molecule = await perceiveMolecule({ smiles: `P(${branch(3)})(${branch(3)})${branch(3)}` });
    const [a, b] = await fc.sample(numbers(3 * molecule.atoms.length), { numRuns: 2 });
    expect(rmsd(molecule, a, a)).toBeLessThan(1e-5);
    const atoms = comparedAtoms(molecule);
    expect(rmsd(molecule, a, b)).toBeLessThan(superposedRmsd(pickAtoms(a, atoms), pickAtoms(b, atoms)));
  });
});

describe('one conformer or two', () => {
  test('a turned hydroxyl group is another conformer, however small the RMSD', () => {
    const { molecule, coordinates } = samples.testosterone;
    const torsion = [18, 19, 20, molecule.atoms.length - 1];
    const rotamer = withDihedral(molecule, coordinates, torsion, dihedral(coordinates, ...torsion) + 90);
    expect(rmsd(molecule, coordinates, rotamer)).toBeLessThan(0.3);
    expect(same(molecule, coordinates, rotamer)).toBe(false);
  });

  test('a turned methyl group is not', () => {
    const { molecule, coordinates } = samples.toluene;
    expect(same(molecule, coordinates, withDihedral(molecule, coordinates, [2, 1, 0, 7], 17))).toBe(true);
  });

  test('gauche shapes stand for a mirror image; anti, flat and chiral ones do not', () => {
    const degeneracyOf = (name, coordinates = samples[name].coordinates) =>
      mirrorDegeneracy(samples[name].molecule, coordinates);
    const ethanolAt = (degrees) =>
      withDihedral(samples.ethanol.molecule, samples.ethanol.coordinates, [0, 1, 2, 8], degrees);
    expect([65, 180, 177].map((degrees) => degeneracyOf('butane', butaneAt(degrees)))).toEqual([2, 1, 1]);
    expect([60, 180].map((degrees) => degeneracyOf('ethanol', ethanolAt(degrees)))).toEqual([2, 1]);
    expect(
      ['biphenyl', 'benzene', 'water', 'methane', 'butyne', 'butanol'].map((name) => degeneracyOf(name)),
    ).toEqual([2, 1, 1, 1, 1, 1]);
  });

  test('of duplicates the earliest stays; a mirror image is one, a shape at another energy is not', () => {
    const members = [
      [65, 0],
      [180, 0],
      [-64, 1e-5],
      [179, -1e-5],
      [180, 5e-3],
    ].map(([degrees, energyHartree], index) => ({
      conformerId: `c${index + 1}`,
      coordinates: butaneAt(degrees),
      energyHartree,
    }));
    expect(findDuplicates(samples.butane.molecule, members)).toEqual([
      { conformerId: 'c3', reason: 'duplicate', message: 'The same conformer as c1.' },
      { conformerId: 'c4', reason: 'duplicate', message: 'The same conformer as c2.' },
    ]);
  });
});

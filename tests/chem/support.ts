import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { expect } from 'vitest';
import { rearrange, reachable } from '../../src/main/perception/graph.ts';
import { perceiveMolecule } from '../../src/main/perception/molecule.ts';
import {
  cross,
  dihedral,
  dot,
  pickAtoms,
  position,
  unit,
  vectorBetween,
} from '../../src/shared/chem/geometry.ts';
import { graphOf } from '../../src/shared/chem/graph.ts';

const rows = readFileSync(join(import.meta.dirname, 'fixtures/molecules.jsonl'), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

/** By name: `molecule`, its `coordinates`, a second geometry `other`, and for some RDKit's values. */
export const samples = {};
for (const { name, smiles, geometries, rdkit } of rows) {
  const [coordinates, other] = geometries;
  samples[name] = { molecule: await perceiveMolecule({ smiles }), coordinates, other, rdkit };
}

export const expectNear = (actual, expected, tolerance, label = '') =>
  expect(Math.abs(actual - expected), `${label} ${actual} against ${expected}`).toBeLessThanOrEqual(
    tolerance,
  );

/** Rodrigues' formula. */
function turned(point, axis, degrees) {
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  const sideways = cross(axis, point);
  return point.map((value, i) => value * cos + sideways[i] * sin + axis[i] * dot(axis, point) * (1 - cos));
}

/** Turns all that lies beyond the bond b-c until a-b-c-d has the given angle. */
export function withDihedral(molecule, coordinates, [a, b, c, d], degrees) {
  const step = degrees - dihedral(coordinates, a, b, c, d);
  const axis = unit(vectorBetween(coordinates, b, c));
  const moving = reachable(graphOf(molecule).neighbours, c, b);
  return molecule.atoms.flatMap((_, atom) =>
    moving.includes(atom)
      ? turned(vectorBetween(coordinates, b, atom), axis, step).map(
          (value, i) => value + coordinates[3 * b + i],
        )
      : position(coordinates, atom),
  );
}

const between = (min, max) => fc.integer({ min: min * 100, max: max * 100 }).map((value) => value / 100);

/** A function that turns and shifts a geometry. */
export const rigidMotion = fc
  .tuple(between(-1, 1), between(-1, 1), between(1, 2), between(0, 360), between(-20, 20))
  .map(([x, y, z, degrees, shift]) => (coordinates) => {
    const points = Array.from({ length: coordinates.length / 3 }, (_, atom) => position(coordinates, atom));
    return points.flatMap((point) =>
      turned(point, unit([x, y, z]), degrees).map((value, i) => value + shift * i),
    );
  });

/** The sample with its atoms in another order, turned and shifted. */
export function disguised({ molecule, coordinates, other }) {
  const atoms = [...molecule.atoms.keys()];
  return fc
    .tuple(fc.shuffledSubarray(atoms, { minLength: atoms.length }), rigidMotion)
    .map(([order, move]) => ({
      molecule: { ...molecule, ...rearrange(molecule, order) },
      coordinates: move(pickAtoms(coordinates, order)),
      other: pickAtoms(other, order),
    }));
}

export const conformerOf = (
  conformerId,
  { values = {}, atomValues = {}, pairValues = {}, ...rest } = {},
) => ({
  conformerId,
  coordinates: [],
  degeneracy: 1,
  sources: {},
  properties: { values, atomValues, pairValues },
  ...rest,
});

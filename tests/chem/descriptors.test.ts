import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { descriptors } from '../../src/main/backends/builtin/descriptors.ts';
import { inchiKey } from '../../src/main/perception/graph-descriptors.ts';
import { perceiveMolecule } from '../../src/main/perception/molecule.ts';
import { loadRdkit } from '../../src/main/perception/rdkit.ts';
import { element } from '../../src/shared/chem/elements.ts';
import { mirrorImage } from '../../src/shared/chem/geometry.ts';
import { exposedAreas, shadowArea, unionVolume } from '../../src/shared/chem/spheres.ts';
import { buriedVolume, stericMap, sterimol } from '../../src/shared/chem/sterics.ts';
import { checkSettings } from '../../src/shared/model/check-settings.ts';
import { describeProperty } from '../../src/shared/model/property.ts';
import { needData } from '../support/requirements.ts';
import { disguised, expectNear, samples } from './support.ts';

async function valuesOf({ molecule, coordinates }, given = {}) {
  const settings = checkSettings(descriptors.contract.settings, given).values;
  return (await descriptors.run({ molecule, coordinates, settings })).properties.values;
}

describe('against independent values', () => {
  test.for(['ethanol', 'valine', 'ibuprofen', 'testosterone'])(
    '%s agrees with RDKit, and with Shrake and Rupley’s surface',
    async (name) => {
      const { rdkit } = samples[name];
      const values = await valuesOf(samples[name]);
      for (const key of Object.keys(rdkit).filter((key) => key in values)) {
        expectNear(
          values[key],
          rdkit[key],
          (key === 'sasa_angstrom2' ? 5e-3 : 2e-4) * Math.abs(rdkit[key]),
          key,
        );
      }
      expect(Object.keys(rdkit).filter((key) => !(key in values))).toEqual(['hats_mass', 'rmsd']);
      rdkit.hats_mass.forEach((expected, lag) =>
        expectNear(values[`hats_mass_${lag}`], expected, 1e-3, `lag ${lag}`),
      );
    },
  );

  test('two overlapping spheres have the volume, area and shadow of solid geometry', () => {
    const [r, d] = [1.7, 1.5];
    const lens = (Math.PI * (4 * r + d) * (2 * r - d) ** 2) / 12;
    const centres = [0, 0, 0, d * 0.6, 0, d * 0.8];
    expectNear(unionVolume(centres, [r, r]), (8 / 3) * Math.PI * r ** 3 - lens, 0.03);
    for (const area of exposedAreas(centres, [r, r])) expectNear(area, 2 * Math.PI * r * (r + d / 2), 0.06);
    const overlap = 2 * r * r * Math.acos(d / 2 / r) - (d / 2) * Math.sqrt(4 * r * r - d * d);
    expectNear(shadowArea(centres, [r, r], 1), 2 * Math.PI * r * r - overlap, 1e-9);
    expectNear(shadowArea([0, 0, 0, 0, 0, d], [r, r], 2), Math.PI * r * r, 1e-9);
  });

  test('the volume of a molecule is that found by counting grid points', async () => {
    const { molecule, coordinates } = samples.valine;
    const step = 0.11;
    const filled = new Set();
    molecule.atoms.forEach((atom, index) => {
      const radius = element(atom.element).vdwRadiusA / step;
      const [x, y, z] = coordinates.slice(3 * index).map((value) => value / step);
      const near = (centre) => Array.from({ length: 35 }, (_, k) => Math.round(centre) + k - 17);
      for (const i of near(x))
        for (const j of near(y))
          for (const k of near(z)) {
            if ((i - x) ** 2 + (j - y) ** 2 + (k - z) ** 2 < radius ** 2) filled.add((i * 500 + j) * 500 + k);
          }
    });
    expectNear((await valuesOf(samples.valine)).volume_angstrom3, filled.size * step ** 3, 0.2);
  });

  test("Moran's I of two unlike atoms is −1, and does not exist where no pair lies", async () => {
    const molecule = await perceiveMolecule({ smiles: 'Cl' });
    const values = await valuesOf({ molecule, coordinates: [0, 0, 0, 1.27, 0, 0] });
    expect(Object.keys(values).filter((name) => name.startsWith('moran'))).toEqual([
      'moran_mass_1',
      'moran_mass_2',
    ]);
    expectNear(values.moran_mass_1, -1, 1e-12);
  });

  test('only nitrogen, oxygen and their hydrogens are polar', async () => {
    const [water, butane] = [await valuesOf(samples.water), await valuesOf(samples.butane)];
    expect([water.polar_sasa_angstrom2, butane.polar_sasa_angstrom2]).toEqual([water.sasa_angstrom2, 0]);
  });

  test('the InChIKey of ethanol is the published one, with or without atom maps', async () => {
    const rdkit = await loadRdkit();
    for (const smiles of ['OCC', '[CH3:1]CO'])
      expect(inchiKey(rdkit, smiles)).toBe('LFQSCWFLJHTTHZ-UHFFFAOYSA-N');
  });
});

describe('sterics', () => {
  function readCluster(path) {
    const rows = [...readFileSync(path, 'utf8').matchAll(/^ *([A-Z][a-z]?)((?:[ \t]+-?\d*\.\d+){3})\s*$/gm)];
    return {
      atoms: rows.map((row) => ({ element: row[1] })),
      coordinates: rows.flatMap((row) => row[2].trim().split(/\s+/).map(Number)),
    };
  }
  const referenceRows = (folder) =>
    parse(readFileSync(join(folder, 'reference.csv')), { columns: true, bom: true });

  test("Sterimol is within 0.006 Å of morfeus's reference set", (context) => {
    const folder = needData(context, 'sterics/sterimol');
    const rows = referenceRows(folder);
    expect(rows).toHaveLength(22);
    for (const row of rows) {
      const cluster = readCluster(join(folder, `${row.name}.gjf`));
      const size = sterimol(cluster, 0, 1, [...cluster.atoms.keys()].slice(1));
      expectNear(size.lengthA, Number(row.L), 0.006, row.name);
      expectNear(size.leastWidthA, Number(row.B_1), 0.006, row.name);
      expectNear(size.greatestWidthA, Number(row.B_5), 0.006, row.name);
    }
  });

  test('buried volume is within 0.32 points of SambVca 2', (context) => {
    const folder = needData(context, 'sterics/buried_volume');
    const rows = referenceRows(folder);
    expect(rows).toHaveLength(18);
    for (const row of rows) {
      const cluster = readCluster(join(folder, `${row.idx}.xyz`));
      const excluded = row.excluded_atoms.split(' ').map(Number);
      const occupants = [...cluster.atoms.keys()].filter(
        (atom) => !excluded.includes(atom + 1) && cluster.atoms[atom].element !== 'H',
      );
      expectNear(
        buriedVolume(cluster, { centre: 0, radiusA: 3.5, occupants }),
        Number(row.buried_volume),
        0.32,
        row.idx,
      );
    }
  });

  test('a steric map shows the top of an atom behind the centre, and nothing beside it', () => {
    const cluster = { atoms: [{ element: 'Pd' }, { element: 'C' }], coordinates: [0, 0, 0, 0, 2.2, 0] };
    const heights = stericMap(cluster, { centre: 0, radiusA: 3.5, occupants: [1] }, [1], 5);
    expectNear(heights[12], 1.17 * 1.7 - 2.2, 1e-9);
    expect([heights[0], heights[10]]).toEqual([null, null]);
  });
});

describe('invariance', () => {
  const measures = [
    { name: 'bond', type: 'distance', smarts: '[#6]~[!#1]', combine: 'max' },
    { name: 'bend', type: 'angle', smarts: '[#1][#6]~*', combine: 'mean' },
    { name: 'twist', type: 'dihedral', smarts: '*~*-!@*~*', combine: 'max' },
    { name: 'size', type: 'sterimol', smarts: '[#1][#6]', combine: 'min' },
    {
      name: 'pocket',
      type: 'buried_volume',
      smarts: '[!C;!c,$([CD4]),$([cD3])]',
      combine: 'mean',
      hydrogens: true,
    },
  ];

  test.for(['methane', 'benzene', 'neopentane', 'butyne', 'biphenyl', 'butylbenzoate', 'ibuprofen'])(
    'turning, moving and renumbering %s changes no descriptor',
    async (name) => {
      const expected = await valuesOf(samples[name], { measures });
      await fc.assert(
        fc.property(disguised(samples[name]), async (sample) => {
          const values = await valuesOf(sample, { measures });
          expect(Object.keys(values).sort()).toEqual(Object.keys(expected).sort());
          for (const key in values) expectNear(values[key], expected[key], 1e-5, key);
        }),
        { numRuns: 6 },
      );
    },
  );

  test('a mirror image has the same descriptors, so one row can stand for both', async () => {
    const { molecule, coordinates } = samples.glycerol;
    const [own, mirrored] = [
      await valuesOf(samples.glycerol),
      await valuesOf({ molecule, coordinates: mirrorImage(coordinates) }),
    ];
    for (const key in own) expectNear(mirrored[key], own[key], 1e-8, key);
  });

  test("an optimiser's noise moves no descriptor of a flat, symmetric molecule", async () => {
    const { molecule, coordinates, other } = samples.benzene;
    const [first, second] = [
      await valuesOf({ molecule, coordinates }),
      await valuesOf({ molecule, coordinates: other }),
    ];
    for (const key in first) expectNear(second[key], first[key], 1e-3 * (1 + Math.abs(first[key])), key);
  });
});

test.for([
  ['[Cl-]', [0, 0, 0]],
  ['[H][H]', [0, 0, 0, 0.74, 0, 0]],
  ['[Na+].[Cl-]', [0, 0, 0, 0, 0, 2.4]],
])('%s gets only finite values, each of them in the catalogue', async ([smiles, coordinates]) => {
  const values = await valuesOf({ molecule: await perceiveMolecule({ smiles }), coordinates });
  expect(values.volume_angstrom3).toBeGreaterThan(7);
  expect('wiener_index' in values).toBe(!smiles.includes('.'));
  for (const [name, value] of Object.entries(values)) {
    expect(Number.isFinite(value), name).toBe(true);
    expect(describeProperty(name, { stages: [] }).meaning, name).not.toBe('');
  }
});

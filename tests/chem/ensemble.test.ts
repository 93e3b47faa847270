import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { select } from '../../src/main/backends/builtin/select.ts';
import { summariseEnsemble } from '../../src/shared/chem/averages.ts';
import { averageLinkage, cutIntoClusters } from '../../src/shared/chem/clustering.ts';
import { weighEnsemble } from '../../src/shared/chem/weights.ts';
import { checkSettings } from '../../src/shared/model/check-settings.ts';
import { summaryColumns } from '../../src/shared/model/property.ts';
import { conformerOf, expectNear, samples, withDihedral } from './support.ts';

const hartree = (kcalMol) => kcalMol / 627.5095;
const R = 1.987204;
const at = (id, kcalMol, rest = {}) => conformerOf(id, { energyHartree: hartree(kcalMol), ...rest });
const torsion = { name: 'twist', type: 'dihedral', smarts: 'CCCC', atoms: null, combine: null };
const plan = {
  settings: { temperature: 298.15 },
  stages: [{ kind: 'descriptor_calculation', settings: { measures: [torsion] } }],
};
const summaryOf = (members, achiral = true) =>
  summariseEnsemble(weighEnsemble(members, 298.15), { achiral }, plan);

describe('weights', () => {
  test('butane is 65.2 % anti by MMFF94s, as its gauche form counts twice', () => {
    const { members, weightedBy } = weighEnsemble(
      [at('c1', -4.294, { degeneracy: 2 }), at('c2', -5.076)],
      298.15,
    );
    expect([weightedBy, ...members.map((member) => member.conformerId)]).toEqual([
      'electronic_energy',
      'c2',
      'c1',
    ]);
    expectNear(members[0].weight, 0.652, 5e-4);
    expectNear(members[1].relativeEnergyKcalMol, 0.782, 1e-6);
  });

  test('free energies count only when every member has one', () => {
    const withGibbs = (id, energy, gibbs) => at(id, energy, { values: { gibbs_hartree: hartree(gibbs) } });
    const both = [withGibbs('c1', 0, 50), withGibbs('c2', 1, 49)];
    const dropped = at('c3', -5, { dropped: { reason: 'duplicate' } });
    expect(weighEnsemble([...both, dropped], 300)).toMatchObject({
      weightedBy: 'free_energy',
      members: [{ conformerId: 'c2' }, { conformerId: 'c1' }],
      dropped: [dropped],
    });
    expect(weighEnsemble([...both, at('c3', 2)], 300).weightedBy).toBe('electronic_energy');
    expect(weighEnsemble([...both, conformerOf('c3')], 300).members.map((member) => member.weight)).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
  });

  test('they sum to 1 at any temperature, whatever order the conformers come in', async () => {
    const energies = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 1, maxLength: 12 });
    await fc.assert(
      fc.property(energies, fc.integer({ min: 1, max: 5000 }), (list, temperatureK) => {
        const conformers = list.map((kcalMol, index) => at(`c${index + 1}`, 100 * kcalMol - 1e6));
        const ensemble = weighEnsemble(conformers, temperatureK);
        expectNear(
          ensemble.members.reduce((sum, { weight }) => sum + weight, 0),
          1,
          1e-12,
        );
        expect(weighEnsemble(conformers.toReversed(), temperatureK)).toEqual(ensemble);
      }),
    );
  });
});

describe('averages', () => {
  test('three equal states have the entropy R ln 3, and lie RT ln 3 below one', () => {
    const values = { gibbs_hartree: -10 };
    const summary = summaryOf([at('c1', 0, { values }), at('c2', 0, { values, degeneracy: 2 })]);
    expectNear(summary.conformational_entropy_cal_mol_k, R * Math.log(3), 1e-5);
    expectNear(summary.ensemble_gibbs_hartree, -10 - hartree((R * 298.15 * Math.log(3)) / 1000), 1e-9);
  });

  test('a property that one member lacks is empty, and a graph descriptor is one column', () => {
    const summary = summaryOf([
      at('c1', 0, { values: { gap_ev: 5, dipole_debye: 1, logp: 0.1 } }),
      at('c2', 0, { values: { dipole_debye: 4, logp: 0.1 }, degeneracy: 2 }),
    ]);
    expect(summary).toEqual({
      conformational_entropy_cal_mol_k: expect.any(Number),
      dipole_debye_boltzmann: 3,
      dipole_debye_lowest: 1,
      dipole_debye_min: 1,
      dipole_debye_max: 4,
      logp: 0.1,
    });
    const columns = summaryColumns(['logp', 'dipole_debye', 'energy_hartree'], plan).map(({ name }) => name);
    expect(columns).toEqual(expect.arrayContaining(Object.keys(summary)));
  });

  const twists = (...degrees) =>
    degrees.map((twist_deg, index) => at(`c${index}`, 0, { values: { twist_deg } }));

  test('dihedrals on both sides of 180° average to anti, not to syn', () => {
    const summary = summaryOf(twists(170, -174), false);
    expect(
      ['boltzmann', 'min', 'max'].map((statistic) => Math.round(summary[`twist_deg_${statistic}`])),
    ).toEqual([178, 170, 186]);
    expect(summaryOf(twists(90, -90), false)).not.toHaveProperty('twist_deg_boltzmann');
  });

  test('in an achiral system it does not matter which mirror image was kept', () => {
    expect(summaryOf(twists(180, -60))).toEqual(summaryOf(twists(-180, 60)));
    expect(summaryOf(twists(180, -60)).twist_deg_boltzmann).toBe(120);
  });
});

describe('select', () => {
  const { molecule, coordinates } = samples.butane;
  const members = [
    [65, 1],
    [180, 0],
    [170, 0.5],
    [-70, 1.5],
    [0, 5],
  ].map(([degrees, kcalMol], index) =>
    at(`c${index + 1}`, kcalMol, { coordinates: withDihedral(molecule, coordinates, [0, 1, 2, 3], degrees) }),
  );
  const run = (given, ensemble = members) =>
    select.run({
      molecule,
      settings: checkSettings(select.contract.settings, given).values,
      ensemble: { temperatureK: 298.15, members: ensemble },
    });
  const dropsOf = (...request) => run(...request).dropped.map((drop) => `${drop.conformerId} ${drop.reason}`);

  // The populations are 59.2, 25.4, 10.9, 4.7 and 0.01 %.
  test.for([
    [{}, []],
    [{ energy_window: 1.2 }, ['c4 energy_window', 'c5 energy_window']],
    [{ energy_window: 3, max_conformers: 3 }, ['c5 energy_window', 'c4 max_conformers']],
    [{ cumulative_population: 0.9 }, ['c4 population', 'c5 population']],
    [{ cumulative_population: 0 }, ['c3 population', 'c1 population', 'c4 population', 'c5 population']],
    [{ cumulative_population: 1 }, []],
    [{ rmsd_threshold: 0.1 }, ['c3 rmsd', 'c4 rmsd']],
    [{ clusters: 3 }, ['c3 cluster', 'c4 cluster']],
    [{ clusters: 9 }, []],
  ])('%j drops %j', ([settings, expected]) => expect(dropsOf(settings)).toEqual(expected));

  test('a population cut never empties an ensemble of one', () => {
    expect(dropsOf({ cumulative_population: 0.95 }, members.slice(0, 1))).toEqual([]);
  });

  test('ranks by free energy where there is one, unless told otherwise', () => {
    const pair = [
      at('c1', 0, { values: { gibbs_hartree: 0.2 } }),
      at('c2', 1, { values: { gibbs_hartree: 0.1 } }),
    ];
    expect(dropsOf({ max_conformers: 1 }, pair)).toEqual(['c1 max_conformers']);
    expect(dropsOf({ max_conformers: 1, rank_by: 'electronic_energy' }, pair)).toEqual(['c2 max_conformers']);
    expect(run({ max_conformers: 1, rank_by: 'free_energy' })).toMatchObject({
      ok: false,
      reason: 'input_error',
    });
  });

  test('clustering agrees with average linkage done by its definition', async () => {
    const points = fc.uniqueArray(fc.integer({ min: 1, max: 1e6 }), { minLength: 1, maxLength: 12 });
    await fc.assert(
      fc.property(points, fc.integer({ min: 1, max: 5 }), (seeds, count) => {
        const matrix = seeds.map((a) =>
          seeds.map((b) => Math.hypot(Math.sin(a) - Math.sin(b), Math.cos(3 * a) - Math.cos(3 * b))),
        );
        const apart = ([p, q]) =>
          p.flatMap((a) => q.map((b) => matrix[a][b])).reduce((x, y) => x + y) / p.length / q.length;
        let expected = seeds.map((_, index) => [index]);
        while (expected.length > count) {
          const pairs = expected.flatMap((p, index) => expected.slice(index + 1).map((q) => [p, q]));
          const [p, q] = pairs.reduce((best, next) => (apart(next) < apart(best) ? next : best));
          expected = expected
            .filter((cluster) => cluster !== q)
            .map((cluster) => (cluster === p ? [...p, ...q] : cluster));
        }
        const asSets = (clusters) => clusters.map((cluster) => new Set(cluster));
        expect(asSets(cutIntoClusters(averageLinkage(matrix), count))).toEqual(asSets(expected));
      }),
    );
  });
});

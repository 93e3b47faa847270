import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { descriptors } from '../../src/main/backends/builtin/descriptors.ts';
import { pickAtoms } from '../../src/shared/chem/geometry.ts';
import { summariseNmr } from '../../src/shared/chem/nmr.ts';
import { weighEnsemble } from '../../src/shared/chem/weights.ts';
import { conformerOf, disguised, samples } from './support.ts';

const shielded = (id, coordinates, shielding_ppm, rest = {}) =>
  conformerOf(id, {
    coordinates,
    energyHartree: 0,
    sources: { shielding_ppm: { stageId: 'nmr' } },
    ...rest,
    atomValues: { shielding_ppm, ...rest.atomValues },
  });
const nmrOf = (molecule, conformers, reference) =>
  summariseNmr(weighEnsemble(conformers, 298.15), molecule, reference);
const byAtomNumber = ({ atoms }) => atoms.map((_, atom) => atom + 1);

// The nuclei in each signal, as textbooks assign them.
test.for([
  ['ethanol', [3, 2, 1], [1, 1]],
  ['benzene', [6], [6]],
  ['cyclohexane', [12], [6]],
  ['toluene', [3, 2, 2, 1], [2, 2, 1, 1, 1]],
  ['propene', [3, 1, 1, 1], [1, 1, 1]],
  ['allene', [4], [2, 1]],
  ['dmf', [3, 3, 1], [1, 1, 1]],
  ['butanol', [3, 3, 1, 1, 1, 1], [1, 1, 1, 1]],
  ['glycerol', [2, 2, 2, 1, 1], [2, 1]],
  ['meso_butanediol', [6, 2, 2], [2, 2]],
  ['dimethylcyclohexane', [6, 4, 4, 2], [4, 2, 2]],
  ['valine', [3, 3, 2, 1, 1, 1], [1, 1, 1, 1, 1]],
  ['tributylphosphine', [27], [9, 3]],
  ['hexaphenyldisilane', [12, 12, 6], [12, 12, 6, 6]],
])('%s has the proton signals %j', async ([name, protons, carbons]) => {
  await fc.assert(
    fc.property(disguised(samples[name]), ({ molecule, coordinates }) => {
      const { signals } = nmrOf(molecule, [shielded('c1', coordinates, byAtomNumber(molecule))]);
      const sizes = (symbol) =>
        signals
          .filter(({ element }) => element === symbol)
          .map(({ atoms }) => atoms.length)
          .sort((a, b) => b - a);
      expect([sizes('H'), sizes('C')]).toEqual([protons, carbons]);
    }),
    { numRuns: 4 },
  );
});

test('diastereotopic hydrogens stay apart even when conformers number them the other way round', () => {
  const { molecule, coordinates } = samples.butanol;
  const shieldings = byAtomNumber(molecule);
  const swap = [...molecule.atoms.keys()].with(10, 11).with(11, 10);
  const twin = shielded(
    'c2',
    pickAtoms(coordinates, swap),
    swap.map((atom) => shieldings[atom]),
  );
  const { signals } = nmrOf(molecule, [shielded('c1', coordinates, shieldings), twin]);
  expect(signals).toContainEqual({ element: 'H', atoms: [10], shieldingPpm: 11 });
  expect(signals).toContainEqual({ element: 'H', atoms: [11], shieldingPpm: 12 });
});

test('shieldings and couplings are weighted, then averaged over equivalent nuclei', () => {
  const { molecule, coordinates } = samples.ethanol;
  const vicinal = (hz) => ({
    coupling_hz: [3, 4, 5].flatMap((a) => [6, 7].map((b) => [a, b, a === 3 ? hz : 4])),
  });
  const { signals, couplings } = nmrOf(molecule, [
    shielded('c1', coordinates, [170, 130, null, 30, 31, 32, 28, 28, 29], { pairValues: vicinal(13) }),
    shielded('c2', coordinates, [173, 130, null, 28, 28, 28, 27, 29, 32], {
      pairValues: vicinal(4),
      degeneracy: 2,
    }),
  ]);
  expect(signals.map(({ atoms, shieldingPpm }) => [atoms, shieldingPpm])).toEqual([
    [[0], 172],
    [[1], 130],
    [[3, 4, 5], 29],
    [[6, 7], 28],
    [[8], 31],
  ]);
  expect(couplings).toEqual([{ atoms: [3, 6], pairCount: 6, bondCount: 3, couplingHz: 5 }]);
});

test("shifts need a reference from the same stage, or the user's scaling, which comes first", async () => {
  const { molecule, coordinates } = samples.methane;
  const shieldings = [190, 31, 31, 31, 31];
  const shiftsOf = (reference, rest) =>
    nmrOf(molecule, [shielded('c1', coordinates, shieldings, rest)], reference).signals.map(
      ({ shiftPpm }) => shiftPpm,
    );
  const tms = { stageId: 'nmr', shieldingsPpm: { C: 186, H: 31.5 } };
  expect(shiftsOf(undefined)).toEqual([undefined, undefined]);
  expect(shiftsOf(tms)).toEqual([-4, 0.5]);
  expect(shiftsOf({ ...tms, stageId: 'another' })).toEqual([undefined, undefined]);

  const settings = { groups: [], measures: [], shifts: [{ element: 'C', reference: 185, slope: -1.25 }] };
  const { properties } = await descriptors.run({
    molecule,
    coordinates,
    settings,
    ...shielded('c1', coordinates, shieldings),
  });
  expect(properties.atomValues.shift_ppm).toEqual([-4, null, null, null, null]);
  expect(shiftsOf({ ...tms, shieldingsPpm: { C: 0, H: 31.5 } }, properties)).toEqual([-4, 0.5]);
});

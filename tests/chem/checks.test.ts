import { expect, test } from 'vitest';
import { perceiveMolecule } from '../../src/main/perception/molecule.ts';
import { checkGeometry, checkSpin } from '../../src/shared/chem/checks.ts';
import { electronicValues } from '../../src/shared/chem/electronic.ts';
import {
  mirrorImage,
  pickAtoms,
  position,
  scaled,
  unit,
  vectorBetween,
} from '../../src/shared/chem/geometry.ts';
import { samples, withDihedral } from './support.ts';

const faults = (molecule, before, after) =>
  checkGeometry(molecule, before, after).filter(({ verdict }) => verdict !== 'passed');
const withAtomAt = (coordinates, atom, point) => coordinates.toSpliced(3 * atom, 3, ...point);

test('sound geometries pass every check', () => {
  for (const [name, { molecule, coordinates, other }] of Object.entries(samples)) {
    expect(faults(molecule, other, coordinates), name).toEqual([]);
  }
});

test('a moved proton is rejected, naming both bonds', () => {
  const { molecule, coordinates } = samples.glycine_zwitterion;
  const outwards = scaled(unit(vectorBetween(coordinates, 2, 4)), 0.97);
  const onOxygen = position(coordinates, 4).map((value, axis) => value + outwards[axis]);
  const [fault, ...rest] = faults(molecule, coordinates, withAtomAt(coordinates, 5, onOxygen));
  expect(rest).toEqual([]);
  expect(fault).toMatchObject({ verdict: 'rejected', reason: 'connectivity_changed' });
  expect(fault.message).toMatch(/N1-H6 broke .* O5-H6 formed \(0\.97 Å\)/);
});

test('inverted centres, turned double bonds and cis rings turned trans are rejected', () => {
  const { butanol, butene, dimethylcyclohexane: ring } = samples;
  const stereoFault = ({ molecule, coordinates }, after) =>
    faults(molecule, coordinates, after).find(({ reason }) => reason === 'stereo_changed')?.message;
  expect(stereoFault(butanol, mirrorImage(butanol.coordinates))).toMatch(/centre at C2 inverted/);
  expect(stereoFault(butene, withDihedral(butene.molecule, butene.coordinates, [0, 1, 2, 3], 0))).toMatch(
    /C2=C3/,
  );
  const methylForHydrogen = [...ring.molecule.atoms.keys()].with(0, 11).with(11, 0);
  expect(stereoFault(ring, pickAtoms(ring.coordinates, methylForHydrogen))).toMatch(/centre at C2/);
});

test('overlapping atoms and coordinates that are not numbers are rejected', () => {
  const { molecule, coordinates } = samples.water;
  for (const point of [position(coordinates, 1), [NaN, 0, 0]]) {
    const [fault] = faults(molecule, coordinates, withAtomAt(coordinates, 2, point));
    expect(fault).toMatchObject({ reason: 'atoms_overlap', message: expect.stringContaining('H2-H3') });
  }
});

test('a metal that gains or loses a ligand is only a warning', async () => {
  const molecule = await perceiveMolecule({ smiles: '[Na+].[Cl-]' });
  const apart = (length) => [0, 0, 0, length, 0, 0];
  const warning = (what) => [
    {
      check: 'coordination',
      verdict: 'warning',
      reason: 'coordination_changed',
      message: expect.stringContaining(what),
    },
  ];
  expect(faults(molecule, apart(5), apart(2.4))).toEqual(warning('Na1-Cl2 formed'));
  expect(faults(molecule, apart(2.4), apart(5))).toEqual(warning('Na1-Cl2 broke'));
  expect(faults(molecule, apart(2.5), apart(2.4))).toEqual([]);
});

test('spin contamination is a warning beyond a tenth of S(S + 1)', () => {
  const verdicts = [
    [2, 0.76],
    [2, 0.9],
    [3, 2.1],
    [3, 2.3],
    [1, 0.01],
    [1, 0.6],
  ].map((given) => checkSpin(...given).verdict);
  expect(verdicts).toEqual(['passed', 'warning', 'passed', 'warning', 'passed', 'warning']);
});

test('electronic descriptors follow their definitions', () => {
  const properties = {
    atomValues: { mulliken_charge: [-0.6, 0.25, 0.35], shielding_ppm: [300, 30, 30] },
    pairValues: {
      bond_order: [
        [0, 1, 0.9],
        [0, 2, 0.95],
        [1, 2, 0.01],
      ],
    },
  };
  expect(
    electronicValues(samples.water.molecule, { occupied: [-20, -12, -10], empty: [2, 5] }, properties),
  ).toEqual({
    homo_ev: -10,
    lumo_ev: 2,
    gap_ev: 12,
    homo_minus_1_ev: -12,
    lumo_plus_1_ev: 5,
    chemical_potential_ev: -4,
    electronegativity_ev: 4,
    hardness_ev: 12,
    softness_per_ev: 1 / 12,
    electrophilicity_ev: 16 / 24,
    min_mulliken_charge: -0.6,
    max_mulliken_charge: 0.35,
    min_h_mulliken_charge: 0.25,
    max_h_mulliken_charge: 0.35,
    min_bond_order: 0.9,
    max_bond_order: 0.95,
  });
});

test('without an occupied orbital there is no gap', () => {
  expect(electronicValues(samples.water.molecule, { occupied: [], empty: [-4] }, undefined)).toEqual({
    lumo_ev: -4,
  });
});

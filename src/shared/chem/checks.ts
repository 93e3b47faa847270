import type { Coordinates, Molecule } from '../model/molecule.ts';
import type { Validation } from '../model/product.ts';
import { element, isMetal } from './elements.ts';
import { distance } from './geometry.ts';
import { atomLabel, graphOf } from './graph.ts';
import { findStereoChanges } from './stereo.ts';

// Lengths beyond the sum of the covalent radii, in Å. Between the two limits a pair stays what it was, so
// long bonds and short hydrogen bonds raise no alarm.
const COVALENT = { formedBelow: 0.2, brokenAbove: 0.45 };
const COORDINATE = { formedBelow: 0.3, brokenAbove: 0.6 };
/** Across an angle, small rings bring unbonded atoms almost to bonding distance. */
const ACROSS_ANGLE_FORMED_BELOW = 0.04;
const OVERLAP_FRACTION = 0.55;

const NAMED_FAULTS = 6;

/** Judges an optimised geometry. `before` tells which coordination it started from. */
export function checkGeometry(molecule: Molecule, before: Coordinates, after: Coordinates): Validation[] {
  const { overlaps, bonds, coordination } = findPairFaults(molecule, before, after);
  const stereo = findStereoChanges(molecule, after).map(({ kind, atoms }) => {
    const labels = atoms.map((atom) => atomLabel(molecule, atom));
    return kind === 'centre'
      ? `the centre at ${labels[0]} inverted`
      : `the double bond ${labels.join('=')} turned over`;
  });
  const connectivity = judge(
    'connectivity',
    'rejected',
    'connectivity_changed',
    'The bonding changed',
    bonds,
  );
  if (connectivity.message && molecule.atoms.some((atom) => atom.formalCharge !== 0)) {
    connectivity.message += ' Charged groups often survive only with a solvent, such as "solvent: water".';
  }
  const validations = [
    judge('overlap', 'rejected', 'atoms_overlap', 'Atoms overlap', overlaps),
    connectivity,
    judge('stereo', 'rejected', 'stereo_changed', 'The stereo changed', stereo),
  ];
  if (molecule.atoms.some((atom) => isMetal(atom.element)) || molecule.bonds.some((bond) => bond.dative)) {
    validations.push(
      judge('coordination', 'warning', 'coordination_changed', 'The coordination changed', coordination),
    );
  }
  return validations;
}

/** Warns when ⟨S²⟩ is more than a tenth off S(S + 1); for a singlet, above 0.1. */
export function checkSpin(multiplicity: number, sSquared: number): Validation {
  const expected = (multiplicity ** 2 - 1) / 4;
  if (Math.abs(sSquared - expected) <= 0.1 * (expected || 1)) return { check: 'spin', verdict: 'passed' };
  return {
    check: 'spin',
    verdict: 'warning',
    reason: 'spin_contamination',
    message: `<S²> is ${sSquared.toFixed(3)}, but ${expected} for a pure state of multiplicity ${multiplicity}. Other spin states are mixed in, so treat the energy with care.`,
  };
}

function judge(
  check: string,
  verdict: Validation['verdict'],
  reason: string,
  lead: string,
  faults: string[],
): Validation {
  if (faults.length === 0) return { check, verdict: 'passed' };
  const more = faults.length > NAMED_FAULTS ? `, and ${faults.length - NAMED_FAULTS} more` : '';
  return { check, verdict, reason, message: `${lead}: ${faults.slice(0, NAMED_FAULTS).join(', ')}${more}.` };
}

function findPairFaults(molecule: Molecule, before: Coordinates, after: Coordinates) {
  const { distances } = graphOf(molecule);
  const radii = molecule.atoms.map((atom) => element(atom.element).covalentRadiusA);
  const metal = molecule.atoms.map((atom) => isMetal(atom.element));
  const dative = molecule.bonds.filter((bond) => bond.dative).map((bond) => bond.atoms);
  const overlaps: string[] = [];
  const bonds: string[] = [];
  const coordination: string[] = [];
  for (let a = 0; a < radii.length; a++) {
    for (let b = a + 1; b < radii.length; b++) {
      const usual = radii[a] + radii[b];
      const length = distance(after, a, b);
      const report = (faults: string[], what: string) =>
        faults.push(`${atomLabel(molecule, a)}-${atomLabel(molecule, b)} ${what}(${length.toFixed(2)} Å)`);
      if (!(length > Math.max(0.5, OVERLAP_FRACTION * usual))) {
        report(overlaps, '');
        continue;
      }
      const drawn = distances[a][b] === 1;
      const coordinate =
        metal[a] || metal[b] || (drawn && dative.some((ends) => ends.includes(a) && ends.includes(b)));
      const limits = coordinate ? COORDINATE : COVALENT;
      const formedBelow = usual + (distances[a][b] === 2 ? ACROSS_ANGLE_FORMED_BELOW : limits.formedBelow);
      const wasBonded = drawn || (coordinate && distance(before, a, b) < formedBelow);
      const faults = coordinate ? coordination : bonds;
      if (wasBonded && length > usual + limits.brokenAbove) report(faults, 'broke ');
      else if (!wasBonded && length < formedBelow) report(faults, 'formed ');
    }
  }
  return { overlaps, bonds, coordination };
}

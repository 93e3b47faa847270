import type { Ensemble, WeightedConformer } from '../model/ensemble.ts';
import type { Molecule } from '../model/molecule.ts';
import { describeProperty } from '../model/property.ts';
import type { Plan } from '../model/workflow.ts';
import { circularMean, wrapDegrees } from './geometry.ts';
import { BOLTZMANN_HARTREE_PER_K, GAS_CONSTANT_CAL_MOL_K } from './units.ts';

/**
 * A system's row, keyed as in `summaryColumns`. A property that any member lacks is left out, because an
 * average over part of an ensemble looks like one over all of it.
 */
export function summariseEnsemble(
  ensemble: Ensemble,
  molecule: Pick<Molecule, 'achiral'>,
  plan: Plan,
): Record<string, number> {
  const { members } = ensemble;
  if (members.length === 0) return {};
  const summary = ensembleThermodynamics(ensemble, plan.settings.temperature);
  const weights = weightsOf(members);
  for (const name of Object.keys(members[0].properties.values)) {
    let values = members.map((member) => member.properties.values[name]);
    if (values.some((value) => value === undefined)) continue;
    const { perSystem, periodic } = describeProperty(name, plan);
    if (perSystem) {
      summary[name] = values[0];
      continue;
    }
    // Each conformer of an achiral system is matched by its mirror image, so only magnitudes mean anything.
    if (periodic && molecule.achiral) values = values.map(Math.abs);
    let mean = weights && weightedMean(values, weights);
    if (weights) summary[`${name}_lowest`] = values[0];
    if (periodic && !molecule.achiral && values.length > 1) {
      const direction = circularMean(values, weights);
      // Counted from the mean, 179° and −179° are neighbours.
      if (direction !== undefined) values = values.map((value) => direction + wrapDegrees(value - direction));
      mean = weights && direction;
    }
    if (mean !== undefined) summary[`${name}_boltzmann`] = mean;
    summary[`${name}_min`] = Math.min(...values);
    summary[`${name}_max`] = Math.max(...values);
  }
  return summary;
}

/** Undefined for an ensemble without energies. */
export function weightsOf(members: readonly WeightedConformer[]): number[] | undefined {
  const weights = members.map((member) => member.weight);
  return weights.length > 0 && weights.every((weight) => weight !== undefined) ? weights : undefined;
}

/** For weights that sum to 1. Summing differences keeps a constant exact and a total energy's last digits. */
export const weightedMean = (values: readonly number[], weights: readonly number[]): number =>
  values[0] + values.reduce((sum, value, index) => sum + weights[index] * (value - values[0]), 0);

function ensembleThermodynamics({ members, weightedBy }: Ensemble, temperatureK: number) {
  const values: Record<string, number> = {};
  if (weightedBy === 'nothing') return values;
  const mixing = members.reduce(
    (sum, { weight = 0, degeneracy }) => (weight > 0 ? sum - weight * Math.log(weight / degeneracy) : sum),
    0,
  );
  values.conformational_entropy_cal_mol_k = GAS_CONSTANT_CAL_MOL_K * mixing;
  if (weightedBy === 'free_energy') {
    const [{ weight, degeneracy, properties }] = members;
    values.ensemble_gibbs_hartree =
      properties.values.gibbs_hartree +
      BOLTZMANN_HARTREE_PER_K * temperatureK * Math.log(weight! / degeneracy);
  }
  return values;
}

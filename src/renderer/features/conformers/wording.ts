import type { ConformerView, EnsembleView } from '../../../shared/ipc/conformers.ts';
import type { Plan } from '../../../shared/model/workflow.ts';

/** A population too small to show is not written as none, nor one just short of all as all. */
export function formatWeight(weight: number): string {
  if (weight < 0.0005) return '< 0.1 %';
  return weight >= 0.9995 && weight < 1 ? '> 99.9 %' : `${(100 * weight).toFixed(1)} %`;
}

export const energySymbol = ({ weightedBy }: EnsembleView): string =>
  weightedBy === 'free_energy' ? 'ΔG' : 'ΔE';

/** The level of theory behind a conformer's property. */
export function levelBehind(name: string, { sources }: ConformerView, plan: Plan): string {
  const levelOfSource = (key: string) =>
    plan.stages.find(({ id }) => id === sources[key]?.stageId)?.level ?? '';
  const [own, electronic] = [levelOfSource(name), levelOfSource('energy_hartree')];
  const isComposite = ['enthalpy_hartree', 'gibbs_hartree'].includes(name) && own !== electronic;
  return isComposite ? `${electronic}, with the thermal correction of ${own}` : own;
}

/** The level of theory that the weights rest on. The ensemble must have a member. */
export const levelOf = ({ members, plan, weightedBy }: EnsembleView): string =>
  levelBehind(weightedBy === 'free_energy' ? 'gibbs_hartree' : 'energy_hartree', members[0], plan);

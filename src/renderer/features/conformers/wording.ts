import type { EnsembleView } from '../../../shared/ipc/conformers.ts';

/** A population too small to show is not written as none, nor one just short of all as all. */
export function formatWeight(weight: number): string {
  if (weight < 0.0005) return '< 0.1 %';
  return weight >= 0.9995 && weight < 1 ? '> 99.9 %' : `${(100 * weight).toFixed(1)} %`;
}

export const energySymbol = ({ weightedBy }: EnsembleView): string =>
  weightedBy === 'free_energy' ? 'ΔG' : 'ΔE';

/** The level of theory that the weights rest on. */
export function levelOf({ members, plan, weightedBy }: EnsembleView): string {
  const levelBehind = (name: string) =>
    plan.stages.find(({ id }) => id === members[0]?.sources[name]?.stageId)?.level ?? '';
  const [electronic, thermal] = [levelBehind('energy_hartree'), levelBehind('frequencies')];
  const isComposite = weightedBy === 'free_energy' && thermal !== electronic;
  return isComposite ? `${electronic}, with the thermal correction of ${thermal}` : electronic;
}

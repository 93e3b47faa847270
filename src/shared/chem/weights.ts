import type { Conformer, Ensemble } from '../model/ensemble.ts';
import { BOLTZMANN_HARTREE_PER_K, KCAL_MOL_PER_HARTREE } from './units.ts';

type Weighable = Pick<Conformer, 'conformerId' | 'degeneracy' | 'energyHartree' | 'properties'>;
type EnergyKind = Exclude<Ensemble['weightedBy'], 'nothing'>;

const collator = new Intl.Collator('en', { numeric: true });

/** Numbers inside ids count by value, so the tenth conformer follows the ninth. */
const compareIds = (a: Pick<Conformer, 'conformerId'>, b: Pick<Conformer, 'conformerId'>): number =>
  collator.compare(a.conformerId, b.conformerId);

export const energyOf = (conformer: Weighable, kind: EnergyKind): number | undefined =>
  kind === 'free_energy' ? conformer.properties.values.gibbs_hartree : conformer.energyHartree;

/** Free energies where every member has one; otherwise electronic energies, on the same terms. */
export function bestCommonEnergy(members: readonly Weighable[]): Ensemble['weightedBy'] {
  const kinds = ['free_energy', 'electronic_energy'] as const;
  const common = kinds.find((kind) => members.every((member) => energyOf(member, kind) !== undefined));
  return members.length > 0 && common ? common : 'nothing';
}

/** The members, most stable first, with Boltzmann weights. Each must have the energy asked for. */
export function weighBy<Member extends Weighable>(
  members: readonly Member[],
  kind: EnergyKind,
  temperatureK: number,
): (Member & { relativeEnergyKcalMol: number; weight: number })[] {
  const ordered = members.toSorted((a, b) => energyOf(a, kind)! - energyOf(b, kind)! || compareIds(a, b));
  const above = ordered.map((member) => energyOf(member, kind)! - energyOf(ordered[0], kind)!);
  const factors = ordered.map(
    ({ degeneracy }, index) =>
      degeneracy * Math.exp(-above[index] / (BOLTZMANN_HARTREE_PER_K * temperatureK)),
  );
  const total = factors.reduce((sum, factor) => sum + factor, 0);
  return ordered.map((member, index) => ({
    ...member,
    relativeEnergyKcalMol: above[index] * KCAL_MOL_PER_HARTREE,
    weight: factors[index] / total,
  }));
}

export function weighEnsemble(conformers: readonly Conformer[], temperatureK: number): Ensemble {
  const dropped = conformers.filter((conformer) => conformer.dropped).sort(compareIds);
  const members = conformers.filter((conformer) => !conformer.dropped).sort(compareIds);
  const weightedBy = bestCommonEnergy(members);
  if (weightedBy !== 'nothing')
    return { members: weighBy(members, weightedBy, temperatureK), dropped, weightedBy };
  // A lone conformer is the whole population, whatever its energy.
  return { members: members.length === 1 ? [{ ...members[0], weight: 1 }] : members, dropped, weightedBy };
}

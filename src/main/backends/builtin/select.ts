import { usualShape } from '../../../shared/model/contract.ts';
import type { SettingSpecs } from '../../../shared/model/setting.ts';
import { selectConformers } from '../../../shared/chem/selection.ts';
import { bestCommonEnergy, energyOf, weighBy } from '../../../shared/chem/weights.ts';
import { embeddedOperation } from '../backend.ts';

const optional = { default: null, category: 'selection', affectsResult: true } as const;

const settings = {
  energy_window: {
    ...optional,
    type: 'number',
    min: 0,
    unit: 'kcal/mol',
    nullMeans: 'no window',
    label: 'Energy window',
    help: 'Keep conformers within this much of the most stable.',
  },
  cumulative_population: {
    ...optional,
    type: 'number',
    min: 0,
    max: 1,
    nullMeans: 'no cut',
    label: 'Cumulative population',
    help: 'Keep the most stable conformers until they hold this fraction of the population, such as 0.95.',
  },
  rmsd_threshold: {
    ...optional,
    type: 'number',
    min: 0,
    unit: 'Å',
    nullMeans: 'no pruning',
    label: 'RMSD threshold',
    help: 'Drop a conformer that is closer than this to a more stable one that stays.',
  },
  clusters: {
    ...optional,
    type: 'integer',
    min: 1,
    nullMeans: 'no clustering',
    label: 'Clusters',
    help: 'Group the shapes into this many clusters, and keep the most stable conformer of each.',
  },
  max_conformers: {
    ...optional,
    type: 'integer',
    min: 1,
    nullMeans: 'no limit',
    label: 'Most conformers',
    help: 'Of what is left, keep this many of the most stable.',
  },
  rank_by: {
    type: 'choice',
    default: 'auto',
    choices: ['auto', 'electronic_energy', 'free_energy'],
    label: 'Rank by',
    help: 'With auto, as the weights do: by free energy when every conformer has one.',
    category: 'selection',
    affectsResult: true,
  },
} as const satisfies SettingSpecs;

export const select = embeddedOperation({
  contract: {
    backend: 'builtin',
    operation: 'select',
    title: 'Select conformers',
    description:
      'Narrows each ensemble by energy, population, likeness of shape and count, in that order. The most stable conformer always stays.',
    ...usualShape.selection,
    settings,
    artifacts: [],
    recipeVersion: 1,
  },

  check({ rank_by, ...criteria }, earlierStages) {
    if (
      rank_by === 'free_energy' &&
      !earlierStages.some(({ produces }) => produces.includes('frequencies'))
    ) {
      const remedy = 'Add a frequencies stage before this one, or rank by electronic_energy.';
      return [{ severity: 'error', path: ['rank_by'], message: 'There are no free energies yet.', remedy }];
    }
    if (Object.values(criteria).some((value) => value !== null)) return [];
    const remedy = `Set one of ${Object.keys(criteria).join(', ')}.`;
    return [{ severity: 'warning', path: [], message: 'This selection keeps every conformer.', remedy }];
  },

  run({ molecule, ensemble, settings: { rank_by, ...criteria } }) {
    const { members, temperatureK } = ensemble!;
    if (members.length <= 1) return { ok: true, dropped: [] };
    const kind = rank_by === 'auto' ? bestCommonEnergy(members) : rank_by;
    if (kind === 'nothing' || members.some((member) => energyOf(member, kind) === undefined)) {
      const message =
        'Some conformers lack the energy to rank by. Add a stage that computes it before this one.';
      return { ok: false, reason: 'input_error', message };
    }
    return { ok: true, dropped: selectConformers(molecule, weighBy(members, kind, temperatureK), criteria) };
  },
});

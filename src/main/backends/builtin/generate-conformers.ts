import { usualShape } from '../../../shared/model/contract.ts';
import type { SettingSpecs } from '../../../shared/model/setting.ts';
import { MOST_ATOMS } from '../../conformers/failure.ts';
import { embeddedOperation } from '../backend.ts';
import { forceFieldLevel, forceFieldSettings, outcomeOf } from './force-field.ts';

export const searchSettings = {
  max_conformers: {
    type: 'integer',
    default: 50,
    min: 1,
    max: 10_000,
    label: 'Most conformers',
    help: 'When more are found, the lowest and a diverse rest are kept. Raising it later only adds conformers.',
    category: 'search',
    affectsResult: true,
  },
  energy_window: {
    type: 'number',
    default: 10,
    min: 0,
    unit: 'kcal/mol',
    nullMeans: 'no window',
    label: 'Energy window',
    help: 'Conformers further above the lowest are left out. Force-field energies are rough, so keep it wide.',
    category: 'search',
    affectsResult: true,
  },
  seed: {
    type: 'integer',
    default: 1,
    min: 0,
    max: 1_000_000_000,
    label: 'Seed',
    help: 'The same seed gives the same conformers. Another one shows how complete the search is.',
    category: 'search',
    affectsResult: true,
  },
} as const satisfies SettingSpecs;

export const generateConformers = embeddedOperation({
  contract: {
    ...usualShape.conformer_generation,
    backend: 'builtin',
    operation: 'generate_conformers',
    title: 'Find conformers',
    description: `Searches torsions, ring shapes and amine orientations for the minima of a force field. For systems of up to ${MOST_ATOMS.search} atoms.`,
    settings: {
      ...searchSettings,
      effort: {
        type: 'number',
        default: 1,
        min: 0.1,
        max: 100,
        label: 'Effort',
        help: 'Multiplies the length of the search. Raise it for macrocycles and long chains, or to get many hundreds of conformers.',
        category: 'search',
        affectsResult: true,
      },
      ...forceFieldSettings,
    },
    artifacts: [],
    recipeVersion: 1,
  },
  level: forceFieldLevel,
  async run({ molecule, settings }) {
    const { generateEnsemble } = await import('../../conformers/generate.ts');
    return outcomeOf(() =>
      generateEnsemble(molecule, {
        ...settings,
        maxConformers: settings.max_conformers,
        energyWindowKcalMol: settings.energy_window,
      }),
    );
  },
});

import type { SettingSpec } from '../../../shared/model/setting.ts';

/** For an engine that takes more methods than could be listed. */
export const methodSetting = (suggestions: readonly string[], help: string) =>
  ({
    type: 'text',
    suggestions,
    label: 'Method',
    help,
    category: 'method',
    affectsResult: true,
  }) as const satisfies SettingSpec;

export const basisSetting = (suggestions: readonly string[], help: string) =>
  ({
    ...methodSetting(suggestions, help),
    default: null,
    nullMeans: "the method's own",
    label: 'Basis set',
  }) as const satisfies SettingSpec;

export const dispersionSetting = (help: string) =>
  ({
    type: 'choice',
    default: null,
    nullMeans: 'no added correction',
    choices: ['D3BJ', 'D3Zero', 'D4'],
    aliases: { 'd3(bj)': 'D3BJ', 'd3(0)': 'D3Zero' },
    label: 'Dispersion',
    help,
    category: 'method',
    affectsResult: true,
  }) as const satisfies SettingSpec;

/** An engine adds its choices, their default and the help. */
export const geometryConvergenceSetting = {
  type: 'choice',
  label: 'Geometry convergence',
  category: 'convergence',
  affectsResult: true,
} as const;

export const maxCyclesSetting = {
  type: 'integer',
  default: null,
  nullMeans: "the program's own limit",
  min: 1,
  max: 10_000,
  label: 'Cycles per attempt',
  help: 'An optimisation that needs more is continued from its last geometry, three times at most.',
  category: 'convergence',
  affectsResult: true,
} as const satisfies SettingSpec;

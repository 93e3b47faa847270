import type { SettingSpec } from '../../../shared/model/setting.ts';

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

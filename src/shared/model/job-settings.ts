import type { SettingSpecs } from './setting.ts';

/** Spread into the settings of every operation that runs a program. The campaign reads them by name. */
export const resourceSettings = (defaults: {
  cores: number;
  memoryMbPerCore: number;
  timeLimitMinutes?: number;
}) =>
  ({
    cores: {
      type: 'integer',
      default: defaults.cores,
      min: 1,
      max: 1024,
      label: 'Cores per job',
      help: 'Lowered to what the run may use.',
      category: 'resources',
      affectsResult: false,
    },
    memory_per_core_mb: {
      type: 'integer',
      default: defaults.memoryMbPerCore,
      min: 100,
      unit: 'MB',
      label: 'Memory per core',
      help: 'Jobs start only while their memory fits.',
      category: 'resources',
      affectsResult: false,
    },
    time_limit_minutes: {
      type: 'number',
      default: defaults.timeLimitMinutes ?? null,
      nullMeans: 'no limit',
      min: 0.01,
      unit: 'min',
      label: 'Time limit',
      help: 'An attempt that takes longer is stopped.',
      category: 'resources',
      affectsResult: false,
    },
  }) as const satisfies SettingSpecs;

/** Spread into the settings of every frequency calculation. */
export const thermochemistrySettings = {
  standard_state: {
    type: 'choice',
    default: '1atm',
    choices: ['1atm', '1M'],
    aliases: { '1 atm': '1atm', '1 m': '1M' },
    label: 'Standard state',
    help: 'An ideal gas at 1 atm, or a solution of 1 mol/L.',
    category: 'thermochemistry',
    affectsResult: false,
  },
  rotor_cutoff: {
    type: 'number',
    default: 50,
    min: 0,
    max: 1000,
    unit: 'cm⁻¹',
    label: 'Quasi-RRHO cut-off',
    help: 'Below it the entropy of a mode blends into that of a free rotor. xtb uses 50 and ORCA 100; 0 gives plain RRHO.',
    category: 'thermochemistry',
    affectsResult: false,
  },
  imaginary_threshold: {
    type: 'number',
    default: 20,
    min: 0,
    max: 1000,
    unit: 'cm⁻¹',
    label: 'Imaginary threshold',
    help: 'A smaller imaginary mode is noise and counts as real. A larger one marks a saddle point, which is displaced and optimised again.',
    category: 'thermochemistry',
    affectsResult: true,
  },
} as const satisfies SettingSpecs;

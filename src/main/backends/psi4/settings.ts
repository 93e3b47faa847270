import { resourceSettings, thermochemistrySettings } from '../../../shared/model/job-settings.ts';
import type { SettingSpecs, SettingsOf } from '../../../shared/model/setting.ts';

export const singlePointSettings = {
  method: {
    type: 'text',
    suggestions: ['B3LYP', 'PBE0', 'PBE', 'M06-2X', 'wB97X-D', 'HF', 'MP2'],
    label: 'Method',
    help: "A functional or wavefunction method by Psi4's name for it, such as B3LYP.",
    category: 'method',
    affectsResult: true,
  },
  basis: {
    type: 'text',
    default: null,
    nullMeans: "the method's own",
    suggestions: [
      'def2-SVP',
      'def2-SVPD',
      'def2-TZVP',
      'def2-TZVPD',
      'cc-pVDZ',
      'cc-pVTZ',
      '6-31G*',
      'STO-3G',
    ],
    label: 'Basis set',
    help: 'Needed by all but the composite (-3c) methods.',
    category: 'method',
    affectsResult: true,
  },
  dispersion: {
    type: 'choice',
    default: null,
    nullMeans: 'no added correction',
    choices: ['D3BJ', 'D3Zero', 'D4'],
    aliases: { 'd3(bj)': 'D3BJ', 'd3(0)': 'D3Zero' },
    label: 'Dispersion',
    help: 'Needs a helper program beside Psi4. wB97X-D has a correction that needs none.',
    category: 'method',
    affectsResult: true,
  },
  ...resourceSettings({ cores: 2, memoryMbPerCore: 1000 }),
} as const satisfies SettingSpecs;

export const optimizeSettings = {
  ...singlePointSettings,
  geometry_convergence: {
    type: 'choice',
    default: 'normal',
    choices: ['loose', 'normal', 'tight'],
    label: 'Geometry convergence',
    help: "Psi4's criteria GAU_LOOSE, QCHEM and GAU_TIGHT.",
    category: 'convergence',
    affectsResult: true,
  },
  max_cycles: {
    type: 'integer',
    default: 50,
    min: 1,
    max: 10_000,
    label: 'Cycles per attempt',
    help: 'An optimisation that needs more is continued from its last geometry, three times at most.',
    category: 'convergence',
    affectsResult: true,
  },
} as const satisfies SettingSpecs;

export const frequencySettings = {
  ...singlePointSettings,
  ...thermochemistrySettings,
} as const satisfies SettingSpecs;

export type Psi4Settings = SettingsOf<typeof singlePointSettings> &
  Partial<SettingsOf<typeof optimizeSettings>>;

export type Psi4Task = 'single_point' | 'optimize' | 'frequencies';

/** The method with its correction, as Psi4 spells it. */
export const fullMethod = ({ method, dispersion }: Psi4Settings): string =>
  method.replace(/^ω/, 'w') + (dispersion ? `-${dispersion}` : '');

export const describeLevel = (settings: Psi4Settings): string =>
  `${fullMethod(settings)}${settings.basis ? `/${settings.basis}` : ''} (Psi4)`;

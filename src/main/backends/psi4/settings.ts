import { resourceSettings, thermochemistrySettings } from '../../../shared/model/job-settings.ts';
import type { SettingSpecs, SettingsOf } from '../../../shared/model/setting.ts';
import { dispersionSetting, maxCyclesSetting } from '../common/settings.ts';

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
  dispersion: dispersionSetting(
    'Needs a helper program beside Psi4. wB97X-D has a correction that needs none.',
  ),
  ...resourceSettings({ cores: 1, memoryMbPerCore: 2000 }),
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
  max_cycles: maxCyclesSetting,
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

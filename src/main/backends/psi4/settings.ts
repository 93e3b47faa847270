import { resourceSettings, thermochemistrySettings } from '../../../shared/model/job-settings.ts';
import type { SettingSpecs, SettingsOf } from '../../../shared/model/setting.ts';
import {
  basisSetting,
  dispersionSetting,
  geometryConvergenceSetting,
  maxCyclesSetting,
  methodSetting,
} from '../common/settings.ts';

const methods = ['B3LYP', 'PBE0', 'PBE', 'M06-2X', 'wB97X-D', 'HF', 'MP2'];
const bases = ['def2-SVP', 'def2-SVPD', 'def2-TZVP', 'def2-TZVPD', 'cc-pVDZ', 'cc-pVTZ', '6-31G*', 'STO-3G'];

export const singlePointSettings = {
  method: methodSetting(methods, "A functional or wavefunction method by Psi4's name for it, such as B3LYP."),
  basis: basisSetting(bases, 'Needed by all but the composite (-3c) methods.'),
  dispersion: dispersionSetting(
    'Needs a helper program beside Psi4. wB97X-D has a correction that needs none.',
  ),
  ...resourceSettings({ cores: 1, memoryMbPerCore: 2000 }),
} as const satisfies SettingSpecs;

export const optimizeSettings = {
  ...singlePointSettings,
  geometry_convergence: {
    ...geometryConvergenceSetting,
    default: 'normal',
    choices: ['loose', 'normal', 'tight'],
    help: "Psi4's criteria GAU_LOOSE, QCHEM and GAU_TIGHT.",
  },
  max_cycles: maxCyclesSetting,
} as const satisfies SettingSpecs;

export const frequencySettings = {
  ...singlePointSettings,
  ...thermochemistrySettings,
} as const satisfies SettingSpecs;

export type Psi4Settings = SettingsOf<typeof singlePointSettings> &
  Partial<SettingsOf<typeof optimizeSettings>>;

/** The method with its correction, as Psi4 spells it. */
export const fullMethod = ({ method, dispersion }: Psi4Settings): string =>
  method.replace(/^ω/, 'w') + (dispersion ? `-${dispersion}` : '');

export const describeLevel = (settings: Psi4Settings): string =>
  `${fullMethod(settings)}${settings.basis ? `/${settings.basis}` : ''} (Psi4)`;

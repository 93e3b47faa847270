import { resourceSettings, thermochemistrySettings } from '../../../shared/model/job-settings.ts';
import type { SettingSpecs, SettingsOf } from '../../../shared/model/setting.ts';
import { geometryConvergenceSetting, maxCyclesSetting } from '../common/settings.ts';

/** Where xtb's name for a solvent is not the usual one. */
export const xtbSolventNames: Readonly<Record<string, string>> = {
  'carbon disulfide': 'cs2',
  chloroform: 'chcl3',
  dichloromethane: 'ch2cl2',
  'diethyl ether': 'ether',
  'ethyl acetate': 'ethylacetate',
  furan: 'furane',
  'wet octanol': 'woctanol',
};

// prettier-ignore
const solvents = [
  'acetone', 'acetonitrile', 'aniline', 'benzaldehyde', 'benzene', 'carbon disulfide', 'chloroform',
  'dichloromethane', 'diethyl ether', 'dioxane', 'dmf', 'dmso', 'ethanol', 'ethyl acetate', 'furan',
  'hexadecane', 'hexane', 'methanol', 'nitromethane', 'octanol', 'phenol', 'thf', 'toluene', 'water',
  'wet octanol',
] as const;

export const singlePointSettings = {
  method: {
    type: 'choice',
    default: 'gfn2',
    choices: ['gfn2', 'gfn1', 'gfnff'],
    aliases: { 'gfn2-xtb': 'gfn2', 'gfn1-xtb': 'gfn1', 'gfn-ff': 'gfnff' },
    label: 'Method',
    help: 'GFN2-xTB, GFN1-xTB, or the force field GFN-FF, which gives energies and geometries only.',
    category: 'method',
    affectsResult: true,
  },
  solvent: {
    type: 'choice',
    default: null,
    nullMeans: 'the gas phase',
    choices: solvents,
    aliases: {
      ...Object.fromEntries(Object.entries(xtbSolventNames).map(([usual, own]) => [own, usual])),
      h2o: 'water',
      dcm: 'dichloromethane',
      mecn: 'acetonitrile',
      tetrahydrofuran: 'thf',
      'n-hexane': 'hexane',
    },
    label: 'Solvent',
    help: 'An implicit solvent, by the ALPB model.',
    category: 'solvation',
    affectsResult: true,
  },
  ...resourceSettings({ cores: 1, memoryMbPerCore: 500, timeLimitMinutes: 240 }),
} as const satisfies SettingSpecs;

export const optimizeSettings = {
  ...singlePointSettings,
  geometry_convergence: {
    ...geometryConvergenceSetting,
    default: 'tight',
    choices: ['loose', 'normal', 'tight', 'very_tight'],
    aliases: { verytight: 'very_tight', vtight: 'very_tight' },
    help: 'Looser levels are quicker, but leave duplicates unmerged and soft modes imaginary.',
  },
  max_cycles: maxCyclesSetting,
} as const satisfies SettingSpecs;

export const frequencySettings = {
  ...singlePointSettings,
  ...thermochemistrySettings,
} as const satisfies SettingSpecs;

export type XtbSettings = SettingsOf<typeof singlePointSettings> &
  Partial<SettingsOf<typeof optimizeSettings>>;

const methodTitles = { gfn2: 'GFN2-xTB', gfn1: 'GFN1-xTB', gfnff: 'GFN-FF' };

export const describeLevel = ({ method, solvent }: XtbSettings): string =>
  methodTitles[method] + (solvent ? `, ALPB(${solvent})` : '');

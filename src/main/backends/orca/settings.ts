import { resourceSettings, thermochemistrySettings } from '../../../shared/model/job-settings.ts';
import type { SettingSpecs, SettingsOf } from '../../../shared/model/setting.ts';
import type { Task } from '../common/contracts.ts';
import {
  basisSetting,
  dispersionSetting,
  geometryConvergenceSetting,
  maxCyclesSetting,
  methodSetting,
} from '../common/settings.ts';

// prettier-ignore
const methods = [
  'r2SCAN-3c', 'B97-3c', 'B3LYP', 'B3LYP-D3BJ', 'PBE0', 'PBE0-D4', 'M062X', 'wB97X-D4', 'wB97M-V', 'HF',
  'RI-MP2', 'DLPNO-CCSD(T)',
];

// prettier-ignore
const bases = [
  'def2-SVP', 'def2-TZVP', 'def2-TZVPP', 'def2-TZVPD', 'def2-QZVPP', 'ma-def2-SVP', 'ma-def2-TZVP', 'cc-pVDZ',
  'cc-pVTZ', 'aug-cc-pVTZ', '6-31G(d)', 'pcSseg-2', 'pcJ-2',
];

// prettier-ignore
const solvents = [
  'water', 'acetone', 'acetonitrile', 'benzene', 'chloroform', 'cyclohexane', 'dichloromethane', 'dmf', 'dmso',
  'ethanol', 'hexane', 'methanol', 'octanol', 'pyridine', 'thf', 'toluene',
];

const levelSettings = {
  method: methodSetting(
    methods,
    "A functional or wavefunction method by ORCA's name for it, such as r2SCAN-3c or B3LYP.",
  ),
  basis: basisSetting(bases, 'Needed by all but the composite (-3c) and semiempirical methods.'),
  dispersion: dispersionSetting('For a functional that has no correction in its name.'),
  solvent: {
    type: 'text',
    default: null,
    nullMeans: 'the gas phase',
    suggestions: solvents,
    label: 'Solvent',
    help: 'An implicit solvent. Any name that ORCA knows will do.',
    category: 'solvation',
    affectsResult: true,
  },
  solvent_model: {
    type: 'choice',
    default: 'cpcm',
    choices: ['cpcm', 'smd'],
    label: 'Solvent model',
    help: 'SMD adds the non-electrostatic terms to CPCM. The XTB methods always use ALPB.',
    category: 'solvation',
    affectsResult: true,
  },
  scf_convergence: {
    type: 'choice',
    default: 'tight',
    choices: ['normal', 'tight', 'very_tight'],
    aliases: { verytight: 'very_tight', normalscf: 'normal', tightscf: 'tight', verytightscf: 'very_tight' },
    label: 'SCF convergence',
    help: 'NormalSCF, TightSCF or VeryTightSCF.',
    category: 'convergence',
    affectsResult: true,
  },
  ...resourceSettings({ cores: 4, memoryMbPerCore: 2000 }),
  extra_keywords: {
    type: 'text',
    default: '',
    label: 'Extra keywords',
    help: 'Added to the ! line, such as DefGrid3 or TightPNO.',
    category: 'advanced',
    affectsResult: true,
  },
  extra_blocks: {
    type: 'text',
    default: '',
    multiline: true,
    label: 'Extra blocks',
    help: 'Whole blocks, such as "%scf MaxIter 300 end". They may not name files or programs.',
    category: 'advanced',
    affectsResult: true,
  },
} as const satisfies SettingSpecs;

export const singlePointSettings = {
  ...levelSettings,
  charges: {
    type: 'choices',
    default: [],
    choices: ['hirshfeld', 'chelpg'],
    label: 'Extra charges',
    help: 'Mulliken and Löwdin charges always come.',
    category: 'properties',
    affectsResult: true,
  },
  nbo: {
    type: 'boolean',
    default: false,
    label: 'NBO analysis',
    help: 'NPA charges and the largest E(2). Needs the NBO program, named by the variable NBOEXE.',
    category: 'properties',
    affectsResult: true,
  },
} as const satisfies SettingSpecs;

export const optimizeSettings = {
  ...singlePointSettings,
  geometry_convergence: {
    ...geometryConvergenceSetting,
    default: 'normal',
    choices: ['loose', 'normal', 'tight', 'very_tight'],
    aliases: { verytight: 'very_tight' },
    help: 'Tight helps against small imaginary modes in floppy molecules.',
  },
  max_cycles: {
    ...maxCyclesSetting,
    help: 'An optimisation that needs more is continued with twice as many, three times at most.',
  },
  constraints: {
    type: 'list',
    default: [],
    item: {
      atoms: {
        type: 'atoms',
        label: 'Atoms',
        help: 'Two atoms for a distance, three for an angle, four for a dihedral.',
        category: 'advanced',
        affectsResult: true,
      },
      value: {
        type: 'number',
        default: null,
        nullMeans: 'frozen as it is',
        label: 'Value',
        help: 'In Å or degrees.',
        category: 'advanced',
        affectsResult: true,
      },
    },
    label: 'Constraints',
    help: 'Distances, angles and dihedrals to hold. The same atom numbers apply to every system.',
    category: 'advanced',
    affectsResult: true,
  },
} as const satisfies SettingSpecs;

export const frequencySettings = {
  ...singlePointSettings,
  ...thermochemistrySettings,
} as const satisfies SettingSpecs;

export const nmrSettings = {
  ...levelSettings,
  couplings: {
    type: 'boolean',
    default: false,
    label: 'Couplings',
    help: 'Also the scalar couplings between nuclei up to 8 Å apart, which costs much more.',
    category: 'properties',
    affectsResult: true,
  },
  coupling_elements: {
    type: 'choices',
    default: ['H', 'C'],
    choices: ['H', 'B', 'C', 'N', 'F', 'Si', 'P'],
    label: 'Coupled elements',
    help: 'The nuclei between which couplings are computed.',
    category: 'properties',
    affectsResult: true,
  },
} as const satisfies SettingSpecs;

export type OrcaSettings = SettingsOf<typeof levelSettings> &
  Partial<SettingsOf<typeof optimizeSettings> & SettingsOf<typeof nmrSettings>>;

export type OrcaTask = Task | 'nmr';

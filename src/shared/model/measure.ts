import type { SettingSpecs, SettingsOf } from './setting.ts';
import type { Stage } from './workflow.ts';

interface MeasureKind {
  label: string;
  /** What each picked atom stands for, in order. */
  roles: readonly string[];
  /** A column is named by the measure and a suffix. */
  columns: readonly { suffix: string; unit: string; meaning: string }[];
}

const column = (suffix: string, unit: string, meaning: string) => ({ suffix, unit, meaning });
const twoAtoms = ['first atom', 'second atom'];

export const measureKinds = {
  distance: { label: 'Distance', roles: twoAtoms, columns: [column('angstrom', 'Å', 'Distance')] },
  angle: {
    label: 'Angle',
    roles: ['first end', 'apex', 'second end'],
    columns: [column('deg', '°', 'Angle')],
  },
  dihedral: {
    label: 'Dihedral',
    roles: ['first end', 'first axis atom', 'second axis atom', 'second end'],
    columns: [column('deg', '°', 'Dihedral angle')],
  },
  topological_distance: {
    label: 'Topological distance',
    roles: twoAtoms,
    columns: [column('bonds', '', 'Number of bonds on the shortest path')],
  },
  bond_order: { label: 'Bond order', roles: twoAtoms, columns: [column('bond_order', '', 'Bond order')] },
  charge: { label: 'Charge', roles: ['atom'], columns: [column('charge', 'e', 'Partial charge')] },
  shielding: {
    label: 'NMR shielding',
    roles: ['nucleus'],
    columns: [column('shielding_ppm', 'ppm', 'Isotropic NMR shielding')],
  },
  sterimol: {
    label: 'Sterimol',
    roles: ['atom that carries the substituent', 'first atom of the substituent'],
    columns: [
      column('l_angstrom', 'Å', 'Sterimol length L'),
      column('b1_angstrom', 'Å', 'Sterimol least width B1'),
      column('b5_angstrom', 'Å', 'Sterimol greatest width B5'),
    ],
  },
  buried_volume: {
    label: 'Buried volume',
    roles: ['centre of the sphere'],
    columns: [column('percent', '%', 'Buried volume')],
  },
} as const satisfies Record<string, MeasureKind>;

export type MeasureType = keyof typeof measureKinds;

export const chargeSchemes = {
  mulliken: 'Mulliken',
  loewdin: 'Löwdin',
  hirshfeld: 'Hirshfeld',
  chelpg: 'CHELPG',
  npa: 'natural (NPA)',
} as const;

const described = (label: string, help: string) =>
  ({ label, help, category: 'properties', affectsResult: true }) as const;

export const measureSettings = {
  name: { type: 'text', ...described('Name', 'Begins the names of its columns, such as "carbonyl".') },
  type: {
    type: 'choice',
    choices: Object.keys(measureKinds) as MeasureType[],
    ...described('Type', 'What to measure.'),
  },
  smarts: {
    type: 'text',
    default: null,
    nullMeans: 'atoms by number',
    ...described(
      'SMARTS',
      'Finds the atoms in every system. Atom maps, as in [C:1]=[O:2], give their order.',
    ),
  },
  atoms: {
    type: 'atoms',
    default: null,
    nullMeans: 'atoms by SMARTS',
    ...described('Atoms', 'Atom numbers, from 1, in the order of the SMILES or structure file.'),
  },
  combine: {
    type: 'choice',
    default: null,
    nullMeans: 'an empty value and a warning',
    choices: ['mean', 'min', 'max'],
    ...described('Inequivalent matches', 'What to report where the SMARTS matches inequivalent atoms.'),
  },
  scheme: {
    type: 'choice',
    default: 'mulliken',
    choices: Object.keys(chargeSchemes) as (keyof typeof chargeSchemes)[],
    ...described('Charge scheme', 'For a charge: the population analysis to read.'),
  },
  radius: {
    type: 'number',
    default: 3.5,
    min: 1,
    max: 12,
    unit: 'Å',
    ...described('Sphere radius', 'For a buried volume.'),
  },
  hydrogens: {
    type: 'boolean',
    default: false,
    ...described('Count hydrogens', 'For a buried volume. By convention they are left out.'),
  },
  exclude_smarts: {
    type: 'text',
    default: null,
    nullMeans: 'none',
    ...described(
      'Leave out by SMARTS',
      'For a buried volume: ignore its matches, or only their mapped atoms.',
    ),
  },
  exclude_atoms: {
    type: 'atoms',
    default: null,
    nullMeans: 'none',
    ...described('Leave out by number', 'For a buried volume: atoms to ignore beside the centre.'),
  },
} as const satisfies SettingSpecs;

export type Measure = SettingsOf<typeof measureSettings>;

export const measureNameRule = {
  pattern: /^[A-Za-z]\w{0,39}$/,
  advice: 'Use a letter, then up to 39 letters, digits and underscores.',
};

/** The settings that mean something for one type only. */
export const settingOwners = {
  scheme: 'charge',
  radius: 'buried_volume',
  hydrogens: 'buried_volume',
  exclude_smarts: 'buried_volume',
  exclude_atoms: 'buried_volume',
} as const satisfies Partial<Record<keyof Measure, MeasureType>>;

export const measureColumns = ({ name, type }: Pick<Measure, 'name' | 'type'>) =>
  measureKinds[type].columns.map((entry) => ({ ...entry, name: `${name}_${entry.suffix}` }));

/** A stage whose settings failed their check may hold measures without a type; those are left out. */
export const measuresOf = (stage: Stage): Measure[] =>
  stage.kind === 'descriptor_calculation'
    ? ((stage.settings.measures ?? []) as Measure[]).filter(({ type }) => type in measureKinds)
    : [];

import { findElement } from '../../../shared/chem/elements.ts';
import { readPattern } from '../../../shared/chem/smarts-pattern.ts';
import {
  chargeSchemes,
  measureColumns,
  measureKinds,
  measureNameRule,
  measureSettings,
  measuresOf,
  settingOwners,
  type Measure,
} from '../../../shared/model/measure.ts';
import type { Problem } from '../../../shared/model/problem.ts';
import { isCatalogued } from '../../../shared/model/property.ts';
import type { SettingSpecs, SettingsOf } from '../../../shared/model/setting.ts';
import type { Stage } from '../../../shared/model/workflow.ts';

const ofProperties = { category: 'properties', affectsResult: true } as const;
const groups = ['graph', 'shape', 'autocorrelation'] as const;

export const descriptorSettings = {
  groups: {
    ...ofProperties,
    type: 'choices',
    choices: groups,
    default: groups,
    label: 'Descriptor groups',
    help: 'The families of standard descriptors to compute.',
  },
  measures: {
    ...ofProperties,
    type: 'list',
    default: [],
    item: measureSettings,
    label: 'Measures',
    help: 'Values at atoms of your choice, picked by SMARTS or by number.',
  },
  shifts: {
    ...ofProperties,
    type: 'list',
    default: [],
    label: 'NMR scaling',
    help: 'By element: shift = (shielding − reference) / slope. Not needed for H, C and Si when the table has a row for TMS.',
    item: {
      element: { ...ofProperties, type: 'text', label: 'Element', help: 'Its symbol, such as C.' },
      reference: {
        ...ofProperties,
        type: 'number',
        unit: 'ppm',
        label: 'Reference',
        help: "The reference compound's shielding, or the intercept of a scaling, at the same level and solvent.",
      },
      slope: {
        ...ofProperties,
        type: 'number',
        default: -1,
        min: -2,
        max: -0.5,
        label: 'Slope',
        help: 'Of shielding against shift, so close to −1.',
      },
    },
  },
} as const satisfies SettingSpecs;

export type DescriptorSettings = SettingsOf<typeof descriptorSettings>;

type Fault = [key: string, message: string, remedy: string];

export function checkDescriptorSettings(
  { measures, shifts }: DescriptorSettings,
  earlier: readonly Stage[],
): Problem[] {
  const placed = (list: string, index: number, faults: Iterable<Fault>) =>
    [...faults].map(([key, message, remedy]): Problem => ({
      severity: 'error',
      path: [list, index, key],
      message,
      remedy,
    }));
  return [
    ...measures.flatMap((measure, index) =>
      placed('measures', index, [
        ...nameFaults(measure, [...earlier.flatMap(measuresOf), ...measures.slice(0, index)]),
        ...atomFaults(measure),
        ...typeFaults(measure, earlier),
      ]),
    ),
    ...shifts.flatMap(({ element }, index) =>
      placed('shifts', index, shiftFaults(element, shifts.slice(0, index), earlier)),
    ),
  ];
}

const hasNmr = (stages: readonly Stage[]) => stages.some(({ kind }) => kind === 'nmr_calculation');

function* nameFaults(measure: Measure, others: Measure[]): Generator<Fault> {
  const { name } = measure;
  if (!measureNameRule.pattern.test(name)) {
    yield ['name', `"${name}" cannot begin a column name.`, measureNameRule.advice];
  }
  const taken = others.flatMap(measureColumns).map((column) => column.name.toLowerCase());
  const isTaken = (column: string) =>
    isCatalogued(column) || taken.includes(column) || /^[xyz]_angstrom$/.test(column);
  const clash = measureColumns(measure).find((column) => isTaken(column.name.toLowerCase()));
  if (clash) yield ['name', `There is a column "${clash.name}" already.`, 'Give this measure another name.'];
}

function* atomFaults({ name, type, smarts, atoms, exclude_smarts }: Measure): Generator<Fault> {
  const { roles } = measureKinds[type];
  const needs = `a measure of type ${type} takes ${roles.length}: ${roles.join(', ')}`;
  if ((smarts === null) === (atoms === null)) {
    const message = `Measure "${name}" ${smarts === null ? 'picks no atoms' : 'picks its atoms in two ways'}.`;
    yield ['smarts', message, 'Give either "smarts" or "atoms".'];
  } else if (atoms !== null) {
    if (atoms.length !== roles.length)
      yield ['atoms', `${atoms.length} atoms are given, but ${needs}.`, 'List them in that order.'];
    if (new Set(atoms).size < atoms.length)
      yield ['atoms', 'An atom is listed twice.', 'Give different atoms.'];
  } else {
    const { picked, mapNumbers } = readPattern(smarts!);
    const remedy =
      'Mark those atoms with maps in that order, as in [C:1]=[O:2], and put the SMARTS in quotes.';
    if (picked.length !== roles.length)
      yield ['smarts', `The SMARTS picks ${picked.length} atoms, but ${needs}.`, remedy];
    if (new Set(mapNumbers).size < mapNumbers.length) yield ['smarts', 'An atom map is used twice.', remedy];
  }
  for (const [key, pattern] of Object.entries({ smarts, exclude_smarts })) {
    if (/\s/.test(pattern ?? ''))
      yield [key, 'The SMARTS holds a space, where RDKit would stop reading.', 'Remove it.'];
  }
}

function* typeFaults(measure: Measure, earlier: readonly Stage[]): Generator<Fault> {
  const { type, scheme } = measure;
  for (const key of Object.keys(settingOwners) as (keyof typeof settingOwners)[]) {
    if (settingOwners[key] === type || measure[key] === measureSettings[key].default) continue;
    yield [key, `"${key}" applies only to a measure of type ${settingOwners[key]}.`, 'Remove it.'];
  }
  if (type === 'shielding' && !hasNmr(earlier)) {
    yield ['type', 'No earlier stage computes shieldings.', 'Add an nmr stage before this one.'];
  }
  if (type !== 'charge' && type !== 'bond_order') return;
  const schemes = earlier.flatMap(chargeSchemesOf);
  if (schemes.length === 0) {
    const remedy = 'Add an xtb (not GFN-FF), ORCA or Psi4 calculation before this stage.';
    yield ['type', `No earlier stage computes a ${type.replace('_', ' ')}.`, remedy];
  } else if (type === 'charge' && !schemes.includes(scheme)) {
    const setting = scheme === 'npa' ? 'nbo: true' : `charges: [${scheme}]`;
    const source = scheme === 'loewdin' ? 'an ORCA or Psi4 stage' : `an ORCA stage with "${setting}"`;
    const remedy = `Use mulliken, or put ${source} before this one.`;
    yield ['scheme', `No earlier stage computes ${chargeSchemes[scheme]} charges.`, remedy];
  }
}

/** Bond orders come with the charges. A backend that is not named here is trusted to give any. */
function chargeSchemesOf({ backend, kind, settings }: Stage): string[] {
  if (backend === 'builtin' || kind === 'conformer_generation' || kind === 'nmr_calculation') return [];
  if (backend === 'xtb') return settings.method === 'gfnff' ? [] : ['mulliken'];
  if (backend !== 'orca' && backend !== 'psi4') return Object.keys(chargeSchemes);
  const extra = Array.isArray(settings.charges) ? settings.charges.map(String) : [];
  return ['mulliken', 'loewdin', ...extra, ...(settings.nbo ? ['npa'] : [])];
}

function* shiftFaults(
  element: string,
  others: { element: string }[],
  earlier: readonly Stage[],
): Generator<Fault> {
  if (!findElement(element))
    yield ['element', `"${element}" is not an element.`, 'Give a symbol such as H or C.'];
  if (others.some((other) => other.element === element))
    yield ['element', `${element} is scaled twice.`, 'Keep one.'];
  if (!hasNmr(earlier))
    yield ['element', 'No earlier stage computes shieldings.', 'Add an nmr stage before this one.'];
}

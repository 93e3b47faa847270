import type { ProductType, Scope, StageKind } from './contract.ts';
import type { Settings, SettingSpecs, SettingsOf } from './setting.ts';

/** The keys of a workflow file beside `stages`. */
export const workflowSettings = {
  workflow_id: {
    type: 'text',
    default: 'workflow_001',
    label: 'Workflow id',
    help: 'A short label for the workflow.',
    category: 'advanced',
    affectsResult: false,
  },
  name: {
    type: 'text',
    default: '',
    label: 'Name',
    help: 'What the campaign is called in the app.',
    category: 'method',
    affectsResult: false,
  },
  temperature: {
    type: 'number',
    default: 298.15,
    min: 1,
    max: 5000,
    unit: 'K',
    label: 'Temperature',
    help: 'For Boltzmann weights and free energies.',
    category: 'thermochemistry',
    affectsResult: true,
  },
  undefined_stereo: {
    type: 'choice',
    default: 'pick',
    choices: ['pick', 'enumerate', 'reject'],
    label: 'Undefined stereo',
    help: 'Where a SMILES leaves stereo open: pick one isomer with a warning, make one system per diastereomer, or refuse the row.',
    category: 'method',
    affectsResult: true,
  },
  fragments: {
    type: 'choice',
    default: 'keep',
    choices: ['keep', 'largest', 'reject'],
    label: 'Salts and mixtures',
    help: 'Where a row has several fragments: keep them all with a warning, keep the largest, or refuse the row.',
    category: 'method',
    affectsResult: true,
  },
  dependency_policy: {
    type: 'choice',
    default: 'pipeline',
    choices: ['pipeline', 'strict'],
    label: 'Dependency policy',
    help: 'Where a stage takes a product from: the latest earlier producer (pipeline), or the only one (strict).',
    category: 'advanced',
    affectsResult: true,
  },
} as const satisfies SettingSpecs;

export type WorkflowSettings = SettingsOf<typeof workflowSettings>;

export interface StageInput {
  type: ProductType;
  /** The id of the stage that supplies it. */
  producer: string;
  /** Every earlier stage that could. */
  candidates: string[];
}

export interface Stage {
  id: string;
  backend: string;
  operation: string;
  kind: StageKind;
  scope: Scope;
  /** Checked, with every default filled in. */
  settings: Settings;
  inputs: StageInput[];
  produces: ProductType[];
  /** The level of theory in words, such as "GFN2-xTB, ALPB(water)". Empty where there is none. */
  level: string;
}

/** A checked workflow. */
export interface Plan {
  settings: WorkflowSettings;
  stages: Stage[];
}

import type { SettingSpecs } from './setting.ts';

export type StageKind =
  | 'conformer_generation'
  | 'geometry_optimization'
  | 'single_point_calculation'
  | 'frequency_calculation'
  | 'nmr_calculation'
  | 'selection'
  | 'descriptor_calculation';

export const productTypes = ['geometry', 'energy', 'frequencies', 'properties', 'selection'] as const;
export type ProductType = (typeof productTypes)[number];

export type Scope = 'entry' | 'system' | 'conformer';

export interface ProductContract {
  type: ProductType;
  scope: Scope;
  multiplicity: 'one' | 'many';
}

export interface ArtifactContract {
  /** A file name in the attempt's folder. Files not named by the contract are scratch. */
  name: string;
  /** `log` is the file that the app follows while the job runs. */
  role: 'input' | 'log' | 'output';
  description: string;
}

/** Plain data that says what an operation does. The planner, forms, checks and reference come from it. */
export interface OperationContract<Specs extends SettingSpecs = SettingSpecs> {
  backend: string;
  operation: string;
  title: string;
  description: string;
  kind: StageKind;
  /** What one job is applied to. */
  scope: Scope;
  consumes: readonly ProductType[];
  produces: readonly ProductContract[];
  settings: Specs;
  artifacts: readonly ArtifactContract[];
  /** Raised whenever the same input would now give another result, so that old jobs are not reused. */
  recipeVersion: number;
}

const one = (type: ProductType): ProductContract => ({ type, scope: 'conformer', multiplicity: 'one' });
const many = (type: ProductType): ProductContract => ({ type, scope: 'conformer', multiplicity: 'many' });

/** The usual scope and products of each kind of stage, to spread into a contract. */
export const usualShape = {
  conformer_generation: {
    kind: 'conformer_generation',
    scope: 'system',
    consumes: [],
    produces: [many('geometry'), many('energy')],
  },
  geometry_optimization: {
    kind: 'geometry_optimization',
    scope: 'conformer',
    consumes: ['geometry'],
    produces: [one('geometry'), one('energy'), one('properties')],
  },
  single_point_calculation: {
    kind: 'single_point_calculation',
    scope: 'conformer',
    consumes: ['geometry'],
    produces: [one('energy'), one('properties')],
  },
  frequency_calculation: {
    kind: 'frequency_calculation',
    scope: 'conformer',
    consumes: ['geometry'],
    produces: [one('energy'), one('frequencies'), one('properties')],
  },
  // No energy: a functional chosen for shieldings should not reweight the ensemble.
  nmr_calculation: {
    kind: 'nmr_calculation',
    scope: 'conformer',
    consumes: ['geometry'],
    produces: [one('properties')],
  },
  selection: {
    kind: 'selection',
    scope: 'system',
    consumes: ['geometry', 'energy'],
    produces: [{ type: 'selection', scope: 'system', multiplicity: 'one' }],
  },
  descriptor_calculation: {
    kind: 'descriptor_calculation',
    scope: 'conformer',
    consumes: ['geometry'],
    produces: [one('properties')],
  },
} as const satisfies Record<StageKind, Pick<OperationContract, 'kind' | 'scope' | 'consumes' | 'produces'>>;

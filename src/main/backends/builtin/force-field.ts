import { KCAL_MOL_PER_HARTREE } from '../../../shared/chem/units.ts';
import { type OperationContract, usualShape } from '../../../shared/model/contract.ts';
import type { SettingSpecs, SettingsOf } from '../../../shared/model/setting.ts';
import type { FoundConformer } from '../../conformers/ensemble.ts';
import { EngineFailure } from '../../conformers/failure.ts';
import { embeddedOperation, type Outcome } from '../backend.ts';

export const forceFieldSettings = {
  method: {
    type: 'choice',
    default: 'mmff94s',
    choices: ['mmff94s', 'uff'],
    label: 'Force field',
    help: 'UFF steps in for a system that MMFF94s has no parameters for, and provenance then says so.',
    category: 'method',
    affectsResult: true,
  },
  dielectric: {
    type: 'number',
    default: 1,
    min: 1,
    max: 1000,
    label: 'Dielectric constant',
    help: 'Divides the electrostatic energy of MMFF94s. 1 is a vacuum; 4 or more keeps ions and hydrogen bonds from folding a molecule up. UFF has no charges.',
    category: 'solvation',
    affectsResult: true,
  },
} as const satisfies SettingSpecs;

export function forceFieldLevel({ method, dielectric }: SettingsOf<typeof forceFieldSettings>): string {
  if (method === 'uff') return 'UFF';
  return `MMFF94s${dielectric === 1 ? '' : `, dielectric ${dielectric}`} (else UFF)`;
}

type EngineResult = Partial<Omit<FoundConformer, 'degeneracy'>> & {
  conformers?: FoundConformer[];
  fallback?: string;
};

/** Runs the engine, and puts its result or its failure in the campaign's terms. */
export function outcomeOf(work: () => EngineResult): Outcome {
  try {
    const { conformers, coordinates, energyKcalMol, fallback } = work();
    return {
      ok: true,
      conformers: conformers?.map(({ energyKcalMol: energy, ...rest }) => ({
        ...rest,
        energyHartree: energy / KCAL_MOL_PER_HARTREE,
      })),
      coordinates,
      energyHartree: energyKcalMol === undefined ? undefined : energyKcalMol / KCAL_MOL_PER_HARTREE,
      note: fallback,
      validations: fallback
        ? [{ check: 'force_field', verdict: 'warning', reason: 'fallback_force_field', message: fallback }]
        : [],
    };
  } catch (error) {
    if (!(error instanceof EngineFailure)) throw error;
    return { ok: false, reason: error.reason, message: error.message };
  }
}

/** An operation on one conformer. A force field gives no properties. */
const onConformer = (
  shape: (typeof usualShape)['geometry_optimization' | 'single_point_calculation'],
  work: 'optimiseGeometry' | 'singlePointEnergy',
  words: Pick<OperationContract, 'operation' | 'title' | 'description'>,
) =>
  embeddedOperation({
    contract: {
      backend: 'builtin',
      ...words,
      ...shape,
      produces: shape.produces.filter(({ type }) => type !== 'properties'),
      settings: forceFieldSettings,
      artifacts: [],
      recipeVersion: 1,
    },
    level: forceFieldLevel,
    async run({ molecule, coordinates, settings }) {
      const engine = await import('../../conformers/given-geometry.ts');
      return outcomeOf(() => engine[work](molecule, coordinates, settings));
    },
  });

export const optimize = onConformer(usualShape.geometry_optimization, 'optimiseGeometry', {
  operation: 'optimize',
  title: 'Optimise with a force field',
  description: 'Relaxes each conformer to the nearest minimum of MMFF94s or UFF.',
});

export const singlePoint = onConformer(usualShape.single_point_calculation, 'singlePointEnergy', {
  operation: 'single_point',
  title: 'Force-field energy',
  description: 'Gives the MMFF94s or UFF energy of each conformer as it stands.',
});

import type { Conformer } from '../../shared/model/ensemble.ts';
import type { Column } from '../../shared/model/exported-table.ts';
import type { PropertyNames } from '../../shared/model/records.ts';
import type { Stage } from '../../shared/model/workflow.ts';

// One column holds the values of one stage, and so of one level of theory.

/** The latest stage that made each property for any system. */
export interface Makers extends Record<keyof PropertyNames, Map<string, Stage>> {
  frequencies: Stage | undefined;
}

export type Origin = Pick<Column, 'stageId' | 'level' | 'geometryLevel'>;

const kinds = ['values', 'atomValues', 'pairValues'] as const;

/** Sums of the latest electronic energy and a thermal correction, which may come from two stages. */
const composites = ['enthalpy_hartree', 'gibbs_hartree'];

export function makersOf(stages: Stage[], names: PropertyNames[]): Makers {
  const latest = (kind: keyof PropertyNames) =>
    new Map(stages.flatMap((stage, index) => names[index][kind].map((name) => [name, stage] as const)));
  return {
    values: latest('values'),
    atomValues: latest('atomValues'),
    pairValues: latest('pairValues'),
    frequencies: stages.findLast(({ produces }) => produces.includes('frequencies')),
  };
}

/** Removes what the conformer still holds from another stage than its column's. */
export function keepOneLevel(conformer: Conformer, makers: Makers): void {
  const { properties, sources } = conformer;
  for (const kind of kinds) {
    for (const name in properties[kind]) {
      if (sources[name].stageId !== makers[kind].get(name)?.id) delete properties[kind][name];
    }
  }
  if (sources.frequencies?.stageId !== makers.frequencies?.id) conformer.frequencies = undefined;
  if (properties.values.energy_hartree !== undefined) return;
  conformer.energyHartree = undefined;
  for (const name of composites) delete properties.values[name];
}

export function originOf(stage: Stage | undefined, stages: Stage[]): Origin {
  if (!stage) return {};
  return {
    stageId: stage.id,
    level: stage.level || undefined,
    geometryLevel: geometryLevelOf(stage, stages),
  };
}

export function originOfValue(name: string, { values }: Makers, stages: Stage[]): Origin {
  const [stage, energyStage] = [values.get(name), values.get('energy_hartree')];
  const origin = originOf(stage, stages);
  if (!stage || !energyStage || stage === energyStage || !composites.includes(name)) return origin;
  const described = (part: Stage) => `${part.level} (${part.id})`;
  return {
    ...origin,
    level: `composite: energy from ${described(energyStage)}, thermal correction from ${described(stage)}`,
    geometryLevel: geometryLevelOf(energyStage, stages),
  };
}

function geometryLevelOf(stage: Stage, stages: Stage[]): string | undefined {
  const moves = stage.kind === 'conformer_generation' || stage.kind === 'geometry_optimization';
  if (moves) return stage.level || undefined;
  const producer = stage.inputs.find(({ type }) => type === 'geometry')?.producer;
  return stages.find(({ id }) => id === producer)?.level || undefined;
}

/** From a made-up stage on, every value rests on made-up ones. */
export const fakeStages = (stages: Stage[]): Stage[] =>
  stages.filter((_, index) => stages.slice(0, index + 1).some(({ backend }) => backend === 'fake'));

import type { Conformer } from '../../shared/model/ensemble.ts';
import type { Column } from '../../shared/model/exported-table.ts';
import { type Measure, measureColumns, measuresOf } from '../../shared/model/measure.ts';
import type { PropertyNames } from '../../shared/model/records.ts';
import type { Stage } from '../../shared/model/workflow.ts';

// One column holds the values of one stage, and so of one level of theory.

export type Origin = Pick<Column, 'stageId' | 'level' | 'geometryLevel'>;

/** The latest stage that made each property for any system. */
export interface Makers extends Record<keyof PropertyNames, Map<string, Origin>> {
  geometry: Origin;
  frequencies: Origin | undefined;
  /** For any stage, not only the latest. */
  originIn(stage: Stage, property: string): Origin;
}

const kinds = ['values', 'atomValues', 'pairValues'] as const;

/** Sums of the latest electronic energy and a thermal correction, which may come from two stages. */
const composites = ['enthalpy_hartree', 'gibbs_hartree'];

/** `names` holds what each stage has made. */
export function makersOf(stages: Stage[], names: PropertyNames[]): Makers {
  const lastToMake = (property: string, before = stages.length) =>
    names.slice(0, before).findLastIndex((made) => kinds.some((kind) => made[kind].includes(property)));
  function originIn(stage: Stage, property: string): Origin {
    const input = inputOf(stage, property);
    const calculation = input === undefined ? stage : stages[lastToMake(input, stages.indexOf(stage))];
    return { ...originOf(calculation ?? stage, stages), stageId: stage.id };
  }
  const latest = (kind: keyof PropertyNames) =>
    new Map(
      stages.flatMap((stage, index) => names[index][kind].map((name) => [name, originIn(stage, name)])),
    );

  const atomValues = latest('atomValues');
  // Shifts scaled from earlier shieldings would pass for those of the later ones.
  if (lastToMake('shift_ppm') < lastToMake('shielding_ppm')) atomValues.delete('shift_ppm');
  const [moved, vibrated] = (['geometry', 'frequencies'] as const).map((type) => {
    const stage = stages.findLast(({ produces }) => produces.includes(type));
    return stage && originOf(stage, stages);
  });
  return {
    values: latest('values'),
    atomValues,
    pairValues: latest('pairValues'),
    geometry: { ...moved, level: moved?.geometryLevel },
    frequencies: vibrated,
    originIn,
  };
}

/** What a descriptor is read from, where that is a calculation's result and gives it its level. */
function inputOf(stage: Stage, property: string): string | undefined {
  if (property === 'shift_ppm') return 'shielding_ppm';
  const makesIt = (measure: Measure) => measureColumns(measure).some(({ name }) => name === property);
  const measure = measuresOf(stage).find(makesIt);
  if (measure?.type === 'charge') return `${measure.scheme}_charge`;
  if (measure?.type === 'shielding') return 'shielding_ppm';
  return measure?.type === 'bond_order' ? 'bond_order' : undefined;
}

/** Removes what the conformer still holds from another stage than its column's. */
export function keepOneLevel(conformer: Conformer, makers: Makers): void {
  const { properties, sources } = conformer;
  for (const kind of kinds) {
    for (const name in properties[kind]) {
      if (sources[name].stageId !== makers[kind].get(name)?.stageId) delete properties[kind][name];
    }
  }
  if (sources.frequencies?.stageId !== makers.frequencies?.stageId) conformer.frequencies = undefined;
  if (properties.values.energy_hartree !== undefined) return;
  conformer.energyHartree = undefined;
  for (const name of composites) delete properties.values[name];
}

export function originOfValue(name: string, { values }: Makers): Origin | undefined {
  const [own, energy] = [values.get(name), values.get('energy_hartree')];
  if (!own || !energy || own.stageId === energy.stageId || !composites.includes(name)) return own;
  const described = (part: Origin) => `${part.level} (${part.stageId})`;
  return {
    ...own,
    level: `composite: energy from ${described(energy)}, thermal correction from ${described(own)}`,
    geometryLevel: energy.geometryLevel,
  };
}

function originOf(stage: Stage, stages: Stage[]): Origin {
  const producer = stage.inputs.find(({ type }) => type === 'geometry')?.producer;
  const mover = stage.produces.includes('geometry') ? stage : stages.find(({ id }) => id === producer);
  // The force field of load_conformers gives the energies only.
  const geometryLevel = mover?.operation === 'load_conformers' ? 'as given' : mover?.level;
  return { stageId: stage.id, level: stage.level || undefined, geometryLevel: geometryLevel || undefined };
}

/** From a made-up stage on, every value rests on made-up ones. */
export const fakeStages = (stages: Stage[]): Stage[] =>
  stages.filter((_, index) => stages.slice(0, index + 1).some(({ backend }) => backend === 'fake'));

import { thermochemistry } from '../chem/thermochemistry.ts';
import type { Conformer, Source } from './ensemble.ts';
import type { thermochemistrySettings } from './job-settings.ts';
import type { Frequencies } from './product.ts';
import type { ProductRecord, SystemHistory } from './records.ts';
import type { SettingsOf } from './setting.ts';
import type { Plan, Stage } from './workflow.ts';

export interface HistoryView {
  plan: Plan;
  multiplicity: number;
  /** How many stages to take in. At most the system's `settledStages`, so that no stage is half in. */
  stageCount: number;
  /** See the conformers as this stage does: with the geometry and energy that its `inputs` name. */
  forStage?: Stage;
}

const propertyKinds = ['values', 'atomValues', 'pairValues'] as const;

/** Plays a system's products forward, in id order, dropped conformers included. */
export function conformersAfter(history: SystemHistory, view: HistoryView): Conformer[] {
  const stages = view.plan.stages.slice(0, view.stageCount);
  if (stages.length === 0) return [];
  const conformers = new Map(history.conformers.map(({ conformerId }) => [conformerId, blank(conformerId)]));
  const productsByStage = Map.groupBy(history.products, (record) => record.stageId);
  for (const stage of stages) {
    const made = productsByStage.get(stage.id) ?? [];
    const movedBy = new Set(
      made.filter(({ product }) => product.type === 'geometry').map(({ jobId }) => jobId),
    );
    const records = made.filter((record) => isSeen(record, stage, view, movedBy));
    forgetReplaced(stage, records, conformers);
    for (const record of records) {
      const conformer = conformers.get(record.conformerId ?? '');
      if (conformer) apply(record, conformer);
    }
  }
  for (const { conformerId, dropped } of history.conformers) {
    const conformer = conformers.get(conformerId)!;
    if (dropped && stages.some(({ id }) => id === dropped.stageId)) {
      conformer.dropped = { stageId: dropped.stageId, reason: dropped.reason, message: dropped.message };
    }
    addThermochemistry(conformer, view);
  }
  return [...conformers.values()];
}

/** The single values that one stage made for one conformer, with the job behind them. */
export function valuesOfStage(
  records: readonly ProductRecord[],
  view: Pick<HistoryView, 'plan' | 'multiplicity'>,
): Pick<Conformer, 'properties' | 'sources'> {
  const conformer = blank('');
  for (const record of records) apply(record, conformer);
  addThermochemistry(conformer, view);
  return conformer;
}

function blank(conformerId: string): Conformer {
  const properties = { values: {}, atomValues: {}, pairValues: {} };
  return { conformerId, coordinates: [], degeneracy: 1, properties, sources: {} };
}

/** `movedBy` holds the stage's jobs that made a geometry. */
function isSeen(
  { product, jobId }: ProductRecord,
  stage: Stage,
  { plan, forStage }: HistoryView,
  movedBy: Set<string>,
): boolean {
  const wanted = forStage?.inputs.find(({ type }) => type === product.type)?.producer;
  if (wanted === undefined || product.type === 'properties') return true;
  const producer = plan.stages.find(({ id }) => id === wanted)!;
  if (plan.stages.indexOf(stage) <= plan.stages.indexOf(producer)) return true;
  // The minimum that a frequency job found below a saddle point stands in for the geometry it was given,
  // and its energy for one of the same level.
  if (stage.kind !== 'frequency_calculation') return false;
  if (product.type === 'energy') return stage.level === producer.level && movedBy.has(jobId);
  return stage.inputs.some((input) => input.type === product.type && input.producer === wanted);
}

/** Keeps values of different levels, or of a saddle point that was left behind, out of one ensemble. */
function forgetReplaced(stage: Stage, records: ProductRecord[], conformers: Map<string, Conformer>): void {
  const remade = new Set<string>();
  const touched = new Set<Conformer>();
  for (const { conformerId, product } of records) {
    const conformer = conformers.get(conformerId ?? '');
    if (!conformer) continue;
    touched.add(conformer);
    if (product.type === 'geometry' && stage.kind === 'frequency_calculation') {
      Object.assign(conformer, blank(conformer.conformerId), {
        energyHartree: undefined,
        frequencies: undefined,
      });
    }
    if (product.type !== 'properties') continue;
    for (const kind of propertyKinds) for (const name in product[kind]) remade.add(name);
  }
  for (const { properties, sources } of touched) {
    for (const name of remade) {
      if (!(name in sources)) continue;
      delete sources[name];
      for (const kind of propertyKinds) delete properties[kind][name];
    }
  }
}

function apply({ product, stageId, jobId }: ProductRecord, conformer: Conformer): void {
  const source: Source = { stageId, jobId };
  const { properties, sources } = conformer;
  if (product.type === 'geometry') {
    conformer.coordinates = product.coordinates;
    conformer.degeneracy = product.degeneracy;
    sources.geometry = source;
  } else if (product.type === 'energy') {
    conformer.energyHartree = properties.values.energy_hartree = product.energyHartree;
    sources.energy_hartree = source;
  } else if (product.type === 'frequencies') {
    conformer.frequencies = product satisfies Frequencies;
    sources.frequencies = source;
  } else if (product.type === 'properties') {
    for (const kind of propertyKinds) {
      Object.assign(properties[kind], product[kind]);
      for (const name in product[kind]) sources[name] = source;
    }
  }
}

/** On top of the latest electronic energy, which makes a composite free energy after a single point. */
function addThermochemistry(conformer: Conformer, view: Pick<HistoryView, 'plan' | 'multiplicity'>): void {
  const { frequencies, energyHartree, sources } = conformer;
  if (!frequencies || energyHartree === undefined) return;
  const stage = view.plan.stages.find(({ id }) => id === sources.frequencies.stageId)!;
  const values = thermochemistry(frequencies, {
    energyHartree,
    temperatureK: view.plan.settings.temperature,
    multiplicity: view.multiplicity,
    settings: stage.settings as SettingsOf<typeof thermochemistrySettings>,
  });
  Object.assign(conformer.properties.values, values);
  for (const name in values) sources[name] = sources.frequencies;
}

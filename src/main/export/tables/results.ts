import { valuesOfStage } from '../../../shared/model/history.ts';
import { describeProperty, orderProperties } from '../../../shared/model/property.ts';
import type { SystemRecord } from '../../../shared/model/records.ts';
import type { Stage } from '../../../shared/model/workflow.ts';
import { readHistory } from '../../store/results.ts';
import { fakeStages } from '../levels.ts';
import type { RunView } from '../run-view.ts';
import {
  type Field,
  number,
  origin,
  systemId,
  type TableDefinition,
  tableOf,
  text,
  withAll,
} from './fields.ts';

interface Row {
  system: SystemRecord;
  conformerId: string;
  stage: Stage;
  isFake: boolean;
  property: string;
  value: number;
  unit: string;
  level?: string;
  jobId: string;
  rejection?: string;
}

const fields: Field<Row>[] = [
  systemId,
  text('conformer_id', 'The conformer.', (row) => row.conformerId),
  text('stage_id', 'The stage that made the value.', (row) => row.stage.id),
  text('property', 'Its name, as in `conformers`.', (row) => row.property),
  number('value', 'As its own job gave it: a free energy here is never composite.', (row) => row.value),
  text('unit', 'Empty for a pure number.', (row) => row.unit),
  text('job_id', 'The job behind it; see `provenance`.', (row) => row.jobId),
  text('level', 'The level of theory.', (row) => row.level),
  { ...origin, read: (row) => (row.isFake ? 'fake' : null) },
  text('reason', 'Set where a check rejected the result that the value belongs to.', (row) => row.rejection, {
    onlyIf: withAll,
  }),
];

export const results: TableDefinition = {
  fixed: fields,
  open: (view) => tableOf(view, fields, () => eachValue(view)),
};

function eachValue(view: RunView): Generator<Row> {
  const { store, plan } = view;
  const madeUp = fakeStages(view.stages);
  // Nearly all jobs of a stage make the same properties.
  const described = new Map<string, Pick<Row, 'property' | 'unit' | 'level'>[]>();
  const describe = (stage: Stage, names: string[]) => {
    const key = [stage.id, ...names].join();
    const inOrder = () =>
      orderProperties(names, plan).map((name) => ({
        property: name,
        unit: describeProperty(name, plan).unit,
        level: view.makers.originIn(stage, name).level,
      }));
    if (!described.has(key)) described.set(key, inOrder());
    return described.get(key)!;
  };

  return view.walk((system) => {
    const { conformers, products } = readHistory(store, system.key);
    const byStage = Map.groupBy(products, (record) => record.stageId);
    return view.stages.slice(0, view.endedStages(system)).flatMap((stage) => {
      const byConformer = Map.groupBy(byStage.get(stage.id) ?? [], (record) => record.conformerId);
      const isFake = madeUp.includes(stage);
      return conformers.flatMap(({ conformerId, dropped }) => {
        const records = byConformer.get(conformerId);
        const rejection =
          dropped?.by === 'check' && dropped.stageId === stage.id ? dropped.reason : undefined;
        if (!records || (rejection && !view.all)) return [];
        const { values } = valuesOfStage(records, { plan, multiplicity: system.multiplicity! }).properties;
        const { jobId } = records[0];
        return describe(stage, Object.keys(values)).map(({ property, unit, level }): Row => ({
          system,
          conformerId,
          stage,
          isFake,
          property,
          value: values[property],
          unit,
          level,
          jobId,
          rejection,
        }));
      });
    });
  });
}

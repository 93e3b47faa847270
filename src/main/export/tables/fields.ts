import type { Cell, Column } from '../../../shared/model/exported-table.ts';
import { describeProperty, isCatalogued, orderProperties } from '../../../shared/model/property.ts';
import type { SystemRecord } from '../../../shared/model/records.ts';
import { fakeStages, type Origin, originOfValue } from '../levels.ts';
import type { RunView } from '../run-view.ts';
import { repeatable, type Table } from '../table.ts';

/** A column, and how to read its cell from the thing that a row stands for. */
export interface Field<Item> extends Column {
  read(item: Item): Cell | undefined;
  /** A condition for the column to be there. */
  onlyIf?: Condition;
}

export interface Condition {
  words: string;
  holds(view: RunView): boolean;
}

export interface TableDefinition {
  /** The columns whose names do not depend on the workflow. */
  fixed: readonly (Column & { onlyIf?: Condition })[];
  /** The others, in words. */
  further?: string;
  open(view: RunView): Table | Promise<Table>;
}

const field =
  (type: Column['type']) =>
  <Item>(
    name: string,
    meaning: string,
    read: Field<Item>['read'],
    more: Partial<Field<Item>> = {},
  ): Field<Item> => ({
    name,
    type,
    meaning,
    read,
    ...more,
  });

export const text = field('text');
export const integer = field('integer');
export const number = field('number');

export const withAll: Condition = { words: 'With `--all`.', holds: (view) => view.all };

const withFake: Condition = {
  words: 'In a run with the `fake` backend.',
  holds: (view) => fakeStages(view.stages).length > 0,
};

export const origin = text<unknown>('origin', '`fake`: the values are made up.', () => 'fake', {
  onlyIf: withFake,
});

type OfSystem<Key extends keyof SystemRecord> = { system: Pick<SystemRecord, Key> };

export const entryId = text<OfSystem<'entryId'>>(
  'entry_id',
  'The data point of your study that the system belongs to.',
  ({ system }) => system.entryId,
);
export const systemId = text<OfSystem<'systemId'>>(
  'system_id',
  'The system.',
  ({ system }) => system.systemId,
);
export const smiles = text<OfSystem<'smiles'>>(
  'smiles',
  'The molecule that was computed, with any stereo that was picked for it.',
  ({ system }) => system.smiles,
);
export const charge = integer<OfSystem<'charge'>>('charge', 'Total charge.', ({ system }) => system.charge, {
  unit: 'e',
});
export const multiplicity = integer<OfSystem<'multiplicity'>>(
  'multiplicity',
  'Spin multiplicity, 2S + 1.',
  ({ system }) => system.multiplicity,
);

/** A measure of the user's may begin with `n_` too, but is never in the catalogue. */
export const isCount = (property: string): boolean =>
  isCatalogued(property) && /^(n_|symmetry_number$|wiener_index$)/.test(property);

/** A field for each property of one kind that the stages in view have made. */
export function propertyFields<Item>(
  { makers, plan }: RunView,
  kind: 'values' | 'atomValues' | 'pairValues',
  read: (item: Item, name: string) => number | null | undefined,
): Field<Item>[] {
  return orderProperties(makers[kind].keys(), plan).map((name) => {
    const { meaning, unit } = describeProperty(name, plan);
    const from = kind === 'values' ? originOfValue(name, makers) : makers[kind].get(name);
    return (isCount(name) ? integer : number)<Item>(name, meaning, (item) => read(item, name), {
      unit,
      ...from,
    });
  });
}

/** Of the energies that the weights rest on. */
export const originOfWeights = ({ makers }: RunView): Origin | undefined =>
  originOfValue(makers.values.has('gibbs_hartree') ? 'gibbs_hartree' : 'energy_hartree', makers);

export const madeBy = <Item>(from: Origin | undefined, fields: Field<Item>[]): Field<Item>[] =>
  fields.map((one) => ({ ...one, ...from }));

export const presentIn = <Item>(view: RunView, fields: Field<Item>[]): Field<Item>[] =>
  fields.filter(({ onlyIf }) => onlyIf?.holds(view) ?? true);

export function tableOf<Item>(view: RunView, fields: Field<Item>[], items: () => Iterable<Item>): Table {
  const present = presentIn(view, fields);
  return {
    columns: present.map(({ read: _read, onlyIf: _onlyIf, ...column }) => column),
    rows: repeatable(function* () {
      for (const item of items()) yield present.map(({ read }) => cellOf(read(item)));
    }),
  };
}

export const cellOf = (value: Cell | undefined): Cell =>
  value === undefined || value === '' || (typeof value === 'number' && !Number.isFinite(value))
    ? null
    : value;

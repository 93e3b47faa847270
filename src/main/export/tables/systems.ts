import { summariseEnsemble } from '../../../shared/chem/averages.ts';
import type { Ensemble } from '../../../shared/model/ensemble.ts';
import type { Failure, SystemStatus } from '../../../shared/model/job.ts';
import { summaryColumns } from '../../../shared/model/property.ts';
import type { SystemRecord } from '../../../shared/model/records.ts';
import { inchiKey } from '../../perception/graph-descriptors.ts';
import { loadRdkit } from '../../perception/rdkit.ts';
import { eachUserRow, listLosses, listWarnings } from '../../store/export-queries.ts';
import { readMolecule } from '../../store/systems.ts';
import { originOfValue } from '../levels.ts';
import type { RunView } from '../run-view.ts';
import {
  charge,
  type Condition,
  entryId,
  type Field,
  integer,
  isCount,
  multiplicity,
  number,
  origin,
  presentIn,
  smiles,
  systemId,
  type TableDefinition,
  tableOf,
  text,
} from './fields.ts';

interface Row {
  system: SystemRecord;
  status: SystemStatus;
  failure?: Failure & { stageId?: string };
  warnings: string[];
  inchiKey?: string;
  /** Absent, like the summary's values, until the system is through the stages in view. */
  ensemble?: Ensemble;
  summary: Record<string, number>;
}

const withGraphDescriptors: Condition = {
  words: 'After a `descriptors` stage with the `graph` group.',
  holds: ({ stages }) =>
    stages.some(({ settings: { groups } }) => Array.isArray(groups) && groups.includes('graph')),
};

const inputs: Field<Row>[] = [entryId, systemId, smiles, charge, multiplicity];

const state: Field<Row>[] = [
  text(
    'status',
    '`done`, `failed` or `pending`. Only a row that is done has properties.',
    (row) => row.status,
  ),
  origin,
  integer(
    'n_conformers',
    'Conformers left in the ensemble; a mirror pair counts once.',
    ({ status, ensemble }) => (status === 'failed' ? 0 : ensemble?.members.length),
  ),
];

const remarks: Field<Row>[] = [
  text('inchikey', 'Standard InChIKey.', (row) => row.inchiKey, { onlyIf: withGraphDescriptors }),
  text('weighted_by', 'What the weights rest on: `electronic_energy` or `free_energy`.', ({ ensemble }) =>
    ensemble?.weightedBy === 'nothing' ? null : ensemble?.weightedBy,
  ),
  text('inferred', 'The input columns that Molsemble filled in or completed.', ({ system }) =>
    system.inferred.join(' '),
  ),
  text('warnings', 'What may skew the averages: warnings of the checks, and lost conformers.', (row) =>
    row.warnings.join(' | '),
  ),
  text('failed_at', 'The stage that a failed system stopped in.', ({ failure }) => failure?.stageId),
  text('reason', 'Why it failed, as a stable code.', ({ failure }) => failure?.reason),
  text('message', 'Why it failed, in words.', ({ failure }) => failure?.message),
];

export const systems: TableDefinition = {
  fixed: [...inputs, ...state, ...remarks],
  further:
    'Your own columns follow `multiplicity`, and the properties follow `n_conformers`. ' +
    'A column of yours that has the name of another gets `user_` in front.',
  async open(view) {
    const { plan, makers } = view;
    const rdkit = withGraphDescriptors.holds(view) ? await loadRdkit() : undefined;
    const averages = summaryColumns(makers.values.keys(), plan).map(({ name, meaning, unit, property }) =>
      (isCount(property) && !name.endsWith('_boltzmann') ? integer : number)<Row>(
        name,
        meaning,
        (row) => row.summary[name],
        {
          unit,
          ...originOfValue(property, makers),
        },
      ),
    );
    const computed = presentIn(view, [...state, ...averages, ...remarks]);
    const fields = [...inputs, ...userFields(view, [...inputs, ...computed]), ...computed];
    return tableOf(view, fields, () =>
      view
        .walk((system) => [readRow(view, system)])
        .map((row) =>
          rdkit && !row.system.invalid ? { ...row, inchiKey: inchiKey(rdkit, row.system.smiles) } : row,
        ),
    );
  },
};

function readRow(view: RunView, system: SystemRecord): Row {
  const status = view.statusOf(system);
  const row = { system, status, warnings: warningsOf(view, system), summary: {} };
  if (status === 'failed') return { ...row, failure: failureOf(view, system) };
  if (status === 'pending') return row;
  const ensemble = view.ensembleOf(system);
  return {
    ...row,
    ensemble,
    summary: summariseEnsemble(ensemble, readMolecule(view.store, system.key)!, view.plan),
  };
}

export const failureOf = ({ stages }: RunView, system: SystemRecord): Row['failure'] =>
  system.failure && {
    ...system.failure,
    stageId: system.invalid ? undefined : stages[system.settledStages].id,
  };

/** One for each stage and reason. */
function warningsOf({ store, stages }: RunView, system: SystemRecord): string[] {
  const settled = Math.min(stages.length, system.settledStages);
  const byCause = <Item extends { stageId: string; reason: string }>(items: Item[]) =>
    Map.groupBy(items, ({ stageId, reason }) => `${reason} at ${stageId}`);
  return [
    ...Array.from(
      byCause(listWarnings(store, system.key, settled)),
      ([cause, [first]]) => `${cause}: ${first.message}`,
    ),
    ...Array.from(
      byCause(listLosses(store, system.key, settled)),
      ([cause, { length }]) => `${cause}: ${length} conformer${length === 1 ? '' : 's'} lost.`,
    ),
  ];
}

/** As JSON writes one. `007` and the well `1E5` are labels, and a double holds 15 digits for certain. */
const isNumeral = (cell: string): boolean =>
  /^-?(0|[1-9]\d*)((\.\d+)?([eE][+-]\d\d?)?|\.\d+[eE]\d\d?)$/.test(cell) &&
  (/[.eE]/.test(cell) || cell.length <= 15);

function userFields({ store, userColumns }: RunView, ours: Field<Row>[]): Field<Row>[] {
  const holdsText = userColumns.map(() => false);
  for (const cells of eachUserRow(store)) {
    if (holdsText.every(Boolean)) break;
    for (const [index, cell] of cells.entries()) holdsText[index] ||= cell !== '' && !isNumeral(cell);
  }
  const ourNames = new Set(ours.map(({ name }) => name));
  const taken = new Set([...ourNames, ...userColumns]);
  return userColumns.map((given, index) => {
    let name = given;
    if (ourNames.has(given)) while (taken.has(name)) name = `user_${name}`;
    taken.add(name);
    const meaning = name === given ? 'From your table.' : `The column "${given}" of your table.`;
    return (holdsText[index] ? text : number)<Row>(name, meaning, ({ system }) => system.userValues[index]);
  });
}

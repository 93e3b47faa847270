import type { WeightedConformer } from '../../../shared/model/ensemble.ts';
import type { Molecule } from '../../../shared/model/molecule.ts';
import { describeProperty } from '../../../shared/model/property.ts';
import type { SystemRecord } from '../../../shared/model/records.ts';
import { readMolecule } from '../../store/systems.ts';
import type { Structure } from '../formats/structures.ts';
import { originOfValue } from '../levels.ts';
import type { RunView } from '../run-view.ts';
import {
  cellOf,
  charge,
  entryId,
  type Field,
  integer,
  madeBy,
  multiplicity,
  number,
  origin,
  originOfWeights,
  presentIn,
  propertyFields,
  smiles,
  systemId,
  type TableDefinition,
  tableOf,
  text,
  withAll,
} from './fields.ts';

export interface ConformerRow {
  system: SystemRecord;
  molecule: Molecule;
  conformer: WeightedConformer;
}

export const eachConformer = (view: RunView): Generator<ConformerRow> =>
  view.walk((system) => {
    const { members, dropped } = view.ensembleOf(system);
    const shown = [...members, ...dropped];
    const molecule = shown.length > 0 && readMolecule(view.store, system.key);
    return molecule ? shown.map((conformer) => ({ system, molecule, conformer })) : [];
  });

export const conformerId = text<ConformerRow>(
  'conformer_id',
  'The conformer. Its id stays the same from stage to stage.',
  ({ conformer }) => conformer.conformerId,
);

const onlyIf = withAll;

export const fate: Field<ConformerRow>[] = [
  text('dropped_at', 'The stage where it left its ensemble.', (row) => row.conformer.dropped?.stageId, {
    onlyIf,
  }),
  text('reason', 'Why it left, as a stable code.', (row) => row.conformer.dropped?.reason, { onlyIf }),
];

export const geometryStage = text<ConformerRow>(
  'geometry_stage',
  'The stage that made its coordinates. For a dropped conformer it may be an early one.',
  ({ conformer }) => conformer.sources.geometry?.stageId,
  { onlyIf },
);

const identity: Field<ConformerRow>[] = [
  entryId,
  systemId,
  conformerId,
  smiles,
  charge,
  multiplicity,
  origin,
];

const energyInfo = describeProperty('energy_hartree', { stages: [] });
const energy = number<ConformerRow>(
  energyInfo.name,
  energyInfo.meaning,
  (row) => row.conformer.energyHartree,
  {
    unit: energyInfo.unit,
  },
);

const relativeEnergy = number<ConformerRow>(
  'relative_energy_kcal_mol',
  'Above the most stable conformer: in free energy where there is one, else in electronic energy.',
  ({ conformer }) => conformer.relativeEnergyKcalMol,
  { unit: 'kcal/mol' },
);

const degeneracy = integer<ConformerRow>(
  'degeneracy',
  '2 where the row also stands for its distinct mirror image, else 1.',
  ({ conformer }) => conformer.degeneracy,
);

const weight = number<ConformerRow>(
  'weight',
  "Boltzmann population at the workflow's temperature, times degeneracy. It sums to 1 within a system.",
  ({ conformer }) => conformer.weight,
);

const remarks: Field<ConformerRow>[] = [
  ...fate,
  text('message', 'Why it left, in words.', (row) => row.conformer.dropped?.message, { onlyIf }),
  geometryStage,
];

function fieldsOf(view: RunView): Field<ConformerRow>[] {
  const ofWeights = originOfWeights(view);
  const properties = propertyFields<ConformerRow>(
    view,
    'values',
    (row, name) => row.conformer.properties.values[name],
  );
  return [
    ...identity,
    ...madeBy(originOfValue(energy.name, view.makers), [energy]),
    ...madeBy(ofWeights, [relativeEnergy]),
    degeneracy,
    ...madeBy(ofWeights, [
      { ...weight, meaning: `${weight.meaning} T = ${view.plan.settings.temperature} K.` },
    ]),
    ...properties.filter(({ name }) => name !== energy.name),
    ...remarks,
  ];
}

export const conformers: TableDefinition = {
  fixed: [...identity, energy, relativeEnergy, degeneracy, weight, ...remarks],
  further: 'The other properties follow `weight`.',
  open: (view) => tableOf(view, fieldsOf(view), () => eachConformer(view)),
};

export function* eachStructure(view: RunView, onlyConformerId?: string): Generator<Structure> {
  const present = presentIn(view, fieldsOf(view));
  for (const row of eachConformer(view)) {
    const { system, molecule, conformer } = row;
    if (onlyConformerId !== undefined && conformer.conformerId !== onlyConformerId) continue;
    const fields = present.flatMap(({ name, read }): Structure['fields'] => {
      const cell = cellOf(read(row));
      return cell === null ? [] : [[name, cell]];
    });
    yield { title: system.systemId, molecule, coordinates: conformer.coordinates, fields };
  }
}

import type { RunView } from '../run-view.ts';
import { conformerId, type ConformerRow, eachConformer, fate, geometryStage } from './conformers.ts';
import {
  type Field,
  integer,
  madeBy,
  number,
  origin,
  propertyFields,
  systemId,
  type TableDefinition,
  tableOf,
  text,
} from './fields.ts';

const identity: Field<ConformerRow>[] = [systemId, conformerId, origin];

const partsOf =
  <Part>(view: RunView, parts: (row: ConformerRow) => Part[]) =>
  () =>
    eachConformer(view).flatMap((row) => parts(row).map((part) => ({ ...row, part })));

type AtomRow = ConformerRow & { part: number };

const atomFields: Field<AtomRow>[] = [
  ...identity,
  integer(
    'atom',
    'From 1, in the order of the SMILES or structure file, then added hydrogens.',
    (row) => row.part + 1,
  ),
  text('element', 'Its symbol.', ({ molecule, part }) => molecule.atoms[part].element),
];

const position = ['x', 'y', 'z'].map((axis, offset) =>
  number<AtomRow>(
    `${axis}_angstrom`,
    'Cartesian coordinate.',
    (row) => row.conformer.coordinates[3 * row.part + offset],
    {
      unit: 'Å',
    },
  ),
);

export const atoms: TableDefinition = {
  fixed: [...atomFields, ...position, ...fate, geometryStage],
  further: 'The properties of atoms follow `z_angstrom`.',
  open(view) {
    const fields = [
      ...atomFields,
      // With dropped conformers the stage differs by row, and has a column of its own.
      ...madeBy(view.all ? {} : view.makers.geometry, position),
      ...propertyFields<AtomRow>(
        view,
        'atomValues',
        (row, name) => row.conformer.properties.atomValues[name]?.[row.part],
      ),
      ...fate,
      geometryStage,
    ];
    return tableOf(
      view,
      fields,
      partsOf(view, ({ molecule }) => [...molecule.atoms.keys()]),
    );
  },
};

interface Pair {
  atoms: [number, number];
  values: Record<string, number>;
}

type PairRow = ConformerRow & { part: Pair };

/** `atom_1`, `element_1`, `atom_2` and `element_2`. */
export const pairFields = <Row extends Pick<ConformerRow, 'molecule'>>(
  atomsOf: (row: Row) => [number, number],
) =>
  ['first', 'second'].flatMap((which, end) => [
    integer<Row>(
      `atom_${end + 1}`,
      `The ${which} atom, numbered as in \`atoms\`.`,
      (row) => atomsOf(row)[end] + 1,
    ),
    text<Row>(`element_${end + 1}`, 'Its symbol.', (row) => row.molecule.atoms[atomsOf(row)[end]].element),
  ]);

const pairIdentity: Field<PairRow>[] = [...identity, ...pairFields<PairRow>((row) => row.part.atoms)];

function pairsOf({ conformer }: ConformerRow): Pair[] {
  const found = new Map<string, Pair>();
  for (const [name, values] of Object.entries(conformer.properties.pairValues)) {
    for (const [a, b, value] of values) {
      const pair = found.get(`${a} ${b}`) ?? { atoms: [a, b], values: {} };
      pair.values[name] = value;
      found.set(`${a} ${b}`, pair);
    }
  }
  return [...found.values()].sort((p, q) => p.atoms[0] - q.atoms[0] || p.atoms[1] - q.atoms[1]);
}

export const pairs: TableDefinition = {
  fixed: [...pairIdentity, ...fate],
  further: 'The properties of pairs follow `element_2`. A pair that the program did not report has no row.',
  open(view) {
    const values = propertyFields<PairRow>(view, 'pairValues', (row, name) => row.part.values[name]);
    return tableOf(view, [...pairIdentity, ...values, ...fate], partsOf(view, pairsOf));
  },
};

type ModeRow = ConformerRow & { part: number };

const modeIdentity: Field<ModeRow>[] = [
  ...identity,
  integer(
    'mode',
    'From 1, by rising wavenumber. Translations and rotations are left out.',
    (row) => row.part + 1,
  ),
];

const modeValues: Field<ModeRow>[] = [
  number(
    'wavenumber_per_cm',
    'Harmonic and unscaled; negative when imaginary.',
    ({ conformer, part }) => conformer.frequencies?.wavenumbersPerCm[part],
    { unit: 'cm⁻¹' },
  ),
  number(
    'ir_intensity_km_mol',
    'Infrared intensity, where the program gives one.',
    ({ conformer, part }) => conformer.frequencies?.intensitiesKmMol?.[part],
    { unit: 'km/mol' },
  ),
];

export const modes: TableDefinition = {
  fixed: [...modeIdentity, ...modeValues, ...fate],
  open: (view) =>
    tableOf(
      view,
      [...modeIdentity, ...madeBy(view.makers.frequencies, modeValues), ...fate],
      partsOf(view, ({ conformer }) => [...(conformer.frequencies?.wavenumbersPerCm.keys() ?? [])]),
    ),
};

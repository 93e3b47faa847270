import { writeMolblock } from '../../../shared/chem/molblock.ts';
import type { Cell } from '../../../shared/model/exported-table.ts';
import type { Coordinates, Molecule } from '../../../shared/model/molecule.ts';
import { escapeSdfValue, writeXyzComment } from '../../../shared/model/text-escapes.ts';

export interface Structure {
  title: string;
  molecule: Molecule;
  coordinates: Coordinates;
  /** Its row of the `conformers` table, without the empty cells. */
  fields: [name: string, value: NonNullable<Cell>][];
}

export function sdfRecord({ title, molecule, coordinates, fields }: Structure): string {
  const data = fields.map(([name, value]) => `>  <${name}>\n${escapeSdfValue(String(value))}\n\n`);
  return `${writeMolblock(molecule, coordinates, title)}${data.join('')}$$$$\n`;
}

/** Many programs read the comment into a short buffer, so it carries no descriptors. */
const commentFields = new Set([
  'entry_id',
  'system_id',
  'conformer_id',
  'smiles',
  'charge',
  'multiplicity',
  'energy_hartree',
  'relative_energy_kcal_mol',
  'degeneracy',
  'weight',
  'dropped_at',
  'reason',
  'origin',
]);

export function xyzFrame({ molecule: { atoms }, coordinates, fields }: Structure): string {
  const comment = writeXyzComment(Object.fromEntries(fields.filter(([name]) => commentFields.has(name))));
  const lines = atoms.map(({ element }, atom) => {
    const position = coordinates.slice(3 * atom, 3 * atom + 3).map((value) => value.toFixed(8).padStart(15));
    return `${element.padEnd(2)} ${position.join(' ')}\n`;
  });
  return `${atoms.length}\n${comment}\n${lines.join('')}`;
}

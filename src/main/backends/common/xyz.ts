import type { Coordinates, Molecule } from '../../../shared/model/molecule.ts';

export interface Frame {
  elements: string[];
  coordinates: Coordinates;
}

export const fieldsOf = (line: string): string[] => line.trim().split(/\s+/);

/** One `El x y z` line for each atom. */
export const atomLines = (molecule: Molecule, coordinates: Coordinates): string[] =>
  molecule.atoms.map(({ element }, atom) => {
    const position = coordinates.slice(3 * atom, 3 * atom + 3);
    return [element.padEnd(2), ...position.map((value) => value.toFixed(10).padStart(16))].join(' ');
  });

export const hasAtomsOf = (molecule: Molecule, elements: readonly string[]): boolean =>
  elements.length === molecule.atoms.length &&
  molecule.atoms.every(({ element }, atom) => element.toLowerCase() === elements[atom].toLowerCase());

/** Asks for six decimals, so that a line cut off inside its last number is no atom. */
const atomLine = /^\s*([A-Za-z]{1,2})\s+(-?\d+\.\d+)\s+(-?\d+\.\d+)\s+(-?\d+\.\d{6,})\s*$/;

/** The last whole geometry of this molecule in an XYZ file or trajectory, which may still be growing. */
export async function lastGeometry(
  lines: AsyncIterable<string>,
  molecule: Molecule,
): Promise<Coordinates | undefined> {
  let last: Coordinates | undefined;
  let frame: Frame = { elements: [], coordinates: [] };
  for await (const line of lines) {
    const atom = atomLine.exec(line);
    if (!atom) {
      frame = { elements: [], coordinates: [] };
      continue;
    }
    frame.elements.push(atom[1]);
    frame.coordinates.push(...atom.slice(2).map(Number));
    if (hasAtomsOf(molecule, frame.elements)) last = [...frame.coordinates];
  }
  return last;
}

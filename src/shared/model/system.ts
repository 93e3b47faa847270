import type { Coordinates } from './molecule.ts';

/** One row of the user's table, checked. */
export interface System {
  entryId: string;
  systemId: string;
  /** In the user's atom order, with any stereo that the import picked. As typed when the row is invalid. */
  smiles: string;
  /** Null only when the row is invalid. */
  charge: number | null;
  multiplicity: number | null;
  /** The input columns that the user left blank. */
  inferred: InputColumn[];
  /** The user's own cells, in the order of `SystemsTable.userColumns`. */
  userValues: string[];
  /** Present when the row came from a structure file. It adds geometries and decides the atom order. */
  structure?: GivenStructure;
  /** Why the row cannot run. */
  invalid?: string;
}

export type InputColumn = 'entry_id' | 'system_id' | 'smiles' | 'charge' | 'multiplicity';

export interface GivenStructure {
  /** For each atom, in the file's order and then the added hydrogens, its index in the SMILES with hydrogens. */
  atomOrder: number[];
  /** Empty for a 2D drawing. `null` stands for a hydrogen that the file lacks. */
  geometries: (Coordinates[number] | null)[][];
}

export interface SystemsTable {
  userColumns: string[];
  systems: System[];
}

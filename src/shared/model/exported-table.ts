export const tableNames = [
  'systems',
  'conformers',
  'atoms',
  'pairs',
  'modes',
  'nmr',
  'couplings',
  'results',
  'provenance',
  'failures',
  'columns',
] as const;
export type TableName = (typeof tableNames)[number];

/** What one row of each table is. */
export const rowMeanings: Record<TableName, string> = {
  systems: 'a system, with its properties averaged over its conformers',
  conformers: 'a conformer, most stable first',
  atoms: 'an atom of a conformer',
  pairs: 'two atoms of a conformer, with their bond order or coupling',
  modes: 'a vibration of a conformer',
  nmr: 'a set of equivalent nuclei, averaged over the conformers',
  couplings: 'two sets of equivalent nuclei, averaged over the conformers',
  results: 'one value from any stage',
  provenance: 'an attempt at a job',
  failures: 'a failed job, a conformer that a check rejected, or a row that could not run',
  columns: 'a column of the other tables, with its unit and level of theory',
};

export const tableFormats = ['csv', 'tsv', 'jsonl', 'parquet', 'xlsx'] as const;
export type TableFormat = (typeof tableFormats)[number];

export const structureFormats = ['sdf', 'xyz'] as const;
export type StructureFormat = (typeof structureFormats)[number];

export const formats = [...tableFormats, ...structureFormats] as const;
export type Format = (typeof formats)[number];

export const isStructureFormat = (format: Format): format is StructureFormat =>
  (structureFormats as readonly Format[]).includes(format);

/** Null is a missing value. A numeric column of the user's holds its numbers as they were typed. */
export type Cell = string | number | null;

export interface Column {
  name: string;
  type: 'text' | 'integer' | 'number';
  meaning: string;
  unit?: string;
  /** The stage that made every value in it. */
  stageId?: string;
  level?: string;
  /** The level of the geometries that its values were computed on. */
  geometryLevel?: string;
}

export interface TableChoice {
  table: TableName;
  /** Show the run as it stood after the stage of this id. */
  stage?: string;
  /** Add dropped conformers and superseded jobs. */
  all?: boolean;
}

/** What a column of the user's table can mean. Any other column is the user's own. */
export const columnRoles = [
  'smiles',
  'structure',
  'system_id',
  'entry_id',
  'charge',
  'multiplicity',
  'unpaired_electrons',
] as const;
export type ColumnRole = (typeof columnRoles)[number];

/** The header of the column that has each role. An empty text says that none has it. */
export type ColumnMapping = Partial<Record<ColumnRole, string>>;

export const spinMeanings = ['2S', '2S+1'] as const;

/** What the user can say about a file where detection is not enough. */
export interface ReadingOptions {
  /** A name, or a number from 1. */
  sheet?: string;
  encoding?: string;
  columns?: ColumnMapping;
  /** What a column named "spin" holds. */
  spin?: (typeof spinMeanings)[number];
}

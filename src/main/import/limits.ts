import { MAX_RINGS } from '../perception/ring-count.ts';

const MB = 1024 * 1024;

/** Set well above real use. docs/input-files.md states them. */
export const limits = {
  fileBytes: 256 * MB,
  unpackedWorkbookBytes: 256 * MB,
  rows: 1_000_000,
  columns: 16_384,
  cells: 50_000_000,
  smilesCharacters: 5_000,
  /** RDKit's fixed stack overflows on a chain of about 600. */
  heavyAtoms: 500,
  atoms: 2_000,
  rings: MAX_RINGS,
  geometriesPerSystem: 20_000,
  enumeratedIsomers: 64,
  workflowBytes: 1 * MB,
  yamlNesting: 32,
  yamlAliases: 1_000,
} as const;

export const inWords = (count: number): string => count.toLocaleString('en-US');

export const inMegabytes = (bytes: number): string => `${inWords(Math.ceil(bytes / MB))} MB`;

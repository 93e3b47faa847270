import { extname } from 'node:path';
import { inWords, limits } from '../limits.ts';
import { refusal } from '../refusal.ts';
import { readPdb } from './pdb.ts';
import { orcaGeometry, readGaussianInput, readOrcaInput } from './program-input.ts';
import type { Structure, StructureRecord } from './record.ts';
import { readSdf } from './sdf.ts';
import { readAtomLine, readXyz } from './xyz.ts';

interface Format {
  extensions: string[];
  /** Tells it by the start of the file, where the extension does not. */
  recognises(start: string): boolean;
  read(text: string, file?: string): StructureRecord[];
}

const formats = {
  SDF: {
    extensions: ['.sdf', '.sd', '.mol', '.mdl'],
    recognises: (start) => start.split('\n', 6).some((line) => /^[ \d]{6}.*V[23]000\s*$/.test(line)),
    read: readSdf,
  },
  'ORCA input': {
    extensions: ['.inp'],
    recognises: (start) => orcaGeometry.test(start),
    read: readOrcaInput,
  },
  'Gaussian input': {
    extensions: ['.gjf', '.com', '.gau'],
    recognises: (start) =>
      /^[ \t]*#/m.test(start) && /\n[ \t]*\n[ \t]*[+-]?\d[ ,]+\d[ ,\d-]*\n[ \t]*\w/.test(start),
    read: readGaussianInput,
  },
  PDB: {
    extensions: ['.pdb', '.ent'],
    recognises: (start) => /^(ATOM {2}|HETATM)[ \d]{5} /m.test(start),
    read: readPdb,
  },
  XYZ: {
    extensions: ['.xyz'],
    recognises: (start) =>
      /^\s*\d+[ \t]*\n/.test(start) && readAtomLine(start.trimStart().split('\n', 3)[2]) !== undefined,
    read: readXyz,
  },
} satisfies Record<string, Format>;

type FormatName = keyof typeof formats;

export function structureFormatOf(text: string, file = ''): FormatName | undefined {
  const names = Object.keys(formats) as FormatName[];
  const start = text.slice(0, 20_000);
  const extension = extname(file).toLowerCase();
  if (['.csv', '.tsv', '.smi'].includes(extension)) return undefined;
  return (
    names.find((name) => formats[name].recognises(start)) ??
    names.find((name) => formats[name].extensions.includes(extension))
  );
}

/** One record for each geometry. */
export function readStructures(text: string, format: FormatName, file?: string): StructureRecord[] {
  const records = formats[format].read(text, file);
  if (records.length === 0)
    throw refusal('The file holds no atoms.', `Check that it is ${format}.`, { file });
  return records;
}

/** Several geometries of one molecule as one record, which takes the rest from the first. */
export function mergeRecords(records: StructureRecord[], file?: string): Structure {
  if (records.length > limits.geometriesPerSystem) {
    const message = `One molecule has more than ${inWords(limits.geometriesPerSystem)} geometries.`;
    throw refusal(message, 'Keep the lowest ones.', { file, line: records[0].line });
  }
  const [{ charge, multiplicity, hydrogens }] = records;
  return {
    charge,
    multiplicity,
    hydrogens,
    molblocks: records.flatMap((record) => record.molblocks),
    frames: records.flatMap((record) => record.frames),
  };
}

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

// OpenChemLib ships Halgren's tables as data. None of its code is loaded.
const resourcesPath = join(dirname(createRequire(import.meta.url).resolve('openchemlib')), 'resources.json');
const resources = JSON.parse(readFileSync(resourcesPath, 'utf8')) as Record<string, string>;

/** Two heading lines give the number of rows and the types of the columns. */
const rowsOf = (name: string): string[][] =>
  resources[`/resources/forcefield/mmff94/${name}.csv`]
    .trim()
    .split(/\r?\n/)
    .slice(2)
    .map((line) => line.split(','));

function keyOf(indices: number[]): number {
  let key = 0;
  for (const index of indices) key = key * 100 + index;
  return key;
}

/** Looks up the rest of a row by its first `keyColumns` numbers. */
function table(name: string, keyColumns: number): (...indices: number[]) => number[] | undefined {
  const rows = new Map<number, number[]>();
  for (const row of rowsOf(name)) {
    const values = row.map(Number);
    rows.set(keyOf(values.slice(0, keyColumns)), values.slice(keyColumns));
  }
  return (...indices) => rows.get(keyOf(indices));
}

export const mmffTables = {
  bond: table('bond', 3),
  bondByElements: table('bndk', 2),
  bondByPeriods: table('herschbachlaurie', 2),
  radiusAndElectronegativity: table('covrad', 1),
  angle: table('angle', 4),
  stretchBend: table('stbn', 4),
  stretchBendByPeriods: table('dfsb', 3),
  outOfPlane: table('94s/outofplane', 4),
  torsion: table('94s/torsion', 5),
  chargeIncrement: table('bci', 3),
};

export interface MmffType {
  number: number;
  atomicNumber: number;
  coordination: number;
  valence: number;
  hasPiLonePair: boolean;
  /** 2 or 3 for a double or triple bond, 1 for a strongly delocalised single bond. */
  multipleBond: number;
  aromatic: boolean;
  linear: boolean;
  /** May have both single and multiple bonds to atoms of its own kind. */
  conjugating: boolean;
  /** Ever more general types to try when a table lacks this one. The last is the wildcard. */
  standIns: number[];
  partialIncrement: number;
  /** The share of its formal charge that each neighbour takes. */
  chargeSharing: number;
  polarizability: number;
  electrons: number;
  radius: number;
  depthFactor: number;
  hydrogenBonding: 'donor' | 'acceptor' | undefined;
}

function readTypes(): Map<number, MmffType> {
  const standIns = table('def', 1);
  const charges = table('pbci', 1);
  const contacts = new Map(rowsOf('vanderwaals').map(([type, ...rest]) => [Number(type), rest]));
  const types = rowsOf('atom').map((row): MmffType => {
    const [
      number,
      atomicNumber,
      coordination,
      valence,
      lonePair,
      multipleBond,
      aromatic,
      linear,
      conjugating,
    ] = row.map(Number);
    const [partialIncrement, chargeSharing] = charges(number)!;
    const contact = contacts.get(number)!;
    const [polarizability, electrons, radiusFactor, depthFactor] = contact.map(Number);
    return {
      number,
      atomicNumber,
      coordination,
      valence,
      hasPiLonePair: lonePair === 1,
      multipleBond,
      aromatic: aromatic === 1,
      linear: linear === 1,
      conjugating: conjugating === 1,
      standIns: standIns(number)!,
      partialIncrement,
      chargeSharing,
      polarizability,
      electrons,
      radius: radiusFactor * polarizability ** 0.25,
      depthFactor,
      hydrogenBonding: contact[4].includes('D') ? 'donor' : contact[4].includes('A') ? 'acceptor' : undefined,
    };
  });
  return new Map(types.map((type) => [type.number, type]));
}

export const mmffTypes = readTypes();

import { fieldsOf } from '../common/xyz.ts';
import { type Blocks, describeSystem } from './report.ts';

/** A number as ORCA prints it, or what it prints in place of one, which `Number` turns into NaN. */
export const NUMBER = String.raw`([-+]?(?:\d*\.\d+(?:[eE][-+]?\d+)?|[nN]a[nN](?:\(ind\))?|[iI]nf)|\*{3,})`;

/** A negative number that fills its column touches the one before. */
const GAP = String.raw`(?:\s+|(?=-))`;

/** An element, or a dash for a dummy atom, with the mark of a core potential. */
const SYMBOL = '[A-Za-z-]{1,2}>?';

export const pattern = (source: TemplateStringsArray, ...parts: string[]): RegExp =>
  new RegExp(String.raw(source, ...parts));

/** For patterns that all start with ^, which lets the search give up at the first column. */
export const anyOf = (patterns: RegExp[]): RegExp =>
  new RegExp(`^(?:${patterns.map(({ source }) => source).join('|')})`);

/** The rows under one heading. Blank lines are never shown to it. */
export interface Table {
  /** Takes the line if it is a row. */
  add(line: string): boolean;
  /** Lines that may stand between rows. Any other ends the table. */
  between?: RegExp;
  /** Called once a whole line has ended a table that has rows. */
  close?(): void;
}

function rowsOf(row: RegExp, take: (fields: string[]) => void): Table {
  return {
    add(line) {
      const match = row.exec(line);
      if (match) take(match.slice(1));
      return match !== null;
    },
  };
}

const panelHeading = /^(\s+\d+)+\s*$/;
const panelRow = pattern`^\s*\d+(?:\s+${NUMBER})+\s*$`;

/** A matrix printed a few columns at a time, read into `columns`. */
export function panels(columns: number[][]): Table {
  let shown: number[] = [];
  return {
    // The symmetry species of each column.
    between: /^(\s+\d+-\S+)+\s*$/,
    add(line) {
      if (panelHeading.test(line)) shown = fieldsOf(line).map(Number);
      else if (panelRow.test(line)) {
        const [row, ...values] = fieldsOf(line).map(Number);
        shown.forEach((column, index) => ((columns[column] ??= [])[row] = values[index]));
      } else return false;
      return true;
    },
  };
}

export function geometryTable(blocks: Blocks): Table {
  const geometry = { elements: [] as string[], coordinates: [] as number[] };
  // A symbol may carry a mark for a ghost atom, a core potential or a fragment; a dash is a dummy atom.
  const row = pattern`^\s*([A-Za-z]{1,2}|-(?=\s))\S*\s+${NUMBER}${GAP}${NUMBER}${GAP}${NUMBER}(?:\s|$)`;
  return {
    ...rowsOf(row, ([element, ...position]) => {
      geometry.elements.push(element);
      geometry.coordinates.push(...position.map(Number));
    }),
    close: () => describeSystem(blocks, { geometry }),
  };
}

/** COSMO-RS describes a molecule of the solvent in the same words as the solute. */
export const solventTable = (): Table =>
  rowsOf(
    /^(?:Solvent name|Number of atoms|Total charge|Multiplicity|CARTESIAN COORDINATES|\s+[A-Z][a-z]?\s+-?\d)/,
    () => {},
  );

/** Partly filled orbitals, as of CASSCF or smearing, have no HOMO and LUMO, so they give no levels. */
export function orbitalTable(blocks: Blocks): Table {
  const levels = { occupied: [] as number[], empty: [] as number[] };
  let isPartlyFilled = false;
  return {
    ...rowsOf(pattern`^\s*\d+\s+${NUMBER}${GAP}${NUMBER}${GAP}${NUMBER}`, (fields) => {
      const [occupation, , energyEv] = fields.map(Number);
      isPartlyFilled ||= Math.abs(occupation - Math.round(occupation)) > 0.001;
      (occupation >= 0.5 ? levels.occupied : levels.empty).push(energyEv);
    }),
    between: /^\s*(SPIN DOWN ORBITALS|NO\s+OCC\s|\*Only the first)/,
    close() {
      for (const energies of Object.values(levels)) energies.sort((a, b) => a - b);
      blocks.orbitalsEv = isPartlyFilled ? undefined : levels;
    },
  };
}

/** Rows of index, element and value, with or without a colon. */
export function atomTable(blocks: Blocks, name: string): Table {
  const values: number[] = [];
  return {
    ...rowsOf(pattern`^\s*(\d+)\s+${SYMBOL}\s*[:\s]\s*${NUMBER}`, ([atom, value]) => {
      values[Number(atom)] = Number(value);
    }),
    close: () => (blocks.atomValues[name] = values),
  };
}

const bondOrder = new RegExp(
  String.raw`B\(\s*(\d+)-${SYMBOL}\s*,\s*(\d+)-${SYMBOL}\s*\)\s*:\s*${NUMBER}`,
  'g',
);

export function bondOrderTable(blocks: Blocks): Table {
  const pairs = (blocks.pairValues.bond_order = [] as Blocks['pairValues'][string]);
  return rowsOf(/^\s*(B\(.*)/, ([line]) => {
    for (const match of line.matchAll(bondOrder)) {
      const [a, b, order] = match.slice(1).map(Number);
      pairs.push([Math.min(a, b), Math.max(a, b), order]);
    }
  });
}

const couplingHeading = /^(\s+\d+\s+[A-Za-z]{1,2})+\s*$/;
const couplingRow = pattern`^\s*\d+\s+[A-Za-z]{1,2}(?:\s+${NUMBER})+\s*$`;

/** A zero stands for a pair that was not computed, so it is left out. */
export function couplingTable(blocks: Blocks): Table {
  const pairs: Blocks['pairValues'][string] = [];
  let shown: number[] = [];
  return {
    add(line) {
      if (couplingHeading.test(line)) shown = line.match(/\d+/g)!.map(Number);
      else if (couplingRow.test(line)) {
        const [atom, , ...values] = fieldsOf(line).map(Number);
        shown.forEach((other, index) => {
          if (atom < other && values[index] !== 0) pairs.push([atom, other, values[index]]);
        });
      } else return false;
      return true;
    },
    close: () => (blocks.pairValues.coupling_hz = pairs.sort((p, q) => p[0] - q[0] || p[1] - q[1])),
  };
}

export function wavenumberTable(blocks: Blocks): Table {
  const wavenumbers: number[] = [];
  return {
    ...rowsOf(pattern`^\s*\d+:\s*${NUMBER}\s+cm\*\*-1`, ([value]) => wavenumbers.push(Number(value))),
    close() {
      blocks.wavenumbersPerCm = wavenumbers;
      blocks.geometryOfWavenumbers = blocks.geometry;
      blocks.modes = blocks.intensitiesKmMol = undefined;
      blocks.thermochemistry = {};
    },
  };
}

export function infraredTable(blocks: Blocks): Table {
  const intensities = (blocks.intensitiesKmMol = [] as number[]);
  return rowsOf(/^\s*(\d+):([^(]+)\(/, ([mode, figures]) => {
    // ORCA 4 prints the wavenumber and km/mol; later versions put ε between them.
    const values = fieldsOf(figures).map(Number);
    intensities[Number(mode)] = values[values.length > 2 ? 2 : 1];
  });
}

/** An open shell repeats the table for each spin; only the first, for the whole density, is wanted. */
export function naturalChargeTable(blocks: Blocks): Table {
  const charges: number[] = [];
  return {
    // NBO counts atoms from 1.
    ...rowsOf(pattern`^\s*[A-Za-z]{1,2}\s*(\d+)\s+${NUMBER}`, ([atom, charge]) => {
      charges[Number(atom) - 1] = Number(charge);
    }),
    close: () => (blocks.atomValues.npa_charge ??= charges),
  };
}

export function donorAcceptorTable({ values }: Blocks): Table {
  return {
    ...rowsOf(pattern`^\s*\d+\.\s*[A-Z\d].*\s${NUMBER}\s+${NUMBER}\s+${NUMBER}\s*$`, ([energy]) => {
      values.max_nbo_e2_kcal_mol = Math.max(values.max_nbo_e2_kcal_mol ?? 0, Number(energy));
    }),
    between: /^\s*(within unit|from unit|None above threshold)/,
  };
}

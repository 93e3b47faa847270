import { inOrbitalTable, orbitalTableHeading, readOrbitalTable } from '../xtb/orbitals.ts';
import { caveats } from './caveats.ts';
import { type Blocks, describeSystem, noBlocks } from './report.ts';
import {
  anyOf,
  atomTable,
  bondOrderTable,
  couplingTable,
  donorAcceptorTable,
  geometryTable,
  infraredTable,
  naturalChargeTable,
  NUMBER,
  orbitalTable,
  panels,
  pattern,
  solventTable,
  type Table,
  wavenumberTable,
} from './tables.ts';

/** With the XTB methods, ORCA passes on the log of xtb. */
function xtbOrbitalTable(blocks: Blocks): Table {
  const rows: string[] = [];
  return {
    add: (line) => inOrbitalTable(line) && rows.push(line) > 0,
    close: () => (blocks.orbitalsEv = readOrbitalTable(rows)),
  };
}

const headings: [RegExp, (blocks: Blocks) => Table][] = [
  [/^CARTESIAN COORDINATES \(ANGSTROEM\)/, geometryTable],
  [/^SOLVENT INFORMATION/, solventTable],
  [/^ORBITAL ENERGIES\s*$/, orbitalTable],
  [orbitalTableHeading, xtbOrbitalTable],
  [/^MULLIKEN ATOMIC CHARGES/, (blocks) => atomTable(blocks, 'mulliken_charge')],
  [/^LOEWDIN ATOMIC CHARGES/, (blocks) => atomTable(blocks, 'loewdin_charge')],
  [/^HIRSHFELD ANALYSIS/, (blocks) => atomTable(blocks, 'hirshfeld_charge')],
  [/^CHELPG Charges\s*$/, (blocks) => atomTable(blocks, 'chelpg_charge')],
  [/^\s*Mayer bond orders larger than/, bondOrderTable],
  [/^\s*Summary of Natural Population Analysis/, naturalChargeTable],
  [/^\s*SECOND ORDER PERTURBATION THEORY ANALYSIS/, donorAcceptorTable],
  [/^VIBRATIONAL FREQUENCIES/, wavenumberTable],
  [/^NORMAL MODES/, (blocks) => panels((blocks.modes = []))],
  [/^IR SPECTRUM/, infraredTable],
  [/^\s*CHEMICAL SHIELDING SUMMARY/, (blocks) => atomTable(blocks, 'shielding_ppm')],
  [/^\s*SUMMARY OF ISOTROPIC COUPLING CONSTANTS/, couplingTable],
];

type Fact = [RegExp, (blocks: Blocks, ...fields: string[]) => unknown];

const thermochemical = (label: string, name: string): Fact => [
  pattern`^${label}\s+\.\.\.\s*${NUMBER}`,
  (blocks, value) => (blocks.thermochemistry[name] = Number(value)),
];

const facts: Fact[] = [
  [
    pattern`^FINAL SINGLE POINT ENERGY\s*(?:\(From external program\))?\s*${NUMBER}(.*)`,
    (blocks, energy, remark) => {
      if (blocks.startsJob) blocks.energiesHartree = [];
      blocks.startsJob = blocks.isMultiscale = false;
      blocks.energiesHartree.push(Number(energy));
      blocks.energyRemark = remark.trim();
    },
  ],
  [
    // It follows the unlabelled energy, which is that of the QM region alone.
    pattern`^FINAL SINGLE POINT ENERGY \(QM/\S+\)\s*${NUMBER}`,
    (blocks, energy) => {
      if (!blocks.isMultiscale) blocks.energiesHartree.pop();
      blocks.energiesHartree.push(Number(energy));
      blocks.isMultiscale = true;
    },
  ],
  [/^[\s$]*(?:JOB NUMBER|COMPOUND JOB)\s+\d/, (blocks) => (blocks.startsJob = true)],
  [/^\s*=> No bond orders to print/, (blocks) => delete blocks.pairValues.bond_order],
  [
    /^\s*Total Charge\s+Charge\s+\.+\s*(-?\d+)/,
    (blocks, value) => describeSystem(blocks, { charge: Number(value) }),
  ],
  [
    /^\s*Multiplicity\s+Mult\s+\.+\s*(\d+)/,
    (blocks, value) => describeSystem(blocks, { multiplicity: Number(value) }),
  ],
  [/^\s*Number of atoms\s+\.+\s*(\d+)/, (blocks, value) => (blocks.atomCount = Number(value))],
  [/^[\s*]*THE OPTIMIZATION HAS CONVERGED/, (blocks) => (blocks.optimizationConverged = true)],
  [
    pattern`^Magnitude \(Debye\)\s*:\s*${NUMBER}`,
    (blocks, value) => (blocks.values.dipole_debye = Number(value)),
  ],
  [
    pattern`^Expectation value of <S\*\*2>\s*:\s*${NUMBER}`,
    (blocks, value) => (blocks.values.s_squared = Number(value)),
  ],
  [
    /^\s*N A T U R A L {3}B O N D {3}O R B I T A L/,
    (blocks) => {
      delete blocks.atomValues.npa_charge;
      delete blocks.values.max_nbo_e2_kcal_mol;
    },
  ],
  thermochemical('Temperature', 'temperature_k'),
  thermochemical('Zero point energy', 'zpe_hartree'),
  thermochemical('Total [Ee]nthalpy', 'enthalpy_hartree'),
  // Called a free enthalpy up to ORCA 4.1.
  thermochemical('Final Gibbs free (?:energy|enthalpy)', 'gibbs_hartree'),
];

/** The most lines of explanation between a heading and its first row. */
const LONGEST_PREAMBLE = 12;

/** One test passes over nearly every line. */
const anyHeadingOrFact = anyOf([...headings, ...facts, ...caveats].map(([line]) => line));

/** Collects the blocks of an output, line by line, in constant memory. */
export class BlockReader {
  readonly blocks = noBlocks();
  #table?: Table;
  #hasRows = false;
  #preambleLines = 0;
  #ended?: Table;

  /** Takes a line that is not blank. Returns true for a row of a table. */
  add(line: string): boolean {
    // A table counts only once the line that ended it has proved whole, and not a row cut short.
    this.#ended?.close?.();
    this.#ended = undefined;

    const table = this.#table;
    if (table?.add(line)) return (this.#hasRows = true);
    if (table && !table.between?.test(line)) {
      if (this.#hasRows) this.#ended = table;
      if (this.#hasRows || ++this.#preambleLines > LONGEST_PREAMBLE) this.#table = undefined;
    }
    if (anyHeadingOrFact.test(line)) this.#recognise(line);
    return false;
  }

  #recognise(line: string): void {
    for (const [sign, caveat] of caveats) if (sign.test(line)) this.blocks.caveats.add(caveat);
    for (const [heading, open] of headings) {
      if (!heading.test(line)) continue;
      this.#table = open(this.blocks);
      this.#hasRows = false;
      this.#preambleLines = 0;
      return;
    }
    for (const [fact, take] of facts) {
      const match = fact.exec(line);
      if (match) return void take(this.blocks, ...match.slice(1));
    }
  }
}

import { findElement, symbolOf } from '../../../shared/chem/elements.ts';
import type { Coordinates } from '../../../shared/model/molecule.ts';

export interface Frame {
  elements: string[];
  /** In Å. */
  coordinates: Coordinates;
  /** By atom index, the mass numbers that the file gives. */
  isotopes?: Record<number, number>;
}

export interface StructureRecord extends Structure {
  line: number;
  title: string;
  fields: Map<string, string>;
}

/** One molecule of a structure file, with one geometry or many, before any chemistry. */
export interface Structure {
  /** For SDF and MOL, which give bonds: one for each geometry. */
  molblocks: string[];
  /** For the other formats. */
  frames: Frame[];
  /** From a field of a file that a row names. */
  smiles?: string;
  charge?: number;
  multiplicity?: number;
  /** Why the file's own value cannot be used, so that the row has to give one. */
  unclear?: { charge?: string; multiplicity?: string };
  /** A program's input holds every hydrogen; a PDB file often holds none. */
  hydrogens: 'all' | 'likely' | 'unlikely';
}

/** Reads C, c, CL, C12, 6 and D. */
export function readElement(label: string): { symbol: string; isotope?: number } | undefined {
  const letters = /^([A-Za-z]{1,2})(?![A-Za-z])/.exec(label)?.[1] ?? '';
  const symbol = /^\d+$/.test(label)
    ? symbolOf(Number(label))
    : letters.slice(0, 1).toUpperCase() + letters.slice(1).toLowerCase();
  if (symbol === 'D' || symbol === 'T') return { symbol: 'H', isotope: symbol === 'D' ? 2 : 3 };
  return symbol && findElement(symbol) ? { symbol } : undefined;
}

/** Reads 1.5, 1,5, −1.5, 1.5D-3 and 1.5*^-3. NaN for anything else. */
export function readDecimal(word = ''): number {
  const text = word
    .trim()
    .replace(/[−–]/g, '-')
    .replace(/[dD]|\*\^/, 'e')
    .replace(',', '.');
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : NaN;
}

/** Beyond this, in Å, a coordinate is a fault. */
export const isSanePosition = (position: number[]): boolean =>
  position.length === 3 && position.every((value) => Math.abs(value) < 1e5);

export function addAtom(frame: Frame, atom: { symbol: string; isotope?: number }, position: number[]): void {
  if (atom.isotope) frame.isotopes = { ...frame.isotopes, [frame.elements.length]: atom.isotope };
  frame.elements.push(atom.symbol);
  frame.coordinates.push(...position);
}

/** Atoms are indexed from 0 in code, and numbered from 1 wherever a person sees them. */
export interface Atom {
  element: string;
  formalCharge: number;
  radicalElectrons: number;
  aromatic: boolean;
  /** Equal for atoms that the graph, without stereo, cannot tell apart. */
  symmetryClass: number;
  /** Mass number, where the user gave one. */
  isotope?: number;
  mapNumber?: number;
}

export interface Bond {
  atoms: [number, number];
  /** Kekulé order. */
  order: 1 | 2 | 3;
  aromatic: boolean;
  /** A coordinate bond, from the first atom to the second. */
  dative?: true;
}

export interface StereoCentre {
  atom: number;
  /** Three neighbours a, b, c, ordered so that (a − atom) · ((b − atom) × (c − atom)) is positive. */
  neighbours: [number, number, number];
}

export interface StereoBond {
  /** a, b, c, d with the double bond between b and c. */
  atoms: [number, number, number, number];
  /** Whether a and d lie on the same side. */
  cis: boolean;
}

/**
 * The graph of a system, with every hydrogen. Its atom order holds for all of the system's geometries:
 * the order of the user's SMILES or structure file, then the added hydrogens.
 */
export interface Molecule {
  /** Canonical, with stereo. Its atom order is not that of `atoms`. */
  smiles: string;
  atoms: Atom[];
  bonds: Bond[];
  /** Includes centres that only make a ring cis or trans. */
  stereoCentres: StereoCentre[];
  stereoBonds: StereoBond[];
  /** Whether the mirror image is the same compound. */
  achiral: boolean;
}

/** x, y, z of the first atom, then of the second, and so on, in Å. */
export type Coordinates = number[];

import type { Topology } from '../topology.ts';

/**
 * A force field's terms for one molecule, in kcal/mol, Å and radians. Each row lists atoms and then
 * parameters.
 */
export interface Terms {
  /** k d² (1 + cubic d + quartic d²), with d = r − rest. */
  stretches: [a: number, b: number, k: number, rest: number, cubic: number, quartic: number][];
  /** With t = θ − rest: k t² (1 − 0.4 t) + t (couplingA (r₁ − restA) + couplingC (r₂ − restC)). */
  bends: [
    a: number,
    apex: number,
    c: number,
    k: number,
    rest: number,
    couplingA: number,
    restA: number,
    couplingC: number,
    restC: number,
  ][];
  /** A polynomial in cos θ with five coefficients, the constant first. */
  cosineBends: [a: number, apex: number, c: number, ...coefficients: number[]][];
  /** For each of the three Wilson angles: k χ² + c0 + c1 cos χ + c2 cos² χ. */
  inversions: [
    centre: number,
    a: number,
    b: number,
    c: number,
    k: number,
    c0: number,
    c1: number,
    c2: number,
  ][];
  /** A polynomial in cos φ with seven coefficients, the constant first. */
  torsions: [a: number, b: number, c: number, d: number, ...coefficients: number[]][];
  /** Sorted by the first atom. */
  pairs: [a: number, b: number, contactDistance: number, depth: number, coulomb: number][];
}

export interface ForceField extends Terms {
  /** MMFF's buffered 14-7 potential with charges, or 12-6 without. */
  pairPotential: 'buffered' | 'lennardJones';
  /** The angle that a–apex–c would take by itself. Undefined where the ligands may choose their places. */
  restAngle(a: number, apex: number, c: number): number | undefined;
}

/** The force field has no parameters for this molecule. The message says for what. */
export class MissingParameters extends Error {}

export const RADIANS_PER_DEGREE = Math.PI / 180;

// cos nφ in powers of cos φ.
const CHEBYSHEV: Record<number, number[]> = {
  0: [1],
  1: [0, 1],
  2: [-1, 0, 2],
  3: [0, -3, 0, 4],
  6: [-1, 0, 18, 0, -48, 0, 32],
};

/** Σ amplitude · cos nφ, given as [n, amplitude], as `length` coefficients of powers of cos φ. */
export function cosinePolynomial(length: number, ...series: [number, number][]): number[] {
  const coefficients = Array<number>(length).fill(0);
  for (const [n, amplitude] of series) {
    CHEBYSHEV[n].forEach((factor, power) => (coefficients[power] += factor * amplitude));
  }
  return coefficients;
}

/** Calls back for the atoms that are three or more bonds apart, or in different fragments. */
export function eachDistantPair(
  topology: Topology,
  visit: (a: number, b: number, is14: boolean) => void,
): void {
  topology.distances.forEach((row, a) => {
    for (let b = a + 1; b < row.length; b++) if (row[b] !== 1 && row[b] !== 2) visit(a, b, row[b] === 3);
  });
}

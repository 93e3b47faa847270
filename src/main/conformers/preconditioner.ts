import type { EnergyModel } from './energy-model.ts';
import type { ForceField } from './force-field/terms.ts';
import { VECTOR_BYTES } from './kernels/assembler.ts';
import type { Machine, Span } from './kernels/machine.ts';
import { BLOCK_BYTES, ROW_FIELDS } from './kernels/stiffness.ts';
import { mayBeStraight, type Piece, type Skeleton } from './skeleton.ts';
import type { Topology } from './topology.ts';

/** A bond, an angle or a dihedral, by the number of its atoms, with its curvature. */
interface Spring {
  atoms: number[];
  k: number;
  /** A straight angle, which has no one direction to bend in. */
  straight?: boolean;
}

export interface PieceSprings {
  springs: Spring[];
  jointStiffness: number;
}

// What contacts add to the curvature that the bonded terms give, in kcal/mol per Å² or rad².
const CONTACT_STIFFNESS = { atom: 5, joint: 4, ringTorsion: 2 };
const OUT_OF_PLANE_STIFFNESS = 5;
// A torsion is seldom at the bottom of its steepest well.
const TORSION_SHARE = 0.7;

/** The springs that stand for the force field within each piece. */
export function springsOf(topology: Topology, forceField: ForceField, { pieces }: Skeleton): PieceSprings[] {
  const result = pieces.map((): PieceSprings => ({
    springs: [],
    jointStiffness: CONTACT_STIFFNESS.joint,
  }));
  const placedBy: PieceSprings[] = [];
  const centredIn: PieceSprings[] = [];
  pieces.forEach(({ atoms, centres }, index) => {
    for (const atom of atoms) placedBy[atom] = result[index];
    for (const atom of centres) centredIn[atom] = result[index];
  });
  const later = (a: PieceSprings, b: PieceSprings) => (result.indexOf(a) > result.indexOf(b) ? a : b);

  for (const [a, b, k] of forceField.stretches)
    later(placedBy[a], placedBy[b]).springs.push({ atoms: [a, b], k: 2 * k });
  for (const [a, apex, c, k] of forceField.bends)
    centredIn[apex].springs.push({ atoms: [a, apex, c], k: 2 * k });
  for (const [a, apex, c, ...series] of forceField.cosineBends) {
    const straight = topology.neighbours[apex].length === 2 && mayBeStraight(topology, forceField, apex);
    const k = Math.abs(curvatureAt(forceField.restAngle(a, apex, c) ?? Math.PI / 2, series));
    centredIn[apex].springs.push({ atoms: [a, apex, c], k, straight });
  }
  for (const [centre, a, b, c, k, , c1] of forceField.inversions) {
    centredIn[centre].springs.push({
      atoms: [a, b, centre, c],
      k: OUT_OF_PLANE_STIFFNESS + Math.max(0, 4 * k - 2 * c1),
    });
  }
  for (const rows of Map.groupBy(
    forceField.torsions,
    ([, b, c]) => b * topology.neighbours.length + c,
  ).values()) {
    const [, b, c] = rows[0];
    const curvatures = rows.map((row) => greatestCurvature(row.slice(4)));
    const total = curvatures.reduce((sum, k) => sum + k);
    if (centredIn[b] !== centredIn[c])
      later(centredIn[b], centredIn[c]).jointStiffness += TORSION_SHARE * total;
    else if (rows.length <= 4) {
      rows.forEach((row, index) =>
        centredIn[b].springs.push({
          atoms: row.slice(0, 4),
          k: TORSION_SHARE * curvatures[index] + CONTACT_STIFFNESS.ringTorsion / rows.length,
        }),
      );
    } else {
      // The angles tie the nine torsions of a saturated bond together, so one can stand for them all.
      const inRing = rows.find(
        ([a, , , d]) => topology.ringNeighbours[b].includes(a) && topology.ringNeighbours[c].includes(d),
      );
      centredIn[b].springs.push({
        atoms: (inRing ?? rows[0]).slice(0, 4),
        k: TORSION_SHARE * total + CONTACT_STIFFNESS.ringTorsion,
      });
    }
  }
  return result;
}

/** The second derivative by the angle of a polynomial in its cosine. */
function curvatureAt(angle: number, coefficients: number[]): number {
  const valueAt = (cosine: number) => coefficients.reduceRight((sum, factor) => sum * cosine + factor);
  const step = 0.01;
  return (
    (valueAt(Math.cos(angle + step)) + valueAt(Math.cos(angle - step)) - 2 * valueAt(Math.cos(angle))) /
    step ** 2
  );
}

const greatestCurvature = (coefficients: number[]): number =>
  Math.max(
    0,
    curvatureAt(Math.PI, coefficients),
    curvatureAt(Math.PI / 2, coefficients),
    curvatureAt(0, coefficients),
  );

interface Block {
  frame: number;
  changesShape: boolean;
  /** The matrix, and what it holds before any spring is added. */
  matrix: Span;
  blank: number;
  rows: Span;
  /** Bonds, angles and dihedrals. */
  springs: Span[];
  products: Span;
  /** Spring gradients along the y of the piece's first atom, a variable that holds the torsion instead. */
  unused: number[];
}

/**
 * A model Hessian made of one spring for each bonded term, after Mones, Ortner and Csányi, Sci. Rep. 8, 13991
 * (2018). In a skeleton's variables it falls into one small banded block for each piece. It cuts a minimisation
 * from hundreds of steps to a few dozen.
 */
export class Preconditioner {
  readonly #machine: Machine;
  readonly #model: EnergyModel;
  readonly #blocks: Block[] = [];

  constructor(machine: Machine, model: EnergyModel) {
    this.#machine = machine;
    this.#model = model;
  }

  /** `frame` is the address of the piece's axes. */
  addPiece(
    piece: Piece,
    { springs, jointStiffness }: PieceSprings,
    frame: number,
    changesShape: boolean,
  ): void {
    const machine = this.#machine;
    const rowOf = new Map(piece.atoms.map((atom, row) => [atom, row]));
    const springRows = springs.map(({ atoms }) => atoms.map((atom) => rowOf.get(atom) ?? -1));
    const firstColumns = [...piece.atoms.keys()];
    for (const rows of springRows) {
      const first = Math.min(...rows.filter((row) => row >= 0));
      for (const row of rows) if (row >= 0) firstColumns[row] = Math.min(firstColumns[row], first);
    }
    // The kernels take it that no row starts further left than the one above.
    for (let row = firstColumns.length - 2; row >= 0; row--)
      firstColumns[row] = Math.min(firstColumns[row], firstColumns[row + 1]);

    const starts = firstColumns.map((first, row) => machine.allocate(9 * (row - first + 1)));
    const matrix = { from: starts[0], to: machine.allocate(0) };
    const blockAt = (row: number, column: number) => starts[row] + BLOCK_BYTES * (column - firstColumns[row]);
    const blank = machine.allocate((matrix.to - matrix.from) / VECTOR_BYTES);
    const stiffen = (row: number, column: number, k: number) => {
      for (const axis of [0, 1, 2]) {
        const isTorsion = piece.joint && axis === 1 && column === 0;
        const address = blank - matrix.from + blockAt(row, column) + 4 * axis * VECTOR_BYTES;
        const before = machine.numbers[address / machine.width];
        machine.fill(address, isTorsion ? (row === 0 ? jointStiffness : 0) : before + k);
      }
    };
    for (const row of starts.keys()) stiffen(row, row, CONTACT_STIFFNESS.atom);

    const records: number[][][] = [[], [], []];
    const products: number[][] = [];
    const unused: number[] = [];
    springs.forEach(({ atoms, k, straight }, index) => {
      const rows = springRows[index];
      const target = machine.allocate(3 * atoms.length);
      const gradientAt = (place: number) => target + 3 * place * VECTOR_BYTES;
      if (!straight)
        records[atoms.length - 2].push([
          ...atoms.map((atom) => this.#model.addressOf(atom)),
          target,
          Math.sqrt(k),
        ]);
      rows.forEach((row, i) => {
        if (row === 0 && piece.joint) unused.push(gradientAt(i) + VECTOR_BYTES);
        rows.forEach((column, j) => {
          if (column < 0 || column > row) return;
          if (straight) stiffen(row, column, k * STRAIGHT_BEND[i] * STRAIGHT_BEND[j]);
          else products.push([gradientAt(i), gradientAt(j), blockAt(row, column)]);
        });
      });
    });

    const firstRecord = machine.allocate(0);
    const offsetOf = (row: number) => 3 * (piece.firstSlot + row) * VECTOR_BYTES;
    const rowRecords = firstColumns.map((first, row) => {
      const firstRow = firstRecord + first * ROW_FIELDS * machine.width;
      return [starts[row], blockAt(row, row), firstRow, offsetOf(first), offsetOf(row)];
    });
    this.#blocks.push({
      frame,
      changesShape,
      matrix,
      blank,
      rows: machine.records(rowRecords, ROW_FIELDS),
      springs: records.map((rows, kind) => machine.records(rows, kind + 3)),
      products: machine.records(products, 3),
      unused,
    });
  }

  refresh(all: boolean): void {
    const machine = this.#machine;
    const { kernels } = machine;
    for (const { frame, changesShape, matrix, blank, rows, springs, products, unused } of this.#blocks) {
      if (!all && !changesShape) continue;
      kernels.stretchSprings(springs[0].from, springs[0].to, frame);
      kernels.bendSprings(springs[1].from, springs[1].to, frame);
      kernels.torsionSprings(springs[2].from, springs[2].to, frame);
      for (const address of unused) machine.fill(address, 0);
      machine.bytes.copyWithin(matrix.from, blank, blank + matrix.to - matrix.from);
      kernels.addProducts(products.from, products.to);
      kernels.factorise(rows.from, rows.to);
    }
  }

  whiten(vector: number): void {
    for (const { rows } of this.#blocks) this.#machine.kernels.solveForwards(rows.from, rows.to, vector);
  }

  solve(vector: number): void {
    this.whiten(vector);
    for (const { rows } of this.#blocks) this.#machine.kernels.solveBackwards(rows.from, rows.to, vector);
  }
}

// How a straight angle with bonds of 1.3 Å bends as each of its atoms moves sideways.
const STRAIGHT_BEND = [1 / 1.3, -2 / 1.3, 1 / 1.3];

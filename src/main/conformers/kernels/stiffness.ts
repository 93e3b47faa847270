// Builds, factorises and solves the model Hessian of ../preconditioner.ts. It is stored as 3 × 3 blocks,
// by rows, from each row's first non-zero block to the diagonal.
import {
  add,
  addressField,
  assign,
  div,
  eachRecord,
  eachRecordBackwards,
  field,
  loop,
  max,
  minus,
  mul,
  negate,
  plus,
  recordBytes,
  sqrt,
  sub,
  variable,
  VECTOR_BYTES,
  type Address,
  type Kernel,
  type Real,
} from './assembler.ts';
import { armBetween, bendGradient, dihedralGradients, sineFrom } from './internal-coordinates.ts';
import { loadAxes, SLOT_BYTES } from './joints.ts';
import {
  addTo,
  atomsOf,
  combination,
  dot,
  loadVector,
  scaled,
  square,
  storeVector,
  sum,
  takeFrom,
  type Vector,
} from './maths.ts';

export const BLOCK_BYTES = 9 * VECTOR_BYTES;

/** A row's record is [first block, diagonal block, record of the first block's row, that row's offset, own offset]. */
export const ROW_FIELDS = 5;

/** Records are [atoms, target, √k]. The target gets √k times the coordinate's gradient, in the piece's frame. */
function springs(atomCount: number, gradientsOf: (atoms: Address[], factor: Real) => Vector[]): Kernel {
  return (from, to, frame) =>
    eachRecord(from, to, atomCount + 2, (record) => {
      const target = addressField(record, atomCount);
      gradientsOf(atomsOf(record, atomCount), field(record, atomCount + 1)).forEach((gradient, index) => {
        const local = loadAxes(frame).map((axis) => dot(axis, gradient));
        storeVector(target, local, 3 * index);
      });
    });
}

const opposite = (v: Vector): Vector => v.map((value) => negate(value));

const stretchSprings = springs(2, ([a, b], factor) => {
  const gradient = scaled(armBetween(a, b).direction, factor);
  return [opposite(gradient), gradient];
});

const bendSprings = springs(3, ([a, apex, c], factor) => {
  const [first, second] = [armBetween(apex, a), armBetween(apex, c)];
  const cosine = dot(first.direction, second.direction);
  const slope = div(factor, sineFrom(cosine));
  const [atA, atC] = [bendGradient(first, second, cosine, slope), bendGradient(second, first, cosine, slope)];
  return [atA, opposite(sum(atA, atC)), atC];
});

const torsionSprings = springs(4, dihedralGradients);

/** Records are [u, v, block]: the block gains u vᵀ. */
function addProducts(from: Address, to: Address): void {
  eachRecord(from, to, 3, (record) => {
    const [u, v, block] = atomsOf(record, 3);
    const right = loadVector(v);
    loadVector(u).forEach((value, row) => addTo(block, scaled(right, value), 3 * row));
  });
}

const loadBlock = loadAxes;

/** The block at `block`, less the products of the blocks before it with those of another row. */
function reduced(rowStart: Address, block: Address, otherStart: Address): Vector[] {
  const rest = loadBlock(block).map((row) => row.map(variable));
  loop([rowStart, BLOCK_BYTES], block, [[otherStart, BLOCK_BYTES]], (mine, theirs) =>
    rest.forEach((row, i) => {
      const left = loadVector(mine, 3 * i);
      row.forEach((value, j) => assign(value, sub(value, dot(left, loadVector(theirs, 3 * j)))));
    }),
  );
  return rest;
}

const lowerTimes = (block: Address, v: Vector): Vector =>
  [1, 2, 3].map((length, row) => dot(loadVector(block, 3 * row, length), v));

/** Cholesky in place. Each diagonal block is left as the inverse of its factor. */
function factorise(from: Address, to: Address): void {
  eachRecord(from, to, ROW_FIELDS, (row) => {
    const [start, diagonal, firstRow] = atomsOf(row, 3);
    loop([start, BLOCK_BYTES], diagonal, [[firstRow, recordBytes(ROW_FIELDS)]], (block, otherRow) => {
      const otherDiagonal = addressField(otherRow, 1);
      const rest = reduced(start, block, minus(otherDiagonal, minus(block, start)));
      rest.forEach((values, i) => storeVector(block, lowerTimes(otherDiagonal, values), 3 * i));
    });
    const [[xx], [yx, yy], [zx, zy, zz]] = reduced(start, diagonal, start);
    const inverseRoot = (pivot: Real) => div(1, sqrt(max(pivot, 0.01)));
    const x = inverseRoot(xx);
    const [lyx, lzx] = [mul(yx, x), mul(zx, x)];
    const y = inverseRoot(sub(yy, square(lyx)));
    const lzy = mul(sub(zy, mul(lzx, lyx)), y);
    const z = inverseRoot(sub(zz, add(square(lzx), square(lzy))));
    const iyx = negate(mul(mul(lyx, x), y));
    const izx = negate(mul(add(mul(lzx, x), mul(lzy, iyx)), z));
    storeVector(diagonal, [x, 0, 0, iyx, y, 0, izx, negate(mul(mul(lzy, y), z)), z]);
  });
}

const eachBlock = (row: Address, vector: Address, body: (block: Address, slot: Address) => void) =>
  loop(
    [addressField(row, 0), BLOCK_BYTES],
    addressField(row, 1),
    [[plus(vector, addressField(row, 3)), SLOT_BYTES]],
    body,
  );

/** Multiplies the vector by the inverse of the factor. */
function solveForwards(from: Address, to: Address, vector: Address): void {
  eachRecord(from, to, ROW_FIELDS, (row) => {
    const own = plus(vector, addressField(row, 4));
    const rest = loadVector(own).map(variable);
    eachBlock(row, vector, (block, slot) => {
      const known = loadVector(slot);
      rest.forEach((value, i) => assign(value, sub(value, dot(loadVector(block, 3 * i), known))));
    });
    storeVector(own, lowerTimes(addressField(row, 1), rest));
  });
}

/** The same with the transposed factor. */
function solveBackwards(from: Address, to: Address, vector: Address): void {
  eachRecordBackwards(from, to, ROW_FIELDS, (row) => {
    const own = plus(vector, addressField(row, 4));
    const solved = combination(loadBlock(addressField(row, 1)), loadVector(own));
    storeVector(own, solved);
    eachBlock(row, vector, (block, slot) => takeFrom(slot, combination(loadBlock(block), solved)));
  });
}

export const stiffnessKernels = {
  stretchSprings,
  bendSprings,
  torsionSprings,
  addProducts,
  factorise,
  solveForwards,
  solveBackwards,
};

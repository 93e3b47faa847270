// The array operations of ../minimiser.ts. An array's length is given in bytes and is a multiple of UNROLL vectors.
import {
  abs,
  add,
  after,
  assign,
  ifLess,
  load,
  loop,
  max,
  mul,
  plus,
  store,
  sub,
  variable,
  VECTOR_BYTES,
  type Address,
  type Real,
  type Variable,
} from './assembler.ts';

export const UNROLL = 4;

/** Walks several arrays side by side. `part` tells the copies of the unrolled body apart. */
function eachElement(
  bytes: Address,
  arrays: Address[],
  body: (elements: Address[], part: number) => void,
): void {
  const [first, ...others] = arrays.map((array): [Address, number] => [array, UNROLL * VECTOR_BYTES]);
  loop(first, plus(arrays[0], bytes), others, (...cursors) => {
    for (let part = 0; part < UNROLL; part++) {
      const elements = cursors.map((cursor) => after(cursor, part * VECTOR_BYTES));
      body(elements, part);
    }
  });
}

// Separate partial sums, so that each addition need not wait for the one before.
const partialSums = (): Variable[] => Array.from({ length: UNROLL }, () => variable(0));
const total = ([a, b, c, d]: Variable[]): Real => add(add(a, b), add(c, d));
const addProduct = (sum: Variable, a: Real, b: Real): void => assign(sum, add(sum, mul(a, b)));

function advance(bytes: Address, trial: Address, point: Address, direction: Address, step: Address): void {
  const factor = load(step);
  eachElement(bytes, [trial, point, direction], ([to, a, b]) =>
    store(to, sub(load(a), mul(factor, load(b)))),
  );
}

/**
 * Stores `trial − current`, and moves `current` to the trial in the lanes where `accepted` is positive. A
 * change that overflowed is stored as 0: as NaN it would spoil the lane's later minimisations too.
 */
function recordChange(
  bytes: Address,
  change: Address,
  current: Address,
  trial: Address,
  accepted: Address,
): void {
  const flags = load(accepted);
  eachElement(bytes, [change, current, trial], ([to, now, next]) => {
    const [before, proposed] = [load(now), load(next)];
    const shift = sub(proposed, before);
    store(to, ifLess(abs(shift), 1e15, shift, 0));
    store(now, ifLess(0, flags, proposed, before));
  });
}

function product(bytes: Address, u: Address, v: Address, result: Address): void {
  const sums = partialSums();
  eachElement(bytes, [u, v], ([a, b], part) => addProduct(sums[part], load(a), load(b)));
  store(result, total(sums));
}

function largest(bytes: Address, v: Address, result: Address): void {
  const sizes = partialSums();
  eachElement(bytes, [v], ([element], part) => assign(sizes[part], max(sizes[part], abs(load(element)))));
  store(result, max(max(sizes[0], sizes[1]), max(sizes[2], sizes[3])));
}

function scale(bytes: Address, v: Address, factor: Address): void {
  const by = load(factor);
  eachElement(bytes, [v], ([element]) => store(element, mul(load(element), by)));
}

/** Sets `target` to `from` less a multiple of `v`, and gives its product with `next` from the same pass. */
function subtractAndProject(
  bytes: Address,
  arrays: [target: Address, from: Address, v: Address, next: Address],
  factor: Real,
): Real {
  const sums = partialSums();
  eachElement(bytes, arrays, ([target, from, v, next], part) => {
    const value = sub(load(from), mul(factor, load(v)));
    store(target, value);
    addProduct(sums[part], value, load(next));
  });
  return total(sums);
}

// The two loops of Nocedal, Math. Comp. 35, 773 (1980), for one remembered step. `scalars` holds ρ and α.
// `carried` brings the product that this step needs, and takes on that of the direction with `next`.
function firstLoop(
  bytes: Address,
  direction: Address,
  from: Address,
  change: Address,
  scalars: Address,
  next: Address,
  carried: Address,
): void {
  const alpha = mul(load(scalars), load(carried));
  store(scalars, alpha, 1);
  store(carried, subtractAndProject(bytes, [direction, from, change, next], alpha));
}

function secondLoop(
  bytes: Address,
  direction: Address,
  step: Address,
  scalars: Address,
  next: Address,
  carried: Address,
): void {
  const excess = sub(mul(load(scalars), load(carried)), load(scalars, 1));
  store(carried, subtractAndProject(bytes, [direction, direction, step, next], excess));
}

export const descentKernels = { advance, recordChange, product, largest, scale, firstLoop, secondLoop };

// The error function of distance geometry, on points in four dimensions. Records name points by their
// offset into `points` and `gradient`.
import {
  add,
  assign,
  eachRecord,
  field,
  load,
  loop,
  max,
  min,
  mul,
  plus,
  store,
  sub,
  variable,
  VECTOR_BYTES,
  type Address,
  type Real,
} from './assembler.ts';
import { addTo, atomsOf, cross, difference, dot, loadVector, scaled, sum, takeFrom } from './maths.ts';

export const POINT_BYTES = 4 * VECTOR_BYTES;

/** Fields from `index` on are the lower bound, the upper bound and a weight. Gives the error and its slope. */
function violation(value: Real, record: Address, index: number): [Real, Real] {
  const excess = sub(value, min(max(value, field(record, index)), field(record, index + 1)));
  const pull = mul(excess, field(record, index + 2));
  return [mul(pull, excess), add(pull, pull)];
}

/** Starts the error and the gradient with the cost of lying out in the fourth dimension. */
function flatten(points: Address, bytes: Address, gradient: Address, weight: Address, total: Address): void {
  const error = variable(0);
  loop([points, POINT_BYTES], plus(points, bytes), [[gradient, POINT_BYTES]], (point, slope) => {
    const pull = mul(load(weight), load(point, 3));
    assign(error, add(error, mul(pull, load(point, 3))));
    [0, 0, 0, add(pull, pull)].forEach((value, axis) => store(slope, value, axis));
  });
  store(total, error);
}

/** The bounds are on the squared distance. */
function distanceBounds(
  from: Address,
  to: Address,
  points: Address,
  gradient: Address,
  total: Address,
): void {
  const error = variable(0);
  eachRecord(from, to, 5, (record) => {
    const [a, b] = atomsOf(record, 2);
    const vector = difference(loadVector(plus(points, a), 0, 4), loadVector(plus(points, b), 0, 4));
    const [value, slope] = violation(dot(vector, vector), record, 2);
    const push = scaled(vector, add(slope, slope));
    assign(error, add(error, value));
    addTo(plus(gradient, a), push);
    takeFrom(plus(gradient, b), push);
  });
  addTo(total, [error]);
}

/** The bounds are on the triple product of the arms from the first point to the others. */
function volumeBounds(from: Address, to: Address, points: Address, gradient: Address, total: Address): void {
  const error = variable(0);
  eachRecord(from, to, 7, (record) => {
    const [centre, ...ends] = atomsOf(record, 4);
    const origin = loadVector(plus(points, centre));
    const arms = ends.map((end) => difference(loadVector(plus(points, end)), origin));
    const normals = arms.map((_, index) => cross(arms[(index + 1) % 3], arms[(index + 2) % 3]));
    const [value, slope] = violation(dot(arms[0], normals[0]), record, 4);
    const pushes = normals.map((normal) => scaled(normal, slope));
    assign(error, add(error, value));
    ends.forEach((end, index) => addTo(plus(gradient, end), pushes[index]));
    takeFrom(plus(gradient, centre), pushes.reduce(sum));
  });
  addTo(total, [error]);
}

export const boundsKernels = { flatten, distanceBounds, volumeBounds };

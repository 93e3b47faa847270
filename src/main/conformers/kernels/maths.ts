// Vectors and functions in terms of the assembler's operations.
import {
  abs,
  add,
  addressField,
  assign,
  div,
  ifLess,
  load,
  max,
  mul,
  round,
  sqrt,
  store,
  sub,
  variable,
  VECTOR_BYTES,
  type Address,
  type Real,
  type Variable,
} from './assembler.ts';

export type Vector = Real[];

/** Keeps a length that may vanish from dividing by zero. */
export const TINY = 1e-12;

export const sum = (u: Vector, v: Vector): Vector => u.map((value, axis) => add(value, v[axis]));
export const difference = (u: Vector, v: Vector): Vector => u.map((value, axis) => sub(value, v[axis]));
export const scaled = (v: Vector, factor: Real): Vector => v.map((value) => mul(value, factor));
export const dot = (u: Vector, v: Vector): Real =>
  u.map((value, axis) => mul(value, v[axis])).reduce((total, term) => add(total, term));
export const cross = (u: Vector, v: Vector): Vector =>
  [1, 2, 0].map((i) => sub(mul(u[i], v[(i + 1) % 3]), mul(u[(i + 1) % 3], v[i])));
export const lengthOf = (v: Vector): Real => sqrt(max(dot(v, v), TINY));
export const square = (value: Real): Real => mul(value, value);

/** The sum of the vectors, each times its factor. */
export const combination = (vectors: Vector[], factors: Vector): Vector =>
  vectors.map((vector, index) => scaled(vector, factors[index])).reduce(sum);

export const loadVector = (address: Address, index = 0, length = 3): Vector =>
  Array.from({ length }, (_, axis) => load(address, index + axis));

export const storeVector = (address: Address, v: Vector, index = 0): void =>
  v.forEach((value, axis) => store(address, value, index + axis));

export const addTo = (address: Address, v: Vector, index = 0): void =>
  v.forEach((value, axis) => store(address, add(load(address, index + axis), value), index + axis));

export const takeFrom = (address: Address, v: Vector, index = 0): void =>
  v.forEach((value, axis) => store(address, sub(load(address, index + axis), value), index + axis));

export const zeroVector = (): Variable[] => [variable(0), variable(0), variable(0)];

export const accumulate = (totals: Variable[], v: Vector): void =>
  totals.forEach((total, axis) => assign(total, add(total, v[axis])));

/** An atom in memory is its position and then the energy's gradient there. */
export const GRADIENT = 3;
export const ATOM_BYTES = 6 * VECTOR_BYTES;

export const atomsOf = (record: Address, count: number): Address[] =>
  Array.from({ length: count }, (_, index) => addressField(record, index));

/** The constant comes first. */
const polynomial = (x: Real, coefficients: Real[]): Real =>
  coefficients.reduceRight((total, coefficient) => add(mul(total, x), coefficient));

export function polynomialWithSlope(x: Real, coefficients: Real[]): [Real, Real] {
  let value = coefficients.at(-1)!;
  let slope: Real | undefined;
  for (const coefficient of coefficients.slice(0, -1).reverse()) {
    slope = slope === undefined ? value : add(mul(slope, x), value);
    value = add(mul(value, x), coefficient);
  }
  return [value, slope!];
}

// Abramowitz and Stegun, 4.4.46: good to 2e-8.
const ARCCOSINE = [
  1.570796305, -0.2145988016, 0.0889789874, -0.0501743046, 0.030891881, -0.0170881256, 0.0066700901,
  -0.0012624911,
];

export function arccosine(x: Real): Real {
  const size = abs(x);
  const angle = mul(sqrt(max(sub(1, size), 0)), polynomial(size, ARCCOSINE));
  return ifLess(x, 0, sub(Math.PI, angle), angle);
}

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
const taylorTerms = (firstPower: number) =>
  Array.from({ length: 8 }, (_, n) => (-1) ** n / factorial(2 * n + firstPower));

/** From the series for half the angle, which then lies within ±π/2. */
export function cosineAndSine(angle: Real): [Real, Real] {
  const half = sub(mul(angle, 0.5), mul(round(div(angle, 2 * Math.PI)), Math.PI));
  const cosine = polynomial(square(half), taylorTerms(0));
  const sine = mul(half, polynomial(square(half), taylorTerms(1)));
  return [sub(square(cosine), square(sine)), mul(mul(2, sine), cosine)];
}

// Writes WebAssembly SIMD code as ordinary function calls are made: `add(a, b)` emits an addition and returns
// a handle to its result. One description of a kernel thus serves both precisions, helpers such as `cross`
// are inlined for free, and nothing has to be compiled before the package runs.

/** Bytes in a number: 4 gives four lanes to a vector, 8 gives two. */
export type Width = 4 | 8;

export const VECTOR_BYTES = 16;

/** A number in each lane. */
export interface Variable {
  real: number;
}
export type Real = number | Variable;

/** A 32-bit local and a constant, which together give an address or a count of bytes. */
export interface Address {
  local: number;
  offset: number;
}

export type Kernel = (...parameters: Address[]) => void;

const I32 = 0x7f;
const V128 = 0x7b;
const [GET, SET, I32_LOAD, I32_CONST, I32_ADD, I32_SUB, I32_GE_U] = [
  0x20, 0x21, 0x28, 0x41, 0x6a, 0x6b, 0x4f,
];
const [BLOCK, LOOP, NO_RESULT, BRANCH, BRANCH_IF, END] = [0x02, 0x03, 0x40, 0x0c, 0x0d, 0x0b];
const [SIMD, LOAD, LOAD32_SPLAT, LOAD64_SPLAT, STORE, BITSELECT] = [0xfd, 0x00, 0x09, 0x0a, 0x0b, 0x52];

// The module and the function that are being written.
let width: Width = 4;
let constants: number[] = [];
let code: number[] = [];
let localTypes: number[] = [];

/** LEB128. It serves signed fields too, since no number here is negative and the top bit is kept clear. */
function encoded(value: number): number[] {
  const bytes = [];
  for (; value >= 0x40; value >>>= 7) bytes.push((value & 0x7f) | 0x80);
  return [...bytes, value];
}

const simd = (opcode: number) => code.push(SIMD, ...(opcode < 0x80 ? [opcode] : [opcode, 1]));

function keep(type: number): number {
  const local = localTypes.push(type) - 1;
  code.push(SET, ...encoded(local));
  return local;
}

function push(value: Real): void {
  if (typeof value !== 'number') {
    code.push(GET, ...encoded(value.real));
    return;
  }
  // Constants lie at the start of memory, since V8 would rebuild a literal from scalars at every use.
  if (!constants.includes(value)) constants.push(value);
  code.push(I32_CONST, 0, SIMD, LOAD, 0, ...encoded(VECTOR_BYTES * constants.indexOf(value)));
}

function pushAddress({ local, offset }: Address): void {
  code.push(GET, ...encoded(local));
  if (offset) code.push(I32_CONST, ...encoded(offset), I32_ADD);
}

const operation =
  (singleOpcode: number, doubleOpcode: number) =>
  (...operands: Real[]): Variable => {
    operands.forEach(push);
    simd(width === 4 ? singleOpcode : doubleOpcode);
    return { real: keep(V128) };
  };

type Unary = (a: Real) => Variable;
type Binary = (a: Real, b: Real) => Variable;

export const add: Binary = operation(0xe4, 0xf0);
export const sub: Binary = operation(0xe5, 0xf1);
export const mul: Binary = operation(0xe6, 0xf2);
export const div: Binary = operation(0xe7, 0xf3);
export const min: Binary = operation(0xea, 0xf6);
export const max: Binary = operation(0xeb, 0xf7);
export const abs: Unary = operation(0xe0, 0xec);
export const negate: Unary = operation(0xe1, 0xed);
export const sqrt: Unary = operation(0xe3, 0xef);
export const round: Unary = operation(0x6a, 0x94);

/** In each lane, `a < b ? yes : no`. */
export const ifLess = (a: Real, b: Real, yes: Real, no: Real): Variable =>
  operation(BITSELECT, BITSELECT)(yes, no, operation(0x43, 0x49)(a, b));

/** A value that `assign` can change, as a sum over a loop needs. */
export function variable(initial: Real): Variable {
  push(initial);
  return { real: keep(V128) };
}

export function assign(target: Variable, value: Real): void {
  push(value);
  code.push(SET, ...encoded(target.real));
}

export const after = ({ local, offset }: Address, bytes: number): Address => ({
  local,
  offset: offset + bytes,
});

function combine(a: Address, b: Address, opcode: number): Address {
  pushAddress(a);
  pushAddress(b);
  code.push(opcode);
  return { local: keep(I32), offset: 0 };
}

export const plus = (a: Address, b: Address): Address => combine(a, b, I32_ADD);
export const minus = (a: Address, b: Address): Address => combine(a, b, I32_SUB);

/** The `index`th vector from an address. */
export function load({ local, offset }: Address, index = 0): Variable {
  code.push(GET, ...encoded(local), SIMD, LOAD, 0, ...encoded(offset + VECTOR_BYTES * index));
  return { real: keep(V128) };
}

export function store({ local, offset }: Address, value: Real, index = 0): void {
  code.push(GET, ...encoded(local));
  push(value);
  code.push(SIMD, STORE, 0, ...encoded(offset + VECTOR_BYTES * index));
}

/** A field of a record, the same in every lane. Each field is one number wide. */
export function field({ local, offset }: Address, index: number): Variable {
  const opcode = width === 4 ? LOAD32_SPLAT : LOAD64_SPLAT;
  code.push(GET, ...encoded(local), SIMD, opcode, 0, ...encoded(offset + width * index));
  return { real: keep(V128) };
}

export function addressField({ local, offset }: Address, index: number): Address {
  code.push(GET, ...encoded(local), I32_LOAD, 0, ...encoded(offset + width * index));
  return { local: keep(I32), offset: 0 };
}

/** Runs from one address up to another. Each companion is a further address with its own stride. */
export function loop(
  [from, stride]: [Address, number],
  to: Address,
  companions: [Address, number][],
  body: (...cursors: Address[]) => void,
): void {
  const walks: [Address, number][] = [[from, stride], ...companions];
  const cursors = walks.map(([start]) => {
    pushAddress(start);
    return { local: keep(I32), offset: 0 };
  });
  code.push(BLOCK, NO_RESULT, LOOP, NO_RESULT);
  pushAddress(cursors[0]);
  pushAddress(to);
  code.push(I32_GE_U, BRANCH_IF, 1);
  body(...cursors);
  cursors.forEach((cursor, index) => {
    pushAddress(cursor);
    const step = walks[index][1];
    code.push(
      I32_CONST,
      ...encoded(Math.abs(step)),
      step < 0 ? I32_SUB : I32_ADD,
      SET,
      ...encoded(cursor.local),
    );
  });
  code.push(BRANCH, 0, END, END);
}

export const recordBytes = (fields: number): number => fields * width;

export const eachRecord = (
  from: Address,
  to: Address,
  fields: number,
  body: (record: Address) => void,
): void => loop([from, recordBytes(fields)], to, [], body);

export function eachRecordBackwards(
  from: Address,
  to: Address,
  fields: number,
  body: (record: Address) => void,
): void {
  const bytes = recordBytes(fields);
  const last = minus(to, after(minus(to, to), bytes));
  loop([from, bytes], to, [[last, -bytes]], (_, record) => body(record));
}

const listOf = (items: number[][]): number[] => encoded(items.length).concat(...items);
const sized = (bytes: number[]): number[] => encoded(bytes.length).concat(bytes);
const section = (id: number, items: number[][]): number[] => [id].concat(sized(listOf(items)));
const named = (name: string): number[] => sized([...Buffer.from(name)]);

/** A module that exports the kernels and its `memory`. The constants must be laid at address 0, one a vector. */
export function assemble(
  kernels: Record<string, Kernel>,
  numberWidth: Width,
  memoryPages: number,
): { bytes: Uint8Array<ArrayBuffer>; constants: number[] } {
  width = numberWidth;
  constants = [];
  const entries = Object.entries(kernels);
  const parameterTypes = entries.map(([, kernel]) => Array<number>(kernel.length).fill(I32));
  const bodies = entries.map(([, kernel], index) => {
    code = [];
    localTypes = [...parameterTypes[index]];
    kernel(...localTypes.map((_, local) => ({ local, offset: 0 })));
    return sized(listOf(localTypes.slice(kernel.length).map((type) => [1, type])).concat(code, END));
  });
  const signatures = parameterTypes.map((types) => [0x60, ...sized(types), 0]);
  const exports = entries.map(([name], index) => [...named(name), 0, index]);
  const bytes = [0, ...Buffer.from('asm'), 1, 0, 0, 0].concat(
    section(1, signatures),
    section(3, [...entries.keys()].map(encoded)),
    section(5, [[0, ...encoded(memoryPages)]]),
    section(7, [...exports, [...named('memory'), 2, 0]]),
    section(10, bodies),
  );
  return { bytes: Uint8Array.from(bytes), constants };
}

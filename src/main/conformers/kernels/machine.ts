import { assemble, VECTOR_BYTES, type Width } from './assembler.ts';
import { bondedKernels } from './bonded.ts';
import { boundsKernels } from './bounds.ts';
import { descentKernels } from './descent.ts';
import { jointKernels } from './joints.ts';
import { pairKernels } from './pairs.ts';
import { stiffnessKernels } from './stiffness.ts';

const kernels = {
  ...bondedKernels,
  ...pairKernels,
  ...jointKernels,
  ...stiffnessKernels,
  ...descentKernels,
  ...boundsKernels,
};

type Kernels = Record<keyof typeof kernels, (...addresses: number[]) => void>;

/** A list of records in memory. */
export interface Span {
  from: number;
  to: number;
}

// 256 MB, enough for the largest molecule allowed. Pages that are never touched cost nothing.
const MEMORY_PAGES = 4096;

/**
 * The kernels of one precision and their memory. Each vector holds the same quantity for several geometries,
 * one in each lane. Only exactly rounded operations are used, so every processor gives the same bits.
 */
export class Machine {
  readonly width: Width;
  readonly lanes: number;
  readonly kernels: Kernels;
  /** All of memory: the number in a lane is at `address / width + lane`. */
  readonly numbers: Float32Array | Float64Array;
  readonly bytes: Uint8Array;
  readonly #integers: Int32Array;
  readonly #firstFree: number;
  #free: number;

  constructor(width: Width) {
    const { bytes, constants } = assemble(kernels, width, MEMORY_PAGES);
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes));
    const { buffer } = exports.memory as WebAssembly.Memory;
    this.width = width;
    this.lanes = VECTOR_BYTES / width;
    this.kernels = exports as Kernels;
    this.numbers = width === 4 ? new Float32Array(buffer) : new Float64Array(buffer);
    this.bytes = new Uint8Array(buffer);
    this.#integers = new Int32Array(buffer);
    constants.forEach((value, index) => this.fill(index * VECTOR_BYTES, value));
    this.#free = this.#firstFree = constants.length * VECTOR_BYTES;
  }

  /** Frees all memory. Nothing made before may be used afterwards. */
  reset(): this {
    this.#free = this.#firstFree;
    return this;
  }

  /** The address of that many vectors of zeros. */
  allocate(vectors: number): number {
    const address = this.#free;
    this.#free += vectors * VECTOR_BYTES;
    this.bytes.fill(0, address, this.#free);
    return address;
  }

  /** Stores rows of equal length, whose first `addressFields` entries are addresses. */
  records(rows: readonly (readonly number[])[], addressFields: number): Span {
    const { width, numbers } = this;
    const from = this.allocate(Math.ceil((rows.length * (rows[0]?.length ?? 0)) / this.lanes));
    let to = from;
    for (const row of rows) {
      for (let index = 0; index < row.length; index++, to += width) {
        if (index < addressFields) this.#integers[to / 4] = row[index];
        else numbers[to / width] = row[index];
      }
    }
    return { from, to };
  }

  /** Sets every lane of one vector. */
  fill(address: number, value: number): void {
    const first = address / this.width;
    for (let lane = 0; lane < this.lanes; lane++) this.numbers[first + lane] = value;
  }

  writeLane(address: number, lane: number, values: Float64Array): void {
    const { numbers, lanes } = this;
    for (let index = 0, at = address / this.width + lane; index < values.length; index++, at += lanes) {
      numbers[at] = values[index];
    }
  }

  readLane(address: number, lane: number, values: Float64Array): Float64Array {
    const { numbers, lanes } = this;
    for (let index = 0, at = address / this.width + lane; index < values.length; index++, at += lanes) {
      values[index] = numbers[at];
    }
    return values;
  }
}

const machines = new Map<Width, Machine>();

/** This thread's machine of that precision, emptied. It is the caller's until the caller returns or awaits. */
export function claimMachine(precision: 'single' | 'double'): Machine {
  const width = precision === 'single' ? 4 : 8;
  if (!machines.has(width)) machines.set(width, new Machine(width));
  return machines.get(width)!.reset();
}

import type { ForceField } from './force-field/terms.ts';
import { VECTOR_BYTES } from './kernels/assembler.ts';
import { pairParameters } from './kernels/energy.ts';
import type { Machine, Span } from './kernels/machine.ts';
import { ATOM_BYTES, GRADIENT } from './kernels/maths.ts';
import type { Restraints } from './restraints.ts';

type Rows = readonly (readonly number[])[];

/** A force field in a machine's memory, with the atoms on which it acts. */
export class EnergyModel {
  readonly #machine: Machine;
  readonly #slots: readonly number[];
  readonly #firstAtom: number;
  readonly #terms: (Span & { kernel: (from: number, to: number, total: number) => void })[] = [];

  /** `slots` gives each atom's place in memory. */
  constructor(machine: Machine, forceField: ForceField, slots: readonly number[], restraints?: Restraints) {
    this.#machine = machine;
    this.#slots = slots;
    this.#firstAtom = machine.allocate((slots.length * ATOM_BYTES) / VECTOR_BYTES);
    const { kernels } = machine;
    const add = (kernel: (...addresses: number[]) => void, rows: Rows, atomCount: number) => {
      const addressed = rows.map((row) =>
        row.map((value, index) => (index < atomCount ? this.addressOf(value) : value)),
      );
      if (rows.length > 0) this.#terms.push({ kernel, ...machine.records(addressed, atomCount) });
    };
    const torsions = forceField.torsions.concat(restraints?.torsions ?? []);
    const isSixfold = (row: readonly number[]) => row[10] !== 0;
    add(kernels.stretches, forceField.stretches, 2);
    add(kernels.tethers, restraints?.tethers ?? [], 2);
    add(kernels.bends, forceField.bends, 3);
    add(kernels.cosineBends, forceField.cosineBends, 3);
    add(kernels.inversions, forceField.inversions, 4);
    add(kernels.sixfoldTorsions, torsions.filter(isSixfold), 4);
    add(
      kernels.threefoldTorsions,
      torsions.filter((row) => !isSixfold(row)).map((row) => row.slice(0, 8)),
      4,
    );
    this.#addPairs(forceField);
  }

  #addPairs({ pairs, pairPotential }: ForceField): void {
    const machine = this.#machine;
    const { kernels, width } = machine;
    const values = machine.allocate(pairs.length);
    const partners = machine.records(
      pairs.map((pair) => [this.addressOf(pair[1])]),
      1,
    ).from;
    const parameters = machine.records(
      pairs.map((pair) => pairParameters[pairPotential](pair[2], pair[3], pair[4])),
      0,
    );
    const rowRecords: number[][] = [];
    for (let first = 0, end = 0; first < pairs.length; first = end) {
      const [atom] = pairs[first];
      while (end < pairs.length && pairs[end][0] === atom) end++;
      rowRecords.push([
        this.addressOf(atom),
        partners + first * width,
        partners + end * width,
        values + first * VECTOR_BYTES,
      ]);
    }
    const potential = pairPotential === 'buffered' ? kernels.bufferedPairs : kernels.lennardJonesPairs;
    this.#terms.push({
      ...machine.records(rowRecords, 4),
      kernel(from, to, total) {
        kernels.pairDistances(from, to);
        potential(parameters.from, parameters.to, values, total);
        kernels.pairGradients(from, to);
      },
    });
  }

  addressOf(atom: number): number {
    return this.addressOfSlot(this.#slots[atom]);
  }

  addressOfSlot(slot: number): number {
    return this.#firstAtom + slot * ATOM_BYTES;
  }

  /** Stores the energy of the atoms as they lie, and adds its gradient to theirs. */
  evaluate(total: number): void {
    this.#machine.fill(total, 0);
    for (const { kernel, from, to } of this.#terms) kernel(from, to, total);
  }

  positionsIn(
    lane: number,
    positions: Float64Array = new Float64Array(3 * this.#slots.length),
  ): Float64Array {
    const { numbers, width, lanes } = this.#machine;
    for (let atom = 0; atom < this.#slots.length; atom++) {
      const at = this.addressOf(atom) / width + lane;
      for (let axis = 0; axis < 3; axis++) positions[3 * atom + axis] = numbers[at + axis * lanes];
    }
    return positions;
  }

  /** Lays the atoms out in every lane and clears their gradient. */
  place(positions: ArrayLike<number>): void {
    for (let atom = 0; atom < this.#slots.length; atom++) {
      for (let index = 0; index < ATOM_BYTES / VECTOR_BYTES; index++) {
        const value = index < GRADIENT ? positions[3 * atom + index] : 0;
        this.#machine.fill(this.addressOf(atom) + index * VECTOR_BYTES, value);
      }
    }
  }
}

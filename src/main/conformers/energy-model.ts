import { bondedSteps, type Step } from './bonded-steps.ts';
import type { ForceField } from './force-field/terms.ts';
import { VECTOR_BYTES } from './kernels/assembler.ts';
import { pairParameters } from './kernels/pairs.ts';
import type { Machine } from './kernels/machine.ts';
import { ATOM_BYTES, GRADIENT } from './kernels/maths.ts';
import type { Restraints } from './restraints.ts';

/** A force field in a machine's memory, with the atoms on which it acts. */
export class EnergyModel {
  readonly #machine: Machine;
  readonly #slots: readonly number[];
  readonly #firstAtom: number;
  readonly #steps: Step[];

  /** `slots` gives each atom's place in memory. */
  constructor(machine: Machine, forceField: ForceField, slots: readonly number[], restraints?: Restraints) {
    this.#machine = machine;
    this.#slots = slots;
    this.#firstAtom = machine.allocate((slots.length * ATOM_BYTES) / VECTOR_BYTES);
    this.#steps = bondedSteps(machine, forceField, restraints, (atom) => this.addressOf(atom));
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
    this.#steps.push({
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
    for (const { kernel, from, to } of this.#steps) kernel(from, to, total);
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

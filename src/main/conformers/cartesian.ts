import type { Positions } from '../../shared/chem/geometry.ts';
import { EnergyModel } from './energy-model.ts';
import type { ForceField } from './force-field/terms.ts';
import type { Machine } from './kernels/machine.ts';
import { VECTOR_BYTES } from './kernels/assembler.ts';
import { Minimiser, type Limits } from './minimiser.ts';

/** A force field in plain Cartesian coordinates, where only some atoms may move. */
export class CartesianModel {
  readonly #machine: Machine;
  readonly #energy: EnergyModel;
  readonly #movable: readonly number[];
  readonly #minimiser: Minimiser;
  readonly #total: number;

  constructor(machine: Machine, forceField: ForceField, atomCount: number, movable: readonly number[] = []) {
    // The movable atoms come first in memory, so that they are one run of variables.
    let nextSlot = movable.length;
    const slots = Array.from({ length: atomCount }, (_, atom) =>
      movable.includes(atom) ? movable.indexOf(atom) : nextSlot++,
    );
    const energy = new EnergyModel(machine, forceField, slots);
    const [from, to] = [energy.addressOfSlot(0), energy.addressOfSlot(movable.length)];
    this.#machine = machine;
    this.#energy = energy;
    this.#movable = movable;
    this.#total = machine.allocate(1);
    this.#minimiser = new Minimiser(machine, {
      size: 3 * movable.length,
      evaluate(point, gradient, value) {
        machine.kernels.placeAtoms(from, to, point);
        energy.evaluate(value);
        machine.kernels.gatherAtoms(from, to, gradient);
      },
    });
  }

  energyKcalMol(positions: Positions): number {
    this.#energy.place(positions);
    this.#energy.evaluate(this.#total);
    return this.#machine.numbers[this.#total / this.#machine.width];
  }

  /** In kcal/mol/Å, at the positions last given to `energyKcalMol`. */
  gradientAt(atom: number): Float64Array {
    return this.#machine.readLane(this.#energy.addressOf(atom) + 3 * VECTOR_BYTES, 0, new Float64Array(3));
  }

  /** The starts must agree in the atoms that do not move. */
  relax(starts: readonly Positions[], limits: Limits): { positions: Float64Array; energyKcalMol: number }[] {
    this.#energy.place(starts[0]);
    const points = starts.map((start) =>
      Float64Array.from(this.#movable.flatMap((atom) => [0, 1, 2].map((axis) => start[3 * atom + axis]))),
    );
    return this.#minimiser.runAll(points, limits, ({ lane, value }) => ({
      positions: this.#energy.positionsIn(lane),
      energyKcalMol: value,
    }));
  }
}

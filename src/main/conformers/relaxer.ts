import { EnergyModel } from './energy-model.ts';
import { VECTOR_BYTES } from './kernels/assembler.ts';
import { FRAME_VECTORS } from './kernels/joints.ts';
import type { Machine, Span } from './kernels/machine.ts';
import { Minimiser, type Limits, type Minimum } from './minimiser.ts';
import type { Model } from './model.ts';
import { Preconditioner } from './preconditioner.ts';
import type { Piece } from './skeleton.ts';

export interface Relaxed {
  variables: Float64Array;
  positions: Float64Array;
  energyKcalMol: number;
  converged: boolean;
}

/** For final geometries, in double precision. It is tight enough to slide off a shallow saddle point. */
export const TIGHT: Limits = { tolerance: 1e-7, iterations: 3000, step: 0.3 };

/** Minimises a molecule's energy in the variables of its skeleton. */
export class Relaxer {
  readonly minimiser: Minimiser;
  readonly #machine: Machine;
  readonly #energy: EnergyModel;
  readonly #roots: (Span & { offset: number })[] = [];
  readonly #joints: Span;
  readonly #spareVariables: number;

  /** The preconditioner is renewed often for the pieces that `changesShape` names, and seldom for the rest. */
  constructor(machine: Machine, model: Model, changesShape: (piece: Piece) => boolean = () => true) {
    const { pieces, slots } = model.skeleton;
    const energy = new EnergyModel(machine, model.forceField, slots, model.restraints);
    const preconditioner = new Preconditioner(machine, energy);
    const joints: number[][] = [];
    pieces.forEach((piece, index) => {
      const { joint, firstSlot, atoms } = piece;
      const frame = machine.allocate(FRAME_VECTORS);
      const [from, to] = [energy.addressOfSlot(firstSlot), energy.addressOfSlot(firstSlot + atoms.length)];
      const offset = 3 * firstSlot * VECTOR_BYTES;
      if (joint) {
        const carriers = [joint.reference, joint.anchor, joint.origin].map((atom) => energy.addressOf(atom));
        joints.push([...carriers, from, to, offset, frame]);
      } else {
        this.#roots.push({ from, to, offset });
        for (const diagonal of [0, 4, 8]) machine.fill(frame + diagonal * VECTOR_BYTES, 1);
      }
      preconditioner.addPiece(piece, model.springs[index], frame, changesShape(piece));
    });
    this.#machine = machine;
    this.#energy = energy;
    this.#joints = machine.records(joints, 7);
    this.#spareVariables = machine.allocate(3 * slots.length);
    this.minimiser = new Minimiser(machine, {
      size: 3 * slots.length,
      evaluate: (variables, gradient, value) => this.#evaluate(variables, gradient, value),
      preconditioner,
    });
  }

  /** Call it while the minimiser reports the minimum. The arrays of `spent` are overwritten and used again. */
  read({ lane, value, converged }: Minimum, spent?: Relaxed): Relaxed {
    const variables = this.minimiser.pointIn(lane, spent?.variables);
    return {
      variables,
      positions: this.#energy.positionsIn(lane, spent?.positions),
      energyKcalMol: value,
      converged,
    };
  }

  relax(starts: readonly Float64Array[], limits: Limits): Relaxed[] {
    return this.minimiser.runAll(starts, limits, (minimum) => this.read(minimum));
  }

  positionsOf(variables: Float64Array): Float64Array {
    this.#machine.writeLane(this.#spareVariables, 0, variables);
    this.#place(this.#spareVariables);
    return this.#energy.positionsIn(0);
  }

  #place(variables: number): void {
    const { kernels } = this.#machine;
    for (const { from, to, offset } of this.#roots) kernels.placeAtoms(from, to, variables + offset);
    kernels.placePieces(this.#joints.from, this.#joints.to, variables);
  }

  #evaluate(variables: number, gradient: number, value: number): void {
    const { kernels } = this.#machine;
    this.#place(variables);
    this.#energy.evaluate(value);
    kernels.gatherPieces(this.#joints.from, this.#joints.to, gradient);
    for (const { from, to, offset } of this.#roots) kernels.gatherAtoms(from, to, gradient + offset);
  }
}

import { POINT_BYTES } from '../kernels/bounds.ts';
import type { Machine } from '../kernels/machine.ts';
import { Minimiser, type Limits } from '../minimiser.ts';
import type { Model } from '../model.ts';
import { pick, within, type Random } from '../random.ts';
import { layOutPiece, shapeOfPiece, type Piece } from '../skeleton.ts';
import type { Configuration } from './configuration.ts';
import { boundsOf } from './piece-bounds.ts';

// The fourth dimension is first nearly free, so that atoms can pass each other, and is then squeezed out.
const PASSES: { flatness: number; limits: Limits }[] = [
  { flatness: 0.002, limits: { tolerance: 3e-3, iterations: 100, step: 1.5 } },
  { flatness: 0.3, limits: { tolerance: 1e-3, iterations: 100, step: 0.5 } },
];

const SHAKE_A = 1.6;

/**
 * Shapes for one piece by distance geometry from random coordinates in four dimensions: Spellmeyer, Wong,
 * Bower and Blaney, J. Mol. Graph. Model. 15, 18 (1997). A piece is small, so this is quick. Each call gives one
 * shape for each lane of the machine.
 */
export class Embedder {
  readonly #machine: Machine;
  readonly #model: Model;
  readonly #piece: Piece;
  readonly #atoms: number[];
  readonly #flatness: number;
  readonly #minimiser: Minimiser;
  readonly #positions: Float64Array;

  constructor(machine: Machine, model: Model, configuration: Configuration, piece: Piece) {
    const { atoms, ...bounds } = boundsOf(model, configuration, piece);
    const offsets: number[] = [];
    atoms.forEach((atom, index) => (offsets[atom] = index * POINT_BYTES));
    // The kernel works on squared distances; dividing by 4 r² keeps the weights those of plain springs.
    const distances = machine.records(
      bounds.distances.map(([a, b, lower, upper, weight]) => [
        offsets[a],
        offsets[b],
        lower ** 2,
        upper ** 2,
        weight / (4 * lower ** 2 + 1),
      ]),
      2,
    );
    const volumes = machine.records(
      bounds.volumes.map((row) => row.map((value, index) => (index < 4 ? offsets[value] : value))),
      4,
    );
    const { kernels } = machine;
    this.#machine = machine;
    this.#model = model;
    this.#piece = piece;
    this.#atoms = atoms;
    this.#flatness = machine.allocate(1);
    this.#positions = new Float64Array(3 * model.skeleton.slots.length);
    this.#minimiser = new Minimiser(machine, {
      size: 4 * atoms.length,
      evaluate: (points, gradient, value) => {
        kernels.flatten(points, atoms.length * POINT_BYTES, gradient, this.#flatness, value);
        kernels.distanceBounds(distances.from, distances.to, points, gradient, value);
        kernels.volumeBounds(volumes.from, volumes.to, points, gradient, value);
      },
    });
  }

  /** The pairs of atoms visited so far. */
  get work(): number {
    return (this.#minimiser.evaluations * this.#atoms.length ** 2) / 2;
  }

  /** The one that fits the bounds best comes first. */
  fresh(random: Random): Float64Array[] {
    const reach = Math.cbrt(this.#atoms.length) * (1 + random());
    const starts = this.#forEachLane(() =>
      new Float64Array(4 * this.#atoms.length).map(() => within(random, reach)),
    );
    return this.#refine(starts);
  }

  /** Variations on the piece's shape in a conformer, each changed only around one ring atom. */
  shaken(random: Random, variables: Float64Array): Float64Array[] {
    const { distances, ringNeighbours } = this.#model.topology;
    const ringAtoms = this.#piece.centres.filter((atom) => ringNeighbours[atom].length > 0);
    layOutPiece(this.#piece, variables, this.#positions);
    const starts = this.#forEachLane(() => {
      const bondsAway = distances[pick(random, ringAtoms.length > 0 ? ringAtoms : this.#piece.centres)];
      const radius = pick(random, [2, 2, 3, 3, 4]);
      const start = new Float64Array(4 * this.#atoms.length);
      this.#atoms.forEach((atom, index) => {
        for (let axis = 0; axis < 4; axis++) {
          const shift = bondsAway[atom] <= radius ? within(random, SHAKE_A) : 0;
          start[4 * index + axis] = (axis < 3 ? this.#positions[3 * atom + axis] : 0) + shift;
        }
      });
      return start;
    });
    return this.#refine(starts);
  }

  #forEachLane(make: () => Float64Array): Float64Array[] {
    return Array.from({ length: this.#machine.lanes }, make);
  }

  #refine(starts: Float64Array[]): Float64Array[] {
    let results = starts.map((points) => ({ points, error: 0 }));
    for (const { flatness, limits } of PASSES) {
      this.#machine.fill(this.#flatness, flatness);
      results = this.#minimiser.runAll(
        results.map(({ points }) => points),
        limits,
        ({ lane, value }) => ({ points: this.#minimiser.pointIn(lane), error: value }),
      );
    }
    return results
      .sort((a, b) => a.error - b.error)
      .map(({ points }) => {
        this.#atoms.forEach((atom, index) => {
          for (let axis = 0; axis < 3; axis++) this.#positions[3 * atom + axis] = points[4 * index + axis];
        });
        return shapeOfPiece(this.#piece, this.#positions);
      });
  }
}

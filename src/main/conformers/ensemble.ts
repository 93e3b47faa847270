import { centroid, mirrorImage, relativeTo, type Positions } from '../../shared/chem/geometry.ts';
import { isSameShape, mirrorDegeneracy, shapeOf, type Shape } from '../../shared/chem/shape-comparison.ts';
import type { Coordinates, Molecule } from '../../shared/model/molecule.ts';

export interface FoundConformer {
  coordinates: Coordinates;
  energyKcalMol: number;
  degeneracy: number;
}

/** To 10⁻⁶ Å, far finer than any minimisation, which keeps stored geometries short. */
export function rounded(positions: Positions): Coordinates {
  const coordinates: Coordinates = [];
  for (let at = 0; at < positions.length; at++) coordinates.push(Math.round(positions[at] * 1e6) / 1e6 + 0);
  return coordinates;
}

export const centred = (positions: Positions): Coordinates =>
  rounded(relativeTo(positions, centroid(positions)));

export const mirrored = (conformer: FoundConformer): FoundConformer => ({
  ...conformer,
  coordinates: rounded(mirrorImage(conformer.coordinates)),
});

const SAME_ENERGY_KCAL_MOL = 0.3;

/** Conformers in the order in which they are offered, each shape once. */
export class Ensemble {
  readonly conformers: FoundConformer[] = [];
  readonly #molecule: Molecule;
  readonly #shapes: Shape[] = [];

  constructor(molecule: Molecule) {
    this.#molecule = molecule;
  }

  offer(coordinates: Coordinates, energyKcalMol: number): void {
    const shape = shapeOf(this.#molecule, coordinates);
    const isKnown = this.conformers.some(
      (other, index) =>
        Math.abs(other.energyKcalMol - energyKcalMol) < SAME_ENERGY_KCAL_MOL &&
        isSameShape(this.#shapes[index], shape),
    );
    if (isKnown) return;
    this.#shapes.push(shape);
    this.conformers.push({
      coordinates,
      energyKcalMol,
      degeneracy: mirrorDegeneracy(this.#molecule, coordinates),
    });
  }
}

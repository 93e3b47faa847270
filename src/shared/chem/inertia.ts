import { symmetricEigensystem } from './eigen.ts';
import { alongAxes, centroid, cross, relativeTo, type Positions, type Vector } from './geometry.ts';

export interface PrincipalFrame {
  /** About the weighted centre, with x along the longest axis and z along the shortest. Never mirrored. */
  coordinates: number[];
  axes: [Vector, Vector, Vector];
  /** Σ w x², Σ w y² and Σ w z², so descending. */
  spreads: Vector;
  /** The moments of inertia about x, y and z, so ascending. */
  moments: Vector;
}

export function principalFrame(xyz: Positions, weights?: ArrayLike<number>): PrincipalFrame {
  const centred = relativeTo(xyz, centroid(xyz, weights));
  const tensor = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  for (let atom = 0; atom < centred.length / 3; atom++) {
    const weight = weights?.[atom] ?? 1;
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) tensor[3 * i + j] += weight * centred[3 * atom + i] * centred[3 * atom + j];
    }
  }
  const { values, vectors } = symmetricEigensystem(tensor);
  const [z, y, x] = values.map((value) => Math.max(0, value));
  const longest = [...vectors[2]] as Vector;
  const middle = [...vectors[1]] as Vector;
  const axes: PrincipalFrame['axes'] = [longest, middle, cross(longest, middle)];
  return { coordinates: alongAxes(centred, axes), axes, spreads: [x, y, z], moments: [y + z, x + z, x + y] };
}

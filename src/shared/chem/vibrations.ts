import type { Coordinates, Molecule } from '../model/molecule.ts';
import type { Frequencies, Vibrations } from '../model/product.ts';
import { addMultiple, symmetricEigensystem } from './eigen.ts';
import { atomMassDa } from './elements.ts';
import { centroid, cross, norm, position, relativeTo, type Vector } from './geometry.ts';
import { principalFrame } from './inertia.ts';
import { symmetryNumber } from './symmetry-number.ts';
import { ELECTRON_MASSES_PER_DA, PER_CM_PER_HARTREE } from './units.ts';

/** A Hessian in Eh/bohr² with dipole derivatives in atomic units, or an engine's own modes. */
type VibrationSource = { hessian: number[]; dipoleDerivatives?: number[] } | { vibrations: Vibrations };

/** Nₐ / (12 ε₀ c²), for a squared dipole derivative in e²/Da. */
const KM_MOL_PER_SQUARED_DERIVATIVE = 974.8801;

/** The harmonic modes of a geometry, and all else that thermochemistry needs to know of it. */
export function analyseVibrations(
  molecule: Pick<Molecule, 'atoms'>,
  coordinates: Coordinates,
  source: VibrationSource,
): Frequencies {
  const masses = molecule.atoms.map(atomMassDa);
  const frame = principalFrame(coordinates, masses);
  const given = 'vibrations' in source ? source.vibrations : undefined;
  const linear = isLinear(frame.coordinates) || given?.wavenumbersPerCm.length === coordinates.length - 5;

  let vibrations: Vibrations;
  if (masses.length === 1) vibrations = { wavenumbersPerCm: [], modes: [] };
  else if ('vibrations' in source) {
    vibrations = linear ? withEveryBend(source.vibrations, frame.axes[0]) : source.vibrations;
  } else {
    const rigid = rigidMotions(coordinates, masses, frame.axes.slice(linear ? 1 : 0));
    vibrations = normalModes(source.hessian, source.dipoleDerivatives, masses, rigid);
  }
  const [least, middle, greatest] = masses.length === 1 ? [0, 0, 0] : frame.moments;
  return {
    ...vibrations,
    massDa: masses.reduce((sum, mass) => sum + mass, 0),
    principalMomentsDaA2: [linear ? 0 : least, middle, greatest],
    symmetryNumber: symmetryNumber(frame.coordinates, masses, linear),
  };
}

/** Moves along a mode until the atom that moves most has gone `amplitudeA`; backwards when negative. */
export function displaceAlongMode(coordinates: Coordinates, mode: number[], amplitudeA: number): Coordinates {
  let largest = 0;
  for (let atom = 0; atom < mode.length / 3; atom++) largest = Math.max(largest, norm(position(mode, atom)));
  return coordinates.map((value, index) => value + (amplitudeA * mode[index]) / largest);
}

/** An optimiser leaves a linear molecule bent by a degree or two, and a long one by more in Å. */
function isLinear(alongPrincipalAxes: number[]): boolean {
  const points = Array.from({ length: alongPrincipalAxes.length / 3 }, (_, atom) =>
    position(alongPrincipalAxes, atom),
  );
  const along = points.map(([x]) => x);
  const tolerance = 0.01 + 0.015 * (Math.max(...along) - Math.min(...along));
  return points.every(([, y, z]) => Math.hypot(y, z) < tolerance);
}

function innerProduct(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index] * b[index];
  return sum;
}

function normalised(vector: number[]): number[] {
  const length = Math.sqrt(innerProduct(vector, vector));
  return vector.map((value) => value / length);
}

/** Mass-weighted translations, and rotations about principal axes, which are orthogonal already. */
function rigidMotions(coordinates: Coordinates, masses: number[], rotationAxes: Vector[]): number[][] {
  const centred = relativeTo(coordinates, centroid(coordinates, masses));
  const motion = (velocity: (atom: number) => number[]) =>
    normalised(masses.flatMap((mass, atom) => velocity(atom).map((value) => value * Math.sqrt(mass))));
  return [
    ...[0, 1, 2].map((axis) => motion(() => [0, 1, 2].map((other) => Number(other === axis)))),
    ...rotationAxes.map((axis) => motion((atom) => cross(axis, position(centred, atom)))),
  ];
}

function normalModes(
  hessian: number[],
  dipoleDerivatives: number[] | undefined,
  masses: number[],
  rigid: number[][],
): Vibrations {
  const size = 3 * masses.length;
  const rootMass = masses.flatMap((mass) => [0, 1, 2].map(() => Math.sqrt(mass)));
  const matrix = new Float64Array(size * size);
  const rows = rootMass.map((_, row) => matrix.subarray(row * size, (row + 1) * size));
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      rows[i][j] = (hessian[i * size + j] + hessian[j * size + i]) / (2 * rootMass[i] * rootMass[j]);
    }
  }
  // Each rigid motion is projected out and lifted above every vibration, so no soft mode is taken for one.
  const lift = 1 + 2 * Math.sqrt(innerProduct(matrix, matrix));
  for (const motion of rigid) {
    const response = rows.map((row) => innerProduct(row, motion));
    const own = innerProduct(response, motion) + lift;
    rows.forEach((row, i) => {
      addMultiple(row, response, -motion[i]);
      addMultiple(row, motion, own * motion[i] - response[i]);
    });
  }

  const { values, vectors } = symmetricEigensystem(matrix);
  const count = size - rigid.length;
  const displacements = vectors.slice(0, count).map((vector) => {
    // An eigenvector's sign is arbitrary; fixing it keeps a displacement repeatable.
    const sign = Math.sign(vector.find((value) => Math.abs(value) > 1e-3) ?? 1);
    return rootMass.map((root, index) => (sign * vector[index]) / root);
  });
  const dipoleRows =
    dipoleDerivatives && [0, 1, 2].map((axis) => dipoleDerivatives.filter((_, at) => at % 3 === axis));
  return {
    wavenumbersPerCm: values
      .slice(0, count)
      .map(
        (value) =>
          Math.sign(value) * Math.sqrt(Math.abs(value) / ELECTRON_MASSES_PER_DA) * PER_CM_PER_HARTREE,
      ),
    // Five decimals are ample to draw or follow a mode, and a third of the size to store.
    modes: displacements.map((mode) => normalised(mode).map((value) => Math.round(value * 1e5) / 1e5 + 0)),
    ...(dipoleRows && {
      intensitiesKmMol: displacements.map(
        (mode) =>
          KM_MOL_PER_SQUARED_DERIVATIVE *
          dipoleRows.reduce((sum, row) => sum + innerProduct(row, mode) ** 2, 0),
      ),
    }),
  };
}

/** An engine that took a linear molecule for bent lacks one bend: the quarter turn of its degenerate twin. */
function withEveryBend(vibrations: Vibrations, axis: Vector): Vibrations {
  const { wavenumbersPerCm, modes, intensitiesKmMol } = vibrations;
  if (modes.length === 0 || modes.length !== modes[0].length - 6) return vibrations;
  const turned = modes.map((mode) =>
    Array.from({ length: mode.length / 3 }, (_, atom) => cross(axis, position(mode, atom))).flat(),
  );
  const unmatched = turned.map(
    (twin) => innerProduct(twin, twin) - Math.max(...modes.map((mode) => innerProduct(twin, mode) ** 2)),
  );
  const lone = unmatched.indexOf(Math.max(...unmatched));
  const doubled = (list: number[]) => list.toSpliced(lone, 0, list[lone]);
  return {
    wavenumbersPerCm: doubled(wavenumbersPerCm),
    modes: modes.toSpliced(lone, 0, normalised(turned[lone])),
    ...(intensitiesKmMol && { intensitiesKmMol: doubled(intensitiesKmMol) }),
  };
}

import { angle, dihedral, distance, type Positions } from '../../../../shared/chem/geometry.ts';

export interface Measurement {
  kind: 'Distance' | 'Angle' | 'Dihedral';
  /** With its unit. */
  text: string;
}

const STRAIGHT_DEGREES = 179;

/** Of two, three or four atoms. */
export function measure(xyz: Positions, atoms: readonly number[]): Measurement | undefined {
  const [a, b, c, d] = atoms;
  if (atoms.length === 2) return { kind: 'Distance', text: `${distance(xyz, a, b).toFixed(3)} Å` };
  if (atoms.length === 3) return { kind: 'Angle', text: `${angle(xyz, a, b, c).toFixed(1)}°` };
  if (atoms.length !== 4) return undefined;
  const inLine = [angle(xyz, a, b, c), angle(xyz, b, c, d)].some(
    (degrees) => degrees > STRAIGHT_DEGREES || degrees < 180 - STRAIGHT_DEGREES,
  );
  if (inLine) return { kind: 'Dihedral', text: 'undefined' };
  const degrees = dihedral(xyz, a, b, c, d).toFixed(1);
  return { kind: 'Dihedral', text: `${degrees.replace(/^-(0|180)\.0$/, '$1.0').replace('-', '−')}°` };
}

/** The picked atoms after a click: a picked atom is let go, and one past the limit starts afresh. */
export function togglePick(picked: readonly number[], atom: number, limit = 4): number[] {
  if (picked.includes(atom)) return picked.filter((other) => other !== atom);
  return picked.length < limit ? [...picked, atom] : [atom];
}

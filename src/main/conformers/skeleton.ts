import {
  across,
  cross,
  dihedral,
  dot,
  position,
  unit,
  vectorBetween,
  type Positions,
} from '../../shared/chem/geometry.ts';
import { RADIANS_PER_DEGREE, type ForceField } from './force-field/terms.ts';
import { neighboursBut, pairsOf, type Topology } from './topology.ts';

/** The bond from `anchor`, in the parent piece, to `origin`, about which a piece turns. */
export interface Joint {
  /** Another neighbour of the anchor, from which the turn is measured. */
  reference: number;
  anchor: number;
  origin: number;
}

/** What lies between bonds that can turn: a ring system, or one atom of a chain, with the atoms bonded to it. */
export interface Piece {
  /** Absent for the first piece of a fragment. */
  joint?: Joint;
  /** The atoms whose bond angles lie in this piece. */
  centres: number[];
  /** The atoms that it places. */
  atoms: number[];
  /** Where its variables start, counted in atoms. */
  firstSlot: number;
}

/**
 * A molecule as a tree of pieces, which gives it 3N variables that are nearly internal coordinates. Each atom
 * has x, y and z in the frame of its piece, whose z axis runs along the joint. The piece's first atom has y = 0
 * by definition, so that variable holds the joint's torsion instead. Turning a bond thus stretches nothing, and
 * a piece's shape can be swapped without touching the rest.
 */
export interface Skeleton {
  /** Parents come before their children. */
  pieces: Piece[];
  /** For each atom. */
  slots: number[];
  /** For each fragment, its first piece and all its atoms. */
  fragments: { root: Piece; atoms: number[] }[];
}

export const torsionVariable = (piece: Piece): number => 3 * piece.firstSlot + 1;

const STRAIGHT = 170 * RADIANS_PER_DEGREE;

/** Whether a torsion through this atom may be undefined, as in an alkyne or across a square-planar metal. */
export const mayBeStraight = ({ neighbours }: Topology, forceField: ForceField, atom: number): boolean =>
  pairsOf(neighbours[atom]).some(([a, c]) => (forceField.restAngle(a, atom, c) ?? Math.PI) > STRAIGHT);

export function skeletonOf(topology: Topology, forceField: ForceField): Skeleton {
  const { neighbours, ringNeighbours, distances } = topology;
  const canTurn = neighbours.map(
    (around, atom) => around.length > 1 && !mayBeStraight(topology, forceField, atom),
  );
  const isJoint = (a: number, b: number) => canTurn[a] && canTurn[b] && !ringNeighbours[a].includes(b);
  const skeleton: Skeleton = { pieces: [], slots: neighbours.map(() => -1), fragments: [] };
  const { pieces, slots } = skeleton;
  let slotCount = 0;

  function addPiece(start: number, joint?: Joint): Piece {
    const piece: Piece = { joint, centres: [start], atoms: [], firstSlot: slotCount };
    const place = (atom: number) => {
      slots[atom] = slotCount++;
      piece.atoms.push(atom);
    };
    const children: Joint[] = [];
    if (!joint) place(start);
    for (const centre of piece.centres) {
      for (const next of neighbours[centre]) {
        if (slots[next] >= 0) continue;
        place(next);
        if (isJoint(centre, next))
          children.push({
            reference: neighboursBut(topology, centre, next)[0],
            anchor: centre,
            origin: next,
          });
        else if (neighbours[next].length > 1) piece.centres.push(next);
      }
    }
    pieces.push(piece);
    for (const child of children) addPiece(child.origin, child);
    return piece;
  }

  // Starting from the middle keeps the chain of frames, and so its rounding error, short.
  const reach = distances.map((row, atom) => (neighbours[atom].length > 1 ? Math.max(...row) : Infinity));
  for (const start of [...neighbours.keys()].sort((a, b) => reach[a] - reach[b] || a - b)) {
    if (slots[start] >= 0) continue;
    const firstPiece = pieces.length;
    const root = addPiece(start);
    skeleton.fragments.push({ root, atoms: pieces.slice(firstPiece).flatMap(({ atoms }) => atoms) });
  }
  return skeleton;
}

/** A piece's variables, with a torsion of 0. `positions` needs only the piece's atoms and those of its joint's bond. */
export function shapeOfPiece({ joint, atoms }: Piece, positions: Positions): Float64Array {
  const shape = new Float64Array(3 * atoms.length);
  if (!joint) {
    atoms.forEach((atom, index) => shape.set(position(positions, atom), 3 * index));
    return shape;
  }
  const z = unit(vectorBetween(positions, joint.anchor, joint.origin));
  const x = unit(across(vectorBetween(positions, joint.origin, atoms[0]), z));
  const axes = [x, cross(z, x), z];
  atoms.forEach((atom, index) => {
    const arm = vectorBetween(positions, joint.origin, atom);
    axes.forEach((axis, place) => (shape[3 * index + place] = dot(arm, axis)));
  });
  shape[1] = 0;
  return shape;
}

/** Gives a piece another shape, and leaves its torsion. */
export function setShape(variables: Float64Array, piece: Piece, shape: Float64Array): void {
  const torsion = variables[torsionVariable(piece)];
  variables.set(shape, 3 * piece.firstSlot);
  if (piece.joint) variables[torsionVariable(piece)] = torsion;
}

/** The atoms of a piece and of its joint's bond in the piece's own frame, at their places in `positions`. */
export function layOutPiece(
  { joint, atoms, firstSlot }: Piece,
  variables: Float64Array,
  positions: Float64Array,
): void {
  for (let index = 0; index < atoms.length; index++) {
    for (let axis = 0; axis < 3; axis++)
      positions[3 * atoms[index] + axis] = variables[3 * (firstSlot + index) + axis];
  }
  if (!joint) return;
  positions[3 * atoms[0] + 1] = 0;
  for (let axis = 0; axis < 3; axis++)
    positions[3 * joint.origin + axis] = positions[3 * joint.anchor + axis] = 0;
  positions[3 * joint.anchor + 2] = -1.5;
}

export function variablesOf({ pieces }: Skeleton, positions: Positions): Float64Array {
  const variables = new Float64Array(positions.length);
  for (const piece of pieces) {
    variables.set(shapeOfPiece(piece, positions), 3 * piece.firstSlot);
    if (!piece.joint) continue;
    const { reference, anchor, origin } = piece.joint;
    variables[torsionVariable(piece)] =
      RADIANS_PER_DEGREE * dihedral(positions, reference, anchor, origin, piece.atoms[0]);
  }
  return variables;
}

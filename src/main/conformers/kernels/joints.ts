// From a skeleton's variables to positions, and from the atoms' gradient back (see ../skeleton.ts).
// A piece's record is [reference, anchor, origin, first atom, end of atoms, offset of its variables, frame].
import {
  addressField,
  after,
  div,
  eachRecord,
  eachRecordBackwards,
  load,
  loop,
  mul,
  plus,
  store,
  sub,
  VECTOR_BYTES,
  type Address,
} from './assembler.ts';
import { armBetween } from './internal-coordinates.ts';
import {
  accumulate,
  addTo,
  ATOM_BYTES,
  atomsOf,
  combination,
  cosineAndSine,
  cross,
  difference,
  dot,
  GRADIENT,
  lengthOf,
  loadVector,
  scaled,
  storeVector,
  sum,
  takeFrom,
  zeroVector,
  type Vector,
} from './maths.ts';

const FIELDS = 7;
export const SLOT_BYTES = 3 * VECTOR_BYTES;

/** Three axes, then how the frame answers to its reference atom (3), its height and 1 / the bond's length. */
export const FRAME_VECTORS = 14;

export const loadAxes = (frame: Address): Vector[] => [0, 3, 6].map((index) => loadVector(frame, index));

function setAtom(atom: Address, position: Vector): void {
  storeVector(atom, position);
  storeVector(atom, [0, 0, 0], GRADIENT);
}

/** For atoms whose variables are their positions. Like `placePieces`, it clears their gradient. */
function placeAtoms(from: Address, to: Address, variables: Address): void {
  loop([from, ATOM_BYTES], to, [[variables, SLOT_BYTES]], (atom, slot) => setAtom(atom, loadVector(slot)));
}

function gatherAtoms(from: Address, to: Address, gradient: Address): void {
  loop([from, ATOM_BYTES], to, [[gradient, SLOT_BYTES]], (atom, slot) =>
    storeVector(slot, loadVector(atom, GRADIENT)),
  );
}

function placePieces(from: Address, to: Address, variables: Address): void {
  eachRecord(from, to, FIELDS, (record) => {
    const [reference, anchor, origin, firstAtom, endAtom, offset, frame] = atomsOf(record, FIELDS);
    const firstSlot = plus(variables, offset);
    const { direction: z, inverseLength } = armBetween(anchor, origin);
    const pointer = difference(loadVector(reference), loadVector(anchor));
    const height = dot(pointer, z);
    const across = difference(pointer, scaled(z, height));
    const inverseRadius = div(1, lengthOf(across));
    const zero = scaled(across, inverseRadius);
    const quarter = cross(z, zero);
    const x = combination([zero, quarter], cosineAndSine(load(firstSlot, 1)));
    storeVector(frame, [
      ...x,
      ...cross(z, x),
      ...z,
      ...scaled(quarter, inverseRadius),
      height,
      inverseLength,
    ]);

    const place = (atom: Address, local: Vector) => setAtom(atom, sum(loadVector(origin), local));
    place(firstAtom, combination([x, z], [load(firstSlot, 0), load(firstSlot, 2)]));
    loop(
      [after(firstAtom, ATOM_BYTES), ATOM_BYTES],
      endAtom,
      [[after(firstSlot, SLOT_BYTES), SLOT_BYTES]],
      (atom, slot) => place(atom, combination(loadAxes(frame), loadVector(slot))),
    );
  });
}

/** Leaves first: each piece hands the force and torque on it to the three atoms that carry its frame. */
function gatherPieces(from: Address, to: Address, gradient: Address): void {
  eachRecordBackwards(from, to, FIELDS, (record) => {
    const [reference, anchor, origin, firstAtom, endAtom, offset] = atomsOf(record, FIELDS - 1);
    const frame = addressField(record, FIELDS - 1);
    const firstSlot = plus(gradient, offset);
    const [force, torque] = [zeroVector(), zeroVector()];
    loop([firstAtom, ATOM_BYTES], endAtom, [[firstSlot, SLOT_BYTES]], (atom, slot) => {
      const own = loadVector(atom, GRADIENT);
      const local = loadAxes(frame).map((axis) => dot(axis, own));
      storeVector(slot, local);
      accumulate(force, own);
      accumulate(torque, cross(difference(loadVector(atom), loadVector(origin)), own));
    });
    const z = loadVector(frame, 6);
    const twist = dot(torque, z);
    store(firstSlot, twist, 1);
    const atReference = scaled(loadVector(frame, 9), twist);
    const tilt = cross(torque, z).map((value, axis) =>
      mul(sub(value, mul(load(frame, 12), atReference[axis])), load(frame, 13)),
    );
    addTo(reference, atReference, GRADIENT);
    addTo(origin, sum(force, tilt), GRADIENT);
    takeFrom(anchor, sum(atReference, tilt), GRADIENT);
  });
}

export const jointKernels = { placeAtoms, gatherAtoms, placePieces, gatherPieces };

// Non-bonded pairs take three short passes, since one long chain of dependent steps leaves the processor waiting.
// A row is [atom, first partner, end of partners, first value]; each pair has one vector among the values.
import {
  add,
  addressField,
  assign,
  div,
  eachRecord,
  field,
  load,
  loop,
  max,
  mul,
  recordBytes,
  store,
  sub,
  variable,
  VECTOR_BYTES,
  type Address,
  type Real,
} from './assembler.ts';
import {
  accumulate,
  addTo,
  atomsOf,
  difference,
  GRADIENT,
  lengthOf,
  loadVector,
  scaled,
  square,
  takeFrom,
  zeroVector,
  type Vector,
} from './maths.ts';

function eachPair(row: Address, body: (partner: Address, vector: Vector, value: Address) => void): void {
  const [atom, firstPartner, endOfPartners, firstValue] = atomsOf(row, 4);
  const position = loadVector(atom);
  loop([firstPartner, recordBytes(1)], endOfPartners, [[firstValue, VECTOR_BYTES]], (record, value) => {
    const partner = addressField(record, 0);
    body(partner, difference(position, loadVector(partner)), value);
  });
}

function pairDistances(from: Address, to: Address): void {
  eachRecord(from, to, 4, (row) => eachPair(row, (_, vector, value) => store(value, lengthOf(vector))));
}

/**
 * Records have five parameters. Each distance among the values gives way to the
 * energy's slope divided by it.
 */
function pairsWith(
  potential: (distance: Real, parameter: (index: number) => Real) => [energy: Real, slope: Real],
) {
  return (from: Address, to: Address, values: Address, total: Address) => {
    const energy = variable(0);
    loop([from, recordBytes(5)], to, [[values, VECTOR_BYTES]], (record, value) => {
      const [term, slope] = potential(load(value), (index) => field(record, index));
      assign(energy, add(energy, term));
      store(value, slope);
    });
    addTo(total, [energy]);
  };
}

function pairGradients(from: Address, to: Address): void {
  eachRecord(from, to, 4, (row) => {
    const gradient = zeroVector();
    eachPair(row, (partner, vector, value) => {
      const push = scaled(vector, load(value));
      accumulate(gradient, push);
      takeFrom(partner, push, GRADIENT);
    });
    addTo(addressField(row, 0), gradient, GRADIENT);
  });
}

const bufferedPairs = pairsWith((distance, parameter) => {
  const distance6 = square(mul(square(distance), distance));
  const core = div(1, add(distance, parameter(0)));
  const core7 = mul(square(mul(square(core), core)), core);
  const well = div(1, add(mul(distance6, distance), parameter(1)));
  const repulsion = mul(mul(parameter(2), well), core7);
  const contact = sub(repulsion, mul(parameter(3), core7));
  const contactSlope = mul(-7, add(mul(contact, core), mul(repulsion, mul(well, distance6))));
  const shielded = div(1, add(distance, 0.05));
  const coulomb = mul(parameter(4), shielded);
  return [add(contact, coulomb), div(sub(contactSlope, mul(coulomb, shielded)), distance)];
});

const lennardJonesPairs = pairsWith((distance, parameter) => {
  // The floor keeps two atoms on one spot from overflowing single precision.
  const inverse2 = div(1, max(square(distance), 0.25));
  const ratio2 = mul(inverse2, parameter(0));
  const ratio6 = mul(square(ratio2), ratio2);
  const attraction = mul(parameter(1), ratio6);
  return [mul(attraction, sub(ratio6, 2)), mul(mul(mul(12, attraction), sub(1, ratio6)), inverse2)];
});

/** The record of a pair for each potential, with all that does not depend on the distance worked out. */
export const pairParameters = {
  buffered(contactA: number, depth: number, coulomb: number): number[] {
    const contact7 = (contactA * contactA * contactA) ** 2 * contactA;
    const scale = depth * 1.07 ** 7 * contact7;
    return [0.07 * contactA, 0.12 * contact7, 1.12 * contact7 * scale, 2 * scale, coulomb];
  },
  lennardJones: (contactA: number, depth: number): number[] => [contactA ** 2, depth, 0, 0, 0],
};

export const pairKernels = { pairDistances, bufferedPairs, lennardJonesPairs, pairGradients };

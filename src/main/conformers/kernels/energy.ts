// Each kernel walks a list of records, whose fields force-field/terms.ts names. It adds the terms' energy
// to the vector at `total` and their gradient to the atoms.
import {
  add,
  addressField,
  assign,
  div,
  eachRecord,
  field,
  load,
  loop,
  recordBytes,
  store,
  VECTOR_BYTES,
  max,
  min,
  mul,
  negate,
  sub,
  variable,
  type Address,
  type Real,
} from './assembler.ts';
import { armBetween, bendGradient, dihedralOf, sineFrom } from './internal-coordinates.ts';
import {
  accumulate,
  addTo,
  arccosine,
  atomsOf,
  combination,
  cross,
  difference,
  dot,
  GRADIENT,
  lengthOf,
  loadVector,
  polynomialWithSlope,
  scaled,
  square,
  sum,
  takeFrom,
  zeroVector,
  type Vector,
} from './maths.ts';

type Parameters = (index: number) => Real;

function sumOver(
  atomCount: number,
  parameterCount: number,
  term: (atoms: Address[], parameter: Parameters) => Real,
) {
  return (from: Address, to: Address, total: Address) => {
    const energy = variable(0);
    eachRecord(from, to, atomCount + parameterCount, (record) => {
      const value = term(atomsOf(record, atomCount), (index) => field(record, atomCount + index));
      assign(energy, add(energy, value));
    });
    addTo(total, [energy]);
  };
}

/** Each end gets its gradient and the centre the opposite of their sum. */
function spread(centre: Address, ends: Address[], gradients: Vector[]): void {
  ends.forEach((end, index) => addTo(end, gradients[index], GRADIENT));
  takeFrom(centre, gradients.reduce(sum), GRADIENT);
}

const firstParameters = (parameter: Parameters, length: number) =>
  Array.from({ length }, (_, index) => parameter(index));

const stretches = sumOver(2, 4, ([a, b], parameter) => {
  const { length, direction } = armBetween(a, b);
  const stretch = sub(length, parameter(1));
  const [shape, shapeSlope] = polynomialWithSlope(stretch, [1, parameter(2), parameter(3)]);
  const pull = mul(parameter(0), stretch);
  spread(a, [b], [scaled(direction, mul(pull, add(mul(2, shape), mul(stretch, shapeSlope))))]);
  return mul(mul(pull, stretch), shape);
});

/** k times the square of the distance beyond a limit. */
const tethers = sumOver(2, 2, ([a, b], parameter) => {
  const { length, direction } = armBetween(a, b);
  const excess = max(sub(length, parameter(1)), 0);
  const pull = mul(parameter(0), excess);
  spread(a, [b], [scaled(direction, mul(2, pull))]);
  return mul(pull, excess);
});

const bends = sumOver(3, 6, ([a, apex, c], parameter) => {
  const [first, second] = [armBetween(apex, a), armBetween(apex, c)];
  const cosine = dot(first.direction, second.direction);
  const bend = sub(arccosine(cosine), parameter(1));
  const [couplingA, couplingC] = [parameter(2), parameter(4)];
  const coupled = dot(
    [couplingA, couplingC],
    [sub(first.length, parameter(3)), sub(second.length, parameter(5))],
  );
  const pull = mul(parameter(0), bend);
  const byCosine = div(sub(mul(pull, sub(mul(1.2, bend), 2)), coupled), sineFrom(cosine));
  spread(
    apex,
    [a, c],
    [
      bendGradient(first, second, cosine, byCosine, mul(couplingA, bend)),
      bendGradient(second, first, cosine, byCosine, mul(couplingC, bend)),
    ],
  );
  return mul(bend, add(mul(pull, sub(1, mul(0.4, bend))), coupled));
});

const cosineBends = sumOver(3, 5, ([a, apex, c], parameter) => {
  const [first, second] = [armBetween(apex, a), armBetween(apex, c)];
  const cosine = dot(first.direction, second.direction);
  const [energy, slope] = polynomialWithSlope(cosine, firstParameters(parameter, 5));
  spread(
    apex,
    [a, c],
    [bendGradient(first, second, cosine, slope), bendGradient(second, first, cosine, slope)],
  );
  return energy;
});

// The sine of each Wilson angle is the volume of the three unit arms over the sine of the opposite angle.
const inversions = sumOver(4, 4, ([centre, ...ends], parameter) => {
  const arms = ends.map((end) => armBetween(centre, end));
  const units = arms.map(({ direction }) => direction);
  const others = (index: number) => [units[(index + 1) % 3], units[(index + 2) % 3]] as const;
  const volume = dot(units[0], cross(...others(0)));
  const angles = units.map((_, index) => {
    const opposite = dot(...others(index));
    const inverseSine = div(1, sineFrom(opposite));
    const sine = max(min(mul(volume, inverseSine), 1), -1);
    const cosine = sineFrom(sine);
    const angle = sub(Math.PI / 2, arccosine(sine));
    const [series, seriesSlope] = polynomialWithSlope(cosine, [parameter(1), parameter(2), parameter(3)]);
    const pull = mul(parameter(0), angle);
    const byVolume = mul(div(sub(mul(2, pull), mul(seriesSlope, sine)), cosine), inverseSine);
    const byOpposite = mul(mul(byVolume, mul(sine, inverseSine)), opposite);
    return { energy: add(mul(pull, angle), series), byVolume, byOpposite };
  });
  const byVolume = angles.map((angle) => angle.byVolume).reduce((total, term) => add(total, term));
  const gradients = arms.map(({ direction, inverseLength }, index) => {
    const [next, last] = others(index);
    const slopes = [byVolume, angles[(index + 2) % 3].byOpposite, angles[(index + 1) % 3].byOpposite];
    const byUnit = combination([cross(next, last), next, last], slopes);
    return scaled(difference(byUnit, scaled(direction, dot(byUnit, direction))), inverseLength);
  });
  spread(centre, ends, gradients);
  return angles.map((angle) => angle.energy).reduce((total, term) => add(total, term));
});

const torsionsWith = (coefficients: number) =>
  sumOver(4, coefficients, (atoms, parameter) => {
    const { cosine, sine, gradients } = dihedralOf(atoms);
    const [energy, slope] = polynomialWithSlope(cosine, firstParameters(parameter, coefficients));
    gradients(negate(mul(slope, sine))).forEach((gradient, index) => addTo(atoms[index], gradient, GRADIENT));
    return energy;
  });

// Pairs take three short passes, since one long chain of dependent steps would leave the processor waiting.
// A row is [atom, first partner, end of partners, first value]; each pair has one vector among the values.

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
function pairsWith(potential: (distance: Real, parameter: Parameters) => [energy: Real, slope: Real]) {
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

export const energyKernels = {
  stretches,
  tethers,
  bends,
  cosineBends,
  inversions,
  threefoldTorsions: torsionsWith(4),
  sixfoldTorsions: torsionsWith(7),
  pairDistances,
  bufferedPairs,
  lennardJonesPairs,
  pairGradients,
};

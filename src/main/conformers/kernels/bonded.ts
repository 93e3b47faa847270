// The bonded terms, whose parameters force-field/terms.ts names. They share most of their geometry, so it is
// measured once, as arms between two atoms and angles between two arms. Each term adds its energy to the vector
// at `total` and its slopes to the arms and angles that it reads. Those are then spread to the atoms.
import {
  add,
  assign,
  div,
  eachRecord,
  field,
  load,
  max,
  min,
  mul,
  sub,
  variable,
  type Address,
  type Real,
} from './assembler.ts';
import { armBetween, sineFrom } from './internal-coordinates.ts';
import {
  addTo,
  arccosine,
  atomsOf,
  cross,
  dot,
  GRADIENT,
  loadVector,
  polynomialWithSlope,
  scaled,
  square,
  storeVector,
  sum,
  takeFrom,
  type Vector,
} from './maths.ts';

// The vectors of an arm and of an angle. An arm starts with its direction; `by` marks a slope of the energy.
export const ARM = { length: 3, inverseLength: 4, byDirection: 5, byLength: 8, vectors: 9 };
export const ANGLE = { cosine: 0, inverseSine: 1, byCosine: 2, vectors: 3 };

/** Records are [first atom, second atom, arm]. */
function measureArms(from: Address, to: Address): void {
  eachRecord(from, to, 3, (record) => {
    const [a, b, arm] = atomsOf(record, 3);
    const { direction, length, inverseLength } = armBetween(a, b);
    storeVector(arm, [...direction, length, inverseLength, 0, 0, 0, 0]);
  });
}

function spreadArms(from: Address, to: Address): void {
  eachRecord(from, to, 3, (record) => {
    const [a, b, arm] = atomsOf(record, 3);
    const direction = loadVector(arm);
    const turn = scaled(loadVector(arm, ARM.byDirection), load(arm, ARM.inverseLength));
    const gradient = sum(turn, scaled(direction, sub(load(arm, ARM.byLength), dot(turn, direction))));
    addTo(b, gradient, GRADIENT);
    takeFrom(a, gradient, GRADIENT);
  });
}

/** Records are [first arm, second arm, angle]. */
function measureAngles(from: Address, to: Address): void {
  eachRecord(from, to, 3, (record) => {
    const [first, second, angle] = atomsOf(record, 3);
    const cosine = dot(loadVector(first), loadVector(second));
    storeVector(angle, [cosine, div(1, sineFrom(cosine)), 0]);
  });
}

function spreadAngles(from: Address, to: Address): void {
  eachRecord(from, to, 3, (record) => {
    const [first, second, angle] = atomsOf(record, 3);
    const slope = load(angle, ANGLE.byCosine);
    addTo(first, scaled(loadVector(second), slope), ARM.byDirection);
    addTo(second, scaled(loadVector(first), slope), ARM.byDirection);
  });
}

type Parameters = (index: number) => Real;

function sumOver(
  addressCount: number,
  parameterCount: number,
  term: (addresses: Address[], parameter: Parameters) => Real,
) {
  return (from: Address, to: Address, total: Address) => {
    const energy = variable(0);
    eachRecord(from, to, addressCount + parameterCount, (record) => {
      const value = term(atomsOf(record, addressCount), (index) => field(record, addressCount + index));
      assign(energy, add(energy, value));
    });
    addTo(total, [energy]);
  };
}

const firstParameters = (parameter: Parameters, length: number) =>
  Array.from({ length }, (_, index) => parameter(index));

const stretches = sumOver(1, 4, ([arm], parameter) => {
  const stretch = sub(load(arm, ARM.length), parameter(1));
  const [shape, shapeSlope] = polynomialWithSlope(stretch, [1, parameter(2), parameter(3)]);
  const pull = mul(parameter(0), stretch);
  addTo(arm, [mul(pull, add(add(shape, shape), mul(stretch, shapeSlope)))], ARM.byLength);
  return mul(mul(pull, stretch), shape);
});

/** k times the square of the distance beyond a limit. */
const tethers = sumOver(1, 2, ([arm], parameter) => {
  const excess = max(sub(load(arm, ARM.length), parameter(1)), 0);
  const pull = mul(parameter(0), excess);
  addTo(arm, [add(pull, pull)], ARM.byLength);
  return mul(pull, excess);
});

/** The last parameter is the cubic coefficient. */
const bends = sumOver(3, 7, ([angle, first, second], parameter) => {
  const bend = sub(arccosine(load(angle, ANGLE.cosine)), parameter(1));
  const [couplingA, couplingC] = [parameter(2), parameter(4)];
  const coupled = dot(
    [couplingA, couplingC],
    [sub(load(first, ARM.length), parameter(3)), sub(load(second, ARM.length), parameter(5))],
  );
  const linear = mul(parameter(0), bend);
  const quadratic = mul(linear, mul(parameter(6), bend));
  const perRadian = add(add(linear, quadratic), coupled);
  const slope = add(add(perRadian, linear), add(quadratic, quadratic));
  takeFrom(angle, [mul(slope, load(angle, ANGLE.inverseSine))], ANGLE.byCosine);
  addTo(first, [mul(couplingA, bend)], ARM.byLength);
  addTo(second, [mul(couplingC, bend)], ARM.byLength);
  return mul(bend, perRadian);
});

const cosineBends = sumOver(1, 5, ([angle], parameter) => {
  const [energy, slope] = polynomialWithSlope(load(angle, ANGLE.cosine), firstParameters(parameter, 5));
  addTo(angle, [slope], ANGLE.byCosine);
  return energy;
});

/**
 * Three arms, then the angle opposite each. The sine of an arm's Wilson angle is the volume of the three
 * directions over the sine of its opposite angle.
 */
const inversions = sumOver(6, 4, (addresses, parameter) => {
  const [arms, angles] = [addresses.slice(0, 3), addresses.slice(3)];
  const normalTo = (index: number) =>
    cross(loadVector(arms[(index + 1) % 3]), loadVector(arms[(index + 2) % 3]));
  const volume = dot(loadVector(arms[0]), normalTo(0));
  const shares = angles.map((opposite): Vector => {
    const inverseSine = load(opposite, ANGLE.inverseSine);
    const sine = max(min(mul(volume, inverseSine), 1), -1);
    const cosine = sineFrom(sine);
    const angle = sub(Math.PI / 2, arccosine(sine));
    const [series, seriesSlope] = polynomialWithSlope(cosine, [parameter(1), parameter(2), parameter(3)]);
    const pull = mul(parameter(0), angle);
    const byVolume = mul(div(sub(add(pull, pull), mul(seriesSlope, sine)), cosine), inverseSine);
    addTo(
      opposite,
      [mul(mul(byVolume, mul(sine, inverseSine)), load(opposite, ANGLE.cosine))],
      ANGLE.byCosine,
    );
    return [add(mul(pull, angle), series), byVolume];
  });
  const [energy, byVolume] = shares.reduce(sum);
  arms.forEach((arm, index) => addTo(arm, scaled(normalTo(index), byVolume), ARM.byDirection));
  return energy;
});

/** The dihedral's cosine follows from the outer arms and their angles with the axis, by the spherical law of cosines. */
const torsionsWith = (coefficients: number) =>
  sumOver(4, coefficients, ([first, last, ...angles], parameter) => {
    const cosines = angles.map((angle) => load(angle, ANGLE.cosine));
    const inverseSines = angles.map((angle) => load(angle, ANGLE.inverseSine));
    const scale = mul(inverseSines[0], inverseSines[1]);
    const cosine = mul(sub(dot(loadVector(first), loadVector(last)), mul(cosines[0], cosines[1])), scale);
    const [energy, slope] = polynomialWithSlope(cosine, firstParameters(parameter, coefficients));
    const [pull, widening] = [mul(slope, scale), mul(slope, cosine)];
    angles.forEach((angle, end) => {
      const own = mul(widening, mul(cosines[end], square(inverseSines[end])));
      addTo(angle, [sub(own, mul(pull, cosines[1 - end]))], ANGLE.byCosine);
    });
    addTo(first, scaled(loadVector(last), pull), ARM.byDirection);
    addTo(last, scaled(loadVector(first), pull), ARM.byDirection);
    return energy;
  });

export const bondedKernels = {
  measureArms,
  measureAngles,
  stretches,
  tethers,
  bends,
  cosineBends,
  inversions,
  threefoldTorsions: torsionsWith(4),
  sixfoldTorsions: torsionsWith(7),
  spreadAngles,
  spreadArms,
};

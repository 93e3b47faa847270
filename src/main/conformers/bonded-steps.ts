import type { Terms } from './force-field/terms.ts';
import { ANGLE, ARM } from './kernels/bonded.ts';
import type { Machine, Span } from './kernels/machine.ts';
import type { Restraints } from './restraints.ts';

/** A kernel with its records. It adds any energy to the vector at `total`. */
export interface Step extends Span {
  kernel(from: number, to: number, total: number): void;
}

const BEND_CUBIC = -0.4;

/** Lays the bonded terms out for kernels/bonded.ts, and gives the steps that evaluate them. */
export function bondedSteps(
  machine: Machine,
  terms: Terms,
  restraints: Restraints | undefined,
  addressOf: (atom: number) => number,
): Step[] {
  const arms = new Measures(machine, ARM.vectors);
  const angles = new Measures(machine, ANGLE.vectors);
  const arm = (a: number, b: number) => arms.between(addressOf(Math.min(a, b)), addressOf(Math.max(a, b)));
  const angle = (a: number, apex: number, c: number) =>
    angles.between(arm(apex, Math.min(a, c)), arm(apex, Math.max(a, c)));
  // An arm points to its higher atom, so a term may find it reversed. The term's parameters make up for that.
  const signOf = (from: number, to: number) => (from < to ? 1 : -1);
  const withSign = (sign: number, coefficients: number[]) =>
    coefficients.map((value, power) => (power % 2 ? sign * value : value));

  const stretches = terms.stretches.map(([a, b, ...parameters]) => [arm(a, b), ...parameters]);
  const tethers = (restraints?.tethers ?? []).map(([a, b, ...parameters]) => [arm(a, b), ...parameters]);
  const bends = terms.bends.map(([a, apex, c, k, rest, couplingA, restA, couplingC, restC]) => {
    const sign = signOf(apex, a) * signOf(apex, c);
    // prettier-ignore
    return [
      angle(a, apex, c), arm(apex, a), arm(apex, c),
      k, sign > 0 ? rest : Math.PI - rest, sign * couplingA, restA, sign * couplingC, restC, sign * BEND_CUBIC,
    ];
  });
  const cosineBends = terms.cosineBends.map(([a, apex, c, ...coefficients]) => [
    angle(a, apex, c),
    ...withSign(signOf(apex, a) * signOf(apex, c), coefficients),
  ]);
  const inversions = terms.inversions.map(([centre, a, b, c, ...parameters]) => [
    ...[a, b, c].map((end) => arm(centre, end)),
    angle(b, centre, c),
    angle(c, centre, a),
    angle(a, centre, b),
    ...parameters,
  ]);
  const [threefold, sixfold]: number[][][] = [[], []];
  for (const [a, b, c, d, ...coefficients] of terms.torsions.concat(restraints?.torsions ?? [])) {
    const isSixfold = coefficients[6] !== 0;
    const series = withSign(signOf(b, a) * signOf(c, d), isSixfold ? coefficients : coefficients.slice(0, 4));
    (isSixfold ? sixfold : threefold).push([arm(b, a), arm(c, d), angle(a, b, c), angle(b, c, d), ...series]);
  }

  const { kernels } = machine;
  const [armSpan, angleSpan] = [arms, angles].map(({ records }) => machine.records(records, 3));
  return [
    { kernel: kernels.measureArms, ...armSpan },
    { kernel: kernels.measureAngles, ...angleSpan },
    { kernel: kernels.stretches, ...machine.records(stretches, 1) },
    { kernel: kernels.tethers, ...machine.records(tethers, 1) },
    { kernel: kernels.bends, ...machine.records(bends, 3) },
    { kernel: kernels.cosineBends, ...machine.records(cosineBends, 1) },
    { kernel: kernels.inversions, ...machine.records(inversions, 6) },
    { kernel: kernels.threefoldTorsions, ...machine.records(threefold, 4) },
    { kernel: kernels.sixfoldTorsions, ...machine.records(sixfold, 4) },
    { kernel: kernels.spreadAngles, ...angleSpan },
    { kernel: kernels.spreadArms, ...armSpan },
  ].filter(({ from, to }) => from < to);
}

/** Arms or angles, each made when a term first asks for it. */
class Measures {
  readonly records: [first: number, second: number, own: number][] = [];
  readonly #machine: Machine;
  readonly #vectors: number;
  readonly #byFirst = new Map<number, Map<number, number>>();

  constructor(machine: Machine, vectors: number) {
    this.#machine = machine;
    this.#vectors = vectors;
  }

  between(first: number, second: number): number {
    let bySecond = this.#byFirst.get(first);
    if (!bySecond) this.#byFirst.set(first, (bySecond = new Map()));
    let own = bySecond.get(second);
    if (own === undefined) {
      bySecond.set(second, (own = this.#machine.allocate(this.#vectors)));
      this.records.push([first, second, own]);
    }
    return own;
  }
}

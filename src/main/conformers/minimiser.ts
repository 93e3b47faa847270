import { VECTOR_BYTES } from './kernels/assembler.ts';
import { UNROLL } from './kernels/descent.ts';
import type { Machine } from './kernels/machine.ts';

/** A function to minimise. All its arguments are addresses, and it works on every lane at once. */
export interface Objective {
  /** The number of variables. */
  size: number;
  evaluate(point: number, gradient: number, value: number): void;
  /** An approximate Hessian. */
  preconditioner?: {
    /** Rebuilds it at the point last evaluated: all of it, or just the parts that change much. */
    refresh(all: boolean): void;
    /** Half of `solve`: the vector's square is then its product with its solution. */
    whiten(vector: number): void;
    solve(vector: number): void;
  };
}

export interface Limits {
  /** A minimisation ends when the next step promises to gain less than this. */
  tolerance: number;
  iterations: number;
  /** The most that one variable may change in a step. */
  step: number;
  /** A start above this value is given up at once. It may change during a run. */
  highestStart?: number;
}

export interface Minimum {
  /** How many starts were taken before this one's. */
  ordinal: number;
  /** Until the next evaluation, the objective's own memory holds this minimum in this lane. */
  lane: number;
  value: number;
  converged: boolean;
  iterations: number;
}

interface Lane {
  ordinal: number;
  active: boolean;
  iteration: number;
  value: number;
  /** The gradient times the direction: twice the gain that a full step promises. */
  slope: number;
  step: number;
  /** The largest change of a variable in the step under trial, and the most allowed in the next. */
  stride: number;
  reach: number;
  /** Lengthens the steps while the surface curves downwards. */
  boost: number;
  calmSteps: number;
}

const HISTORY = 10;
const REFRESH_INTERVAL = 12;
const FULL_REFRESH_INTERVAL = 96;
// A step that changes the value by more than this left a clash, and says nothing of the curvature further on.
const CLASH = 20;
// The usual scale from the last step errs on the short side, and jumps about; it is raised, capped and averaged.
const SCALE = { first: 0.5, gain: 1.5, most: 2 };
const SHRINK = 0.4;

/**
 * L-BFGS with a trust radius in place of a line search, so that each iteration is one evaluation and all
 * lanes keep step. A lane that finishes takes the next start at once.
 */
export class Minimiser {
  /** Evaluations so far, each of all lanes. */
  evaluations = 0;
  readonly #machine: Machine;
  readonly #objective: Objective;
  readonly #bytes: number;
  readonly #arrays: Record<'point' | 'gradient' | 'trial' | 'trialGradient' | 'direction', number>;
  readonly #scalars: Record<'value' | 'step' | 'accepted' | 'product' | 'size' | 'scale', number>;
  /** The newest first. */
  readonly #history: { step: number; change: number; scalars: number }[];

  constructor(machine: Machine, objective: Objective) {
    const length = UNROLL * Math.ceil(objective.size / UNROLL);
    const array = () => machine.allocate(length);
    const scalar = () => machine.allocate(1);
    this.#machine = machine;
    this.#objective = objective;
    this.#bytes = length * VECTOR_BYTES;
    this.#arrays = {
      point: array(),
      gradient: array(),
      trial: array(),
      trialGradient: array(),
      direction: array(),
    };
    this.#scalars = {
      value: scalar(),
      step: scalar(),
      accepted: scalar(),
      product: scalar(),
      size: scalar(),
      scale: scalar(),
    };
    this.#history = Array.from({ length: HISTORY }, () => ({
      step: array(),
      change: array(),
      scalars: machine.allocate(2),
    }));
  }

  pointIn(lane: number, point: Float64Array = new Float64Array(this.#objective.size)): Float64Array {
    return this.#machine.readLane(this.#arrays.point, lane, point);
  }

  /** Minimises from each start that `next` gives, until it gives none. Minima arrive as they are found. */
  run(next: () => Float64Array | undefined, limits: Limits, found: (minimum: Minimum) => void): void {
    const { kernels, numbers, width } = this.#machine;
    const { point, trial, trialGradient, direction } = this.#arrays;
    const { value, step } = this.#scalars;
    const lanes = Array.from({ length: this.#machine.lanes }, () => newLane(-1, limits));
    let started = 0;
    let isExhausted = false;
    for (let round = 0, staleRounds = 0; ; round++, staleRounds++) {
      for (let index = 0; index < lanes.length && !isExhausted; index++) {
        if (lanes[index].active) continue;
        const start = next();
        isExhausted = !start;
        if (!start) break;
        // Idle lanes are computed too, so they need a sound geometry.
        for (let lane = index; lane < (started === 0 ? lanes.length : index + 1); lane++)
          this.#load(lane, start);
        lanes[index] = newLane(started++, limits);
        staleRounds = REFRESH_INTERVAL;
      }
      if (!lanes.some(isActive)) return;

      for (let index = 0; index < lanes.length; index++) {
        numbers[step / width + index] = lanes[index].active ? lanes[index].step : 0;
      }
      kernels.advance(this.#bytes, trial, point, direction, step);
      this.#objective.evaluate(trial, trialGradient, value);
      this.evaluations++;
      const isFull = round % FULL_REFRESH_INTERVAL === 0;
      if (isFull || staleRounds >= REFRESH_INTERVAL) {
        this.#objective.preconditioner?.refresh(isFull);
        staleRounds = 0;
      }
      this.#judgeTrials(lanes, limits);
      this.#findDirections();
      for (let index = 0; index < lanes.length; index++) {
        const lane = lanes[index];
        const verdict = lane.active ? this.#planStep(lane, index, limits) : undefined;
        if (!verdict) continue;
        lane.active = false;
        found({
          ordinal: lane.ordinal,
          lane: index,
          value: lane.value,
          converged: verdict === 'converged',
          iterations: lane.iteration,
        });
      }
    }
  }

  /** Minimises each start and gives what `read` makes of the minima, in the order of the starts. */
  runAll<Result>(
    starts: readonly Float64Array[],
    limits: Limits,
    read: (minimum: Minimum) => Result,
  ): Result[] {
    const results: Result[] = [];
    let taken = 0;
    this.run(
      () => starts[taken++],
      limits,
      (minimum) => (results[minimum.ordinal] = read(minimum)),
    );
    return results;
  }

  #load(lane: number, start: Float64Array): void {
    const machine = this.#machine;
    machine.writeLane(this.#arrays.point, lane, start);
    // With a step of 0 any finite direction will do, and this one is at hand.
    machine.writeLane(this.#arrays.direction, lane, start);
    for (const { scalars } of this.#history) machine.numbers[scalars / machine.width + lane] = 0;
    machine.numbers[this.#scalars.scale / machine.width + lane] = SCALE.first;
  }

  /** Accepts or rejects each lane's trial. Either way it tells something of the curvature. */
  #judgeTrials(lanes: Lane[], limits: Limits): void {
    const { kernels, numbers, width } = this.#machine;
    const { point, gradient, trial, trialGradient, direction } = this.#arrays;
    const { value, accepted, product, size, scale } = this.#scalars;
    const noise = width === 4 ? 1e-6 : 1e-12;
    for (let index = 0; index < lanes.length; index++) {
      const lane = lanes[index];
      const allowance = noise * (100 + Math.abs(lane.value));
      numbers[accepted / width + index] =
        lane.active && numbers[value / width + index] < lane.value + allowance ? 1 : 0;
    }
    const newest = this.#history.pop()!;
    this.#history.unshift(newest);
    kernels.recordChange(this.#bytes, newest.step, point, trial, accepted);
    kernels.recordChange(this.#bytes, newest.change, gradient, trialGradient, accepted);
    kernels.product(this.#bytes, newest.step, newest.change, product);
    this.#machine.bytes.copyWithin(direction, newest.change, newest.change + this.#bytes);
    this.#objective.preconditioner?.whiten(direction);
    kernels.product(this.#bytes, direction, direction, size);

    for (let index = 0; index < lanes.length; index++) {
      const lane = lanes[index];
      const trialValue = numbers[value / width + index];
      const curvature = numbers[product / width + index];
      const isUseful = curvature > 1e-20 && Math.abs(trialValue - lane.value) < CLASH;
      numbers[newest.scalars / width + index] = isUseful ? 1 / curvature : 0;
      if (isUseful) {
        const felt = Math.min(SCALE.most, (SCALE.gain * curvature) / numbers[size / width + index]);
        numbers[scale / width + index] = Math.sqrt(felt * numbers[scale / width + index]);
      }
      if (numbers[accepted / width + index] > 0) {
        lane.boost = curvature < 0 ? 3 * lane.boost : 1;
        lane.reach = Math.min(limits.step, 2 * lane.reach);
        lane.value = trialValue;
      } else {
        lane.boost = 1;
        lane.reach = SHRINK * lane.stride;
        lane.calmSteps = -1;
      }
    }
  }

  #findDirections(): void {
    const { kernels } = this.#machine;
    const { gradient, direction } = this.#arrays;
    const { product, scale } = this.#scalars;
    const history = this.#history;
    const bytes = this.#bytes;
    kernels.product(bytes, history[0].step, gradient, product);
    for (let age = 0; age < HISTORY; age++) {
      const { change, scalars } = history[age];
      const next = history[Math.min(age + 1, HISTORY - 1)].step;
      kernels.firstLoop(bytes, direction, age > 0 ? direction : gradient, change, scalars, next, product);
    }
    this.#objective.preconditioner?.solve(direction);
    kernels.scale(bytes, direction, scale);
    kernels.product(bytes, history[HISTORY - 1].change, direction, product);
    for (let age = HISTORY - 1; age >= 0; age--) {
      const { step, scalars } = history[age];
      kernels.secondLoop(
        bytes,
        direction,
        step,
        scalars,
        age > 0 ? history[age - 1].change : gradient,
        product,
      );
    }
    kernels.largest(bytes, direction, this.#scalars.size);
  }

  #planStep(lane: Lane, index: number, limits: Limits): 'converged' | 'failed' | undefined {
    const { numbers, width } = this.#machine;
    const size = numbers[this.#scalars.size / width + index];
    lane.slope = numbers[this.#scalars.product / width + index];
    if (!Number.isFinite(lane.slope) || lane.value === NO_VALUE) return 'failed';
    if (lane.iteration === 0 && lane.value > (limits.highestStart ?? Infinity)) return 'failed';
    // One small promise may only mean that a soft direction has not been felt yet.
    lane.calmSteps = Math.abs(lane.slope) < 2 * limits.tolerance && lane.boost === 1 ? lane.calmSteps + 1 : 0;
    if (lane.calmSteps >= 2 || size === 0) return 'converged';
    if (++lane.iteration > limits.iterations || lane.reach < 1e-9) return 'failed';
    lane.step = Math.sign(lane.slope) * Math.min(lane.boost, lane.reach / size);
    lane.stride = Math.abs(lane.step) * size;
    return undefined;
  }
}

const NO_VALUE = 1e30;

const isActive = (lane: Lane) => lane.active;

const newLane = (ordinal: number, limits: Limits): Lane => ({
  ordinal,
  active: ordinal >= 0,
  iteration: 0,
  value: NO_VALUE,
  slope: 0,
  step: 0,
  stride: 0,
  reach: limits.step,
  boost: 1,
  calmSteps: 0,
});

import { claimMachine } from '../kernels/machine.ts';
import type { Limits } from '../minimiser.ts';
import type { Model } from '../model.ts';
import type { Random } from '../random.ts';
import { Relaxer, type Relaxed } from '../relaxer.ts';
import type { Skeleton } from '../skeleton.ts';
import { configurationOf, faultFinder, type Configuration } from './configuration.ts';
import { findFirstGeometry } from './first-geometry.ts';
import { fingerprinter } from './fingerprint.ts';
import { outliner } from './order.ts';
import { Pool, type Member } from './pool.ts';
import { Proposer } from './proposer.ts';
import { changesShape } from './shapes.ts';

const FRESH_SHARE = 0.4;
const STARTS_PER_BIT = 60;
// Only a new minimum among this many of the lowest keeps a search going.
const NEWSWORTHY_RANK = 180;
// A start this high has atoms inside each other. It would take long and seldom end well, so another is drawn.
const TANGLED_KCAL_MOL = 2000;
const TANGLED_PER_START = 5;
// In pairs of atoms visited, each in four lanes.
const WORK_LIMIT = 4e9;
const IMPROVEMENT_KCAL_MOL = 0.005;

/** A start that takes more steps than these is tangled. Fragments slide over each other slowly, and get more. */
const looseLimits = ({ slots, fragments }: Skeleton): Limits => ({
  tolerance: 5e-4,
  iterations: (120 + 2 * slots.length + slots.length ** 2 / 100) * (fragments.length > 1 ? 6 : 1),
  step: 0.4,
});

/** Minimises many starts in single precision and gives the distinct minima, lowest first. */
export function search(
  model: Model,
  effort: number,
  random: Random,
): { members: Member[]; configuration: Configuration } {
  const { topology, skeleton, forceField } = model;
  const machine = claimMachine('single');
  const relaxer = new Relaxer(machine, model, (piece) => changesShape(model, piece));
  const limits = looseLimits(skeleton);
  const first = findFirstGeometry(machine, model, relaxer, limits, random);
  const configuration = configurationOf(model, first.positions);
  const findFaults = faultFinder(model, configuration);
  const fingerprintOf = fingerprinter(topology);
  const outlineOf = outliner(topology);
  const proposer = new Proposer(machine, model, configuration, relaxer, random);
  const pool = new Pool();

  const { flexibility } = proposer;
  const mostStarts = effort * (16 + STARTS_PER_BIT * flexibility);
  const patience = effort * (16 + Math.min(2 ** (flexibility + 2), 36 * flexibility));
  const workPerEvaluation = forceField.pairs.length + 30 * topology.neighbours.length;
  let starts = 0;
  let tangled = 0;
  let lastNews = 0;

  function next(): Float64Array | undefined {
    const work = relaxer.minimiser.evaluations * workPerEvaluation + proposer.embeddingWork;
    if (starts >= mostStarts || starts - lastNews >= patience || work > effort * WORK_LIMIT) return undefined;
    starts++;
    const isFresh = starts < 8 + 2 * flexibility || random() < FRESH_SHARE;
    return isFresh ? proposer.fresh(pool.members[0].variables) : proposer.derived(pool);
  }

  function consider({ variables, positions, energyKcalMol }: Relaxed): void {
    const fingerprint = fingerprintOf(positions);
    const twin = pool.findTwin(energyKcalMol, fingerprint);
    if (twin && twin.energyKcalMol < energyKcalMol + IMPROVEMENT_KCAL_MOL) return;
    if (findFaults(positions).length > 0) return;
    if (twin) pool.remove(twin);
    else if (pool.countBelow(energyKcalMol) < NEWSWORTHY_RANK * effort) lastNews = starts;
    pool.add({
      variables: variables.slice(),
      energyKcalMol,
      fingerprint: fingerprint.slice(),
      outline: outlineOf(positions),
      offspring: twin?.offspring ?? 0,
    });
    proposer.markTried(variables);
  }

  consider(first);
  limits.highestStart = first.energyKcalMol + TANGLED_KCAL_MOL;
  relaxer.minimiser.run(next, limits, (minimum) => {
    if (minimum.converged) consider(relaxer.read(minimum, first));
    else if (minimum.iterations === 0 && ++tangled < TANGLED_PER_START * mostStarts) starts--;
  });
  return { members: pool.members, configuration };
}

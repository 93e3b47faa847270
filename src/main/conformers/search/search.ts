import { claimMachine } from '../kernels/machine.ts';
import type { Limits, Minimum } from '../minimiser.ts';
import type { Model } from '../model.ts';
import type { Random } from '../random.ts';
import { Relaxer } from '../relaxer.ts';
import { configurationOf, faultFinder, type Configuration } from './configuration.ts';
import { findFirstGeometry } from './first-geometry.ts';
import { fingerprinter } from './fingerprint.ts';
import { outliner } from './order.ts';
import { Pool, type Member } from './pool.ts';
import { Proposer } from './proposer.ts';
import { changesShape } from './shapes.ts';

const T = (name: string, value: number) => Number(process.env[name] ?? value);
const LOOSE: Limits = { tolerance: T('TOL', 5e-4), iterations: 400, step: T('STEP', 0.4) };

const FRESH_SHARE = T('FRESH', 0.4);
const STARTS_PER_BIT = T('PERBIT', 20);
// Pairs of atoms visited, each in four lanes: some 15 s on a core of today.
const WORK_LIMIT = 3e9;
export const stats = { starts: 0, evaluations: 0, pool: 0, flexibility: 0, failed: 0, faulty: 0 };

/** Minimises many starts in single precision and gives the distinct minima, lowest first. */
export function search(
  model: Model,
  effort: number,
  random: Random,
): { members: Member[]; configuration: Configuration } {
  const { topology, skeleton, forceField } = model;
  const machine = claimMachine('single');

  const relaxer = new Relaxer(machine, model, (piece) => changesShape(model, piece));
  // Fragments slide over each other slowly.
  const limits = skeleton.fragments.length > 1 ? { ...LOOSE, iterations: 4 * LOOSE.iterations } : LOOSE;
  const first = findFirstGeometry(machine, model, relaxer, limits, random);
  const configuration = configurationOf(model, first.positions);
  const findFaults = faultFinder(model, configuration);
  const fingerprintOf = fingerprinter(topology);
  const outlineOf = outliner(topology);
  const proposer = new Proposer(machine, model, configuration, relaxer, random);
  const pool = new Pool();
  pool.add({
    variables: first.variables,
    energyKcalMol: first.energyKcalMol,
    fingerprint: fingerprintOf(first.positions),
    outline: outlineOf(first.positions),
    offspring: 0,
  });

  const { flexibility } = proposer;
  const mostStarts = effort * (8 + STARTS_PER_BIT * flexibility);
  const patience = effort * Math.min(8 + 2 ** (flexibility + 1), 12 * flexibility + 8);
  const workPerEvaluation = forceField.pairs.length + 30 * topology.neighbours.length;
  let starts = 0;
  let lastNews = 0;

  function next(): Float64Array | undefined {
    const work = relaxer.minimiser.evaluations * workPerEvaluation + proposer.embeddingWork;
    if (starts >= mostStarts || starts - lastNews >= patience || work > effort * WORK_LIMIT) return undefined;
    starts++;
    const isFresh = starts < 8 + 2 * flexibility || random() < FRESH_SHARE;
    return isFresh ? proposer.fresh(pool.members[0].variables) : proposer.derived(pool);
  }

  function found(minimum: Minimum): void {
    if (!minimum.converged) return void stats.failed++;
    const { variables, positions, energyKcalMol } = relaxer.read(minimum);
    const fingerprint = fingerprintOf(positions);
    const twin = pool.findTwin(energyKcalMol, fingerprint);
    if (twin && twin.energyKcalMol < energyKcalMol + 0.005) return;
    if (findFaults(positions).length > 0) return void stats.faulty++;
    if (twin) pool.remove(twin);
    else if (pool.countBelow(energyKcalMol) < T_RANK * effort) lastNews = starts;
    pool.add({
      variables,
      energyKcalMol,
      fingerprint,
      outline: outlineOf(positions),
      offspring: twin?.offspring ?? 0,
    });
    proposer.markTried(variables);
  }

  relaxer.minimiser.run(next, limits, found);
  Object.assign(stats, {
    starts,
    evaluations: relaxer.minimiser.evaluations,
    pool: pool.members.length,
    flexibility,
  });
  return { members: pool.members, configuration };
}
const T_RANK = T('RANK', 60);

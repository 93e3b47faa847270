import type { Coordinates } from '../../shared/model/molecule.ts';
import { CartesianModel } from './cartesian.ts';
import { centred } from './ensemble.ts';
import type { Machine } from './kernels/machine.ts';
import type { Model } from './model.ts';
import { within, type Random } from './random.ts';
import { TIGHT, type Relaxer } from './relaxer.ts';
import { faultFinder, type Configuration } from './search/configuration.ts';
import { torsionVariable } from './skeleton.ts';

// Fixed, so that no conformer's bits depend on how many are wanted.
const BATCH = 10;
const NUDGE = { atomA: 0.005, torsion: 0.03 };

/**
 * Nudges each start, so that a saddle point cannot hold it, and minimises it tightly. Gives those that end as
 * sound minima with the right configuration, in the order of the starts.
 */
export function* polish(
  { machine, relaxer, model }: { machine: Machine; relaxer: Relaxer; model: Model },
  configuration: Configuration,
  starts: IteratorObject<Float64Array>,
  random: Random,
): Generator<{ coordinates: Coordinates; energyKcalMol: number }> {
  const { skeleton, forceField } = model;
  const unrestrained = new CartesianModel(machine, forceField, skeleton.slots.length);
  const findFaults = faultFinder(model, configuration);
  const torsions = new Set(skeleton.pieces.filter(({ joint }) => joint).map(torsionVariable));
  const nudges = Array.from({ length: 3 * skeleton.slots.length }, (_, index) =>
    torsions.has(index) ? NUDGE.torsion : NUDGE.atomA,
  );
  for (;;) {
    const batch: Float64Array[] = [];
    for (let next; batch.length < BATCH && !(next = starts.next()).done;) {
      batch.push(next.value.map((value, index) => value + within(random, nudges[index])));
    }
    if (batch.length === 0) return;
    for (const { positions, converged } of relaxer.relax(batch, TIGHT)) {
      if (!converged || findFaults(positions).length > 0) continue;
      const coordinates = centred(positions);
      yield { coordinates, energyKcalMol: unrestrained.energyKcalMol(coordinates) };
    }
  }
}

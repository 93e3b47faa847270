import type { Molecule, StereoCentre } from '../../shared/model/molecule.ts';
import { inverted, isRightHanded } from '../perception/graph.ts';
import { Ensemble, mirrored, type FoundConformer } from './ensemble.ts';
import { EngineFailure, refuseIfTooLarge } from './failure.ts';
import type { ForceFieldOptions } from './force-field/choose.ts';
import { claimMachine } from './kernels/machine.ts';
import { modelOf } from './model.ts';
import { polish } from './polish.ts';
import { seededRandom } from './random.ts';
import { Relaxer } from './relaxer.ts';
import { lowestThenDiverse } from './search/order.ts';
import { search } from './search/search.ts';
import { changesShape } from './search/shapes.ts';
import { topologyOf, type Triple } from './topology.ts';

export interface SearchOptions extends ForceFieldOptions {
  maxConformers: number;
  energyWindowKcalMol: number | null;
  seed: number;
  effort: number;
}

/** A system's conformers, the lowest first. Raising `maxConformers` only appends. Throws `EngineFailure`. */
export function generateEnsemble(
  given: Molecule,
  options: SearchOptions,
): { conformers: FoundConformer[]; fallback?: string } {
  refuseIfTooLarge(given, 'search');
  const { molecule, isMirrored } = standardHand(given);
  const model = modelOf(molecule, options);
  const random = seededRandom(options.seed);
  const { members, configuration } = search(model, options.effort, random);
  const window = options.energyWindowKcalMol ?? Infinity;
  const inWindow = members.filter(
    ({ energyKcalMol }) => energyKcalMol <= members[0].energyKcalMol + window + WINDOW_MARGIN_KCAL_MOL,
  );

  const ensemble = new Ensemble(molecule);
  const machine = claimMachine('double');
  const relaxer = new Relaxer(machine, model, (piece) => changesShape(model, piece));
  const starts = lowestThenDiverse(model.topology, inWindow).map(({ variables }) => variables);
  const minima = polish({ machine, relaxer, model }, configuration, starts, random);
  for (const { coordinates, energyKcalMol } of minima) {
    if (energyKcalMol <= (ensemble.conformers[0]?.energyKcalMol ?? Infinity) + window)
      ensemble.offer(coordinates, energyKcalMol);
    if (ensemble.conformers.length === options.maxConformers) break;
  }
  if (ensemble.conformers.length === 0) {
    throw new EngineFailure(
      'embedding_failed',
      'No shape of this system is a true minimum of the force field. Give a structure file and use load_conformers.',
    );
  }
  return {
    conformers: isMirrored ? ensemble.conformers.map(mirrored) : ensemble.conformers,
    fallback: model.fallback,
  };
}

/** What a thread's first search would otherwise do first. */
export function assembleKernels(): void {
  claimMachine('single');
  claimMachine('double');
}

// The search's energies are a little rough, so the window is applied again to the final ones.
const WINDOW_MARGIN_KCAL_MOL = 0.05;

/** Two enantiomers are searched as the same one, so that they get the same energies and weights exactly. */
function standardHand(molecule: Molecule): { molecule: Molecule; isMirrored: boolean } {
  if (molecule.stereoCentres.length === 0) return { molecule, isMirrored: false };
  const { neighbours } = topologyOf(molecule);
  const ascending = ({ atom }: StereoCentre): StereoCentre => ({
    atom,
    neighbours: neighbours[atom].toSorted((a, b) => a - b).slice(0, 3) as Triple,
  });
  const hands = molecule.stereoCentres.map((centre) => isRightHanded(centre, ascending(centre).neighbours));
  const stereoCentres = molecule.stereoCentres.map((centre, index) =>
    hands[index] === hands[0] ? ascending(centre) : inverted(ascending(centre)),
  );
  return { molecule: { ...molecule, stereoCentres }, isMirrored: !hands[0] };
}

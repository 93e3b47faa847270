import type { Molecule, StereoCentre } from '../../shared/model/molecule.ts';
import { inverted, isRightHanded } from '../perception/graph.ts';
import { CartesianModel } from './cartesian.ts';
import { centred, Ensemble, mirrored, type FoundConformer } from './ensemble.ts';
import { EngineFailure, refuseIfTooLarge } from './failure.ts';
import type { ForceFieldOptions } from './force-field/choose.ts';
import { claimMachine } from './kernels/machine.ts';
import { modelOf, type Model } from './model.ts';
import { seededRandom, within, type Random } from './random.ts';
import { Relaxer, TIGHT } from './relaxer.ts';
import { faultFinder, type Configuration } from './search/configuration.ts';
import { lowestThenDiverse } from './search/order.ts';
import type { Member } from './search/pool.ts';
import { search } from './search/search.ts';
import { varietyOf } from './search/shapes.ts';
import { torsionVariable } from './skeleton.ts';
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
): { conformers: FoundConformer[]; note?: string } {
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
  for (const { coordinates, energyKcalMol } of polish(
    model,
    configuration,
    lowestThenDiverse(inWindow),
    random,
  )) {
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
    note: model.note,
  };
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

// Fixed, so that no conformer's bits depend on how many are wanted.
const BATCH = 10;
const NUDGE = { atomA: 0.005, torsion: 0.03 };

/** Nudges each member, so that a saddle point cannot hold it, and minimises it tightly in double precision. */
function* polish(model: Model, configuration: Configuration, members: Iterator<Member>, random: Random) {
  const { skeleton, forceField } = model;
  const machine = claimMachine('double');
  const isLoose = skeleton.fragments.length > 1;
  const relaxer = new Relaxer(
    machine,
    model,
    (piece) => varietyOf(model, piece) > 1 || (isLoose && !piece.joint),
  );
  const unrestrained = new CartesianModel(machine, forceField, skeleton.slots.length);
  const findFaults = faultFinder(model, configuration);
  const torsions = new Set(skeleton.pieces.filter(({ joint }) => joint).map(torsionVariable));
  for (;;) {
    const starts: Float64Array[] = [];
    for (let next; starts.length < BATCH && !(next = members.next()).done;) {
      starts.push(
        next.value.variables.map(
          (value, index) => value + within(random, torsions.has(index) ? NUDGE.torsion : NUDGE.atomA),
        ),
      );
    }
    if (starts.length === 0) return;
    for (const { positions, converged } of relaxer.relax(starts, TIGHT)) {
      if (!converged || findFaults(positions).length > 0) continue;
      const coordinates = centred(positions);
      yield { coordinates, energyKcalMol: unrestrained.energyKcalMol(coordinates) };
    }
  }
}

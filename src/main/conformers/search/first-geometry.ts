import { atomLabel } from '../../../shared/chem/graph.ts';
import { EngineFailure } from '../failure.ts';
import type { Machine } from '../kernels/machine.ts';
import type { Limits } from '../minimiser.ts';
import type { Model } from '../model.ts';
import type { Random } from '../random.ts';
import type { Relaxed, Relaxer } from '../relaxer.ts';
import { setShape } from '../skeleton.ts';
import { faultFinder, statedConfiguration } from './configuration.ts';
import { Embedder } from './embedder.ts';
import { placeFragments } from './placement.ts';
import { randomise, rotorsOf } from './rotors.ts';

const ROUNDS = 40;

/** A first sound minimum. What it has beyond the stated stereo, such as cis or trans at a metal, then holds for all. */
export function findFirstGeometry(
  machine: Machine,
  model: Model,
  relaxer: Relaxer,
  limits: Limits,
  random: Random,
): Relaxed {
  const { topology, skeleton } = model;
  const configuration = statedConfiguration(topology.molecule);
  const embedders = skeleton.pieces.map((piece) => new Embedder(machine, model, configuration, piece));
  const rotors = rotorsOf(topology, skeleton, configuration);
  const findFaults = faultFinder(model, configuration);
  const blame = topology.neighbours.map(() => 0);
  for (let round = 0; round < ROUNDS; round++) {
    const shapes = embedders.map((embedder) => embedder.fresh(random));
    const starts = Array.from({ length: machine.lanes }, (_, lane) => {
      const variables = new Float64Array(3 * skeleton.slots.length);
      // Half the starts take the best shape of every piece, since one bad piece spoils a start.
      skeleton.pieces.forEach((piece, index) =>
        setShape(variables, piece, shapes[index][lane % 2 ? lane : 0]),
      );
      for (const rotor of rotors) randomise(rotor, variables, random);
      placeFragments(skeleton, relaxer, variables, skeleton.fragments.slice(1), random);
      return variables;
    });
    for (const relaxed of relaxer.relax(starts, limits).sort((a, b) => a.energyKcalMol - b.energyKcalMol)) {
      const faults = findFaults(relaxed.positions);
      if (relaxed.converged && faults.length === 0) return relaxed;
      for (const atom of new Set(faults)) blame[atom]++;
    }
  }
  throw new EngineFailure('embedding_failed', explain(model, blame));
}

function explain({ topology: { molecule } }: Model, blame: number[]): string {
  const stereoAtoms = new Set([
    ...molecule.stereoCentres.map(({ atom }) => atom),
    ...molecule.stereoBonds.flatMap(({ atoms }) => atoms.slice(1, 3)),
  ]);
  const culprits = [...blame.keys()].filter((atom) => blame[atom] > 0.1 * Math.max(...blame));
  const list = (atoms: number[]) => atoms.map((atom) => atomLabel(molecule, atom)).join(', ');
  const stated = culprits.filter((atom) => stereoAtoms.has(atom));
  if (stated.length > 0) {
    return `No 3D shape has the stereo that is stated at ${list(stated)}. Check it in the SMILES: the bridgeheads of a small ring system, for one, cannot be chosen freely.`;
  }
  const where = culprits.length > 0 ? `: every try was too strained at ${list(culprits.slice(0, 6))}` : '';
  return `No sound 3D shape was found${where}. Check the SMILES, or give a structure file and use load_conformers.`;
}

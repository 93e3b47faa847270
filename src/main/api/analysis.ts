import { sphereOn } from '../../shared/chem/measures.ts';
import { summariseNmr } from '../../shared/chem/nmr.ts';
import type { analysisContract } from '../../shared/ipc/analysis.ts';
import { measuresOf } from '../../shared/model/measure.ts';
import type { System } from '../../shared/model/system.ts';
import { perceiveMolecule } from '../perception/molecule.ts';
import { layFlat } from '../perception/flat-layout.ts';
import { findSites } from '../perception/smarts.ts';
import { readNmrReference } from '../store/nmr-reference.ts';
import { SURVEYED_SYSTEMS, surveySystems } from './check-measures.ts';
import { readEnsemble } from './conformers-ensemble.ts';
import type { Handlers } from './handlers.ts';
import { withRun } from './run-reader.ts';
import { askDraft, draftSystem, mayHaveDraft } from './systems-draft.ts';

/** From the first rows of the draft's table: as many as a survey takes in. */
async function validSystems(): Promise<System[]> {
  const summary = mayHaveDraft() ? await askDraft('summary') : null;
  const rows = Array.from({ length: Math.min(summary?.rows ?? 0, SURVEYED_SYSTEMS) }, (_, row) =>
    draftSystem(row),
  );
  return (await Promise.all(rows)).filter((system) => system !== undefined);
}

export const analysisHandlers: Handlers<typeof analysisContract> = {
  async 'analysis.sketch'({ index: asked, systemId }) {
    const systems = await validSystems();
    if (systems.length === 0) return null;
    const named = systems.findIndex((system) => system.systemId === systemId);
    const index = named >= 0 ? named : Math.min(asked, systems.length - 1);
    const molecule = await perceiveMolecule(systems[index]);
    return {
      index,
      systemId: systems[index].systemId,
      total: systems.length,
      molecule,
      points: await layFlat(molecule),
    };
  },

  async 'analysis.survey'({ index, ...measure }) {
    const picking = { ...measure, exclude_smarts: null, exclude_atoms: null };
    const systems = await validSystems();
    const [survey] = await surveySystems([picking], systems);
    const sites = systems[index] && (await findSites(await perceiveMolecule(systems[index]), picking));
    return { ...survey, matched: [...new Set(sites?.groups.flat(2))] };
  },

  'analysis.modes'({ run, systemId, stageId, conformerId }) {
    const { members, dropped } = readEnsemble(run, systemId, stageId, { modes: true }).ensemble;
    return (
      [...members, ...dropped].find((each) => each.conformerId === conformerId)?.frequencies?.modes ?? []
    );
  },

  'analysis.nmr'({ run, systemId, stageId }) {
    const { ensemble, molecule, stageCount } = readEnsemble(run, systemId, stageId);
    const reference = withRun(run, (store, { plan }) => readNmrReference(store, plan, stageCount));
    return molecule ? summariseNmr(ensemble, molecule, reference) : { signals: [], couplings: [] };
  },

  async 'analysis.pockets'({ run, systemId, stageId }) {
    const { plan, molecule } = readEnsemble(run, systemId, stageId);
    if (!molecule) return [];
    const measures = plan.stages.flatMap(measuresOf).filter(({ type }) => type === 'buried_volume');
    const pockets = measures.map(async (measure) => {
      const { groups, excluded } = await findSites(molecule, measure);
      return groups
        .flat(2)
        .map((centre) => ({ name: measure.name, ...sphereOn(molecule, centre, measure, excluded) }));
    });
    return (await Promise.all(pockets)).flat();
  },
};

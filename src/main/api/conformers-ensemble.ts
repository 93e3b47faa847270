import { weighEnsemble } from '../../shared/chem/weights.ts';
import { conformersAfter } from '../../shared/model/history.ts';
import { listValidations, readHistory } from '../store/results.ts';
import { readMolecule } from '../store/systems.ts';
import { needSystem, withRun } from './run-reader.ts';

/** A system as it stood after a stage: by default, and at the latest, the last one that it has come to. */
export function readEnsemble(run: string, systemId: string, stageId?: string, { modes = false } = {}) {
  return withRun(run, (store, { plan }) => {
    const system = needSystem(store, systemId);
    const history = readHistory(store, system.key, { modes });
    // The stage that a system failed in shows why each of its conformers was lost.
    const failedAtStage = system.status === 'failed' && history.conformers.length > 0;
    const reached = Math.min(plan.stages.length, system.settledStages + Number(failedAtStage));
    const asked = plan.stages.findIndex(({ id }) => id === stageId) + 1;
    const stageCount = asked > 0 ? Math.min(asked, reached) : reached;
    const conformers = conformersAfter(history, { plan, multiplicity: system.multiplicity ?? 1, stageCount });
    return {
      plan,
      system,
      molecule: readMolecule(store, system.key),
      history,
      validations: listValidations(store, system.key),
      reached,
      stageCount,
      ensemble: weighEnsemble(conformers, plan.settings.temperature),
    };
  });
}

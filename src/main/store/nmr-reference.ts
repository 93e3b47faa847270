import { summariseNmr, type NmrReference } from '../../shared/chem/nmr.ts';
import { weighEnsemble } from '../../shared/chem/weights.ts';
import { conformersAfter } from '../../shared/model/history.ts';
import type { Plan } from '../../shared/model/workflow.ts';
import { readHistory } from './results.ts';
import type { Store } from './store.ts';
import { eachSystem, readMolecule } from './systems.ts';

const TETRAMETHYLSILANE = 'C[Si](C)(C)C';

/** The shieldings of the run's own tetramethylsilane, if it has one that has got far enough. */
export function readNmrReference(store: Store, plan: Plan, stageCount: number): NmrReference | undefined {
  if (!plan.stages.slice(0, stageCount).some((stage) => stage.kind === 'nmr_calculation')) return undefined;
  for (const system of eachSystem(store, { search: '[Si' })) {
    if (system.charge !== 0 || system.multiplicity !== 1) continue;
    const molecule = readMolecule(store, system.key);
    if (molecule?.smiles !== TETRAMETHYLSILANE) continue;
    const view = { plan, multiplicity: 1, stageCount: Math.min(stageCount, system.settledStages) };
    const conformers = conformersAfter(readHistory(store, system.key), view);
    const ensemble = weighEnsemble(conformers, plan.settings.temperature);
    const { signals } = summariseNmr(ensemble, molecule);
    if (signals.length === 0) continue;
    return {
      stageId: ensemble.members[0].sources.shielding_ppm.stageId,
      shieldingsPpm: Object.fromEntries(signals.map((signal) => [signal.element, signal.shieldingPpm])),
    };
  }
  return undefined;
}

import { UserError } from '../../shared/model/problem.ts';
import type { RunRecord, SystemRecord } from '../../shared/model/records.ts';
import type { Plan } from '../../shared/model/workflow.ts';
import { findBackend } from '../backends/registry.ts';
import { explainStorageFault } from '../store/faults.ts';
import { openRun } from '../store/open.ts';
import { readRun } from '../store/run.ts';
import type { Store } from '../store/store.ts';
import { findSystem } from '../store/systems.ts';

/**
 * One consistent look at a run. The store is closed again at once, so that a runner can leave it as a
 * single file and the user can move or delete the folder.
 */
export function withRun<Result>(run: string, look: (store: Store, record: RunRecord) => Result): Result {
  using store = openRun(run);
  try {
    return store.read(() => look(store, readRun(store)));
  } catch (error) {
    throw explainStorageFault(error, run);
  }
}

/** Whether what is known after so many stages rests on a backend that makes its values up. */
export const isMadeUp = (plan: Plan, stageCount: number): boolean =>
  plan.stages.slice(0, stageCount).some(({ backend }) => findBackend(backend)?.madeUp);

export function needSystem(store: Store, systemId: string): SystemRecord {
  const system = findSystem(store, systemId);
  if (system) return system;
  throw new UserError(`This run has no system ${JSON.stringify(systemId)}.`, 'Choose one from the list.');
}

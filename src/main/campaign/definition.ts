import type { SystemsTable } from '../../shared/model/system.ts';
import type { Plan } from '../../shared/model/workflow.ts';
import {
  failedJobKeys,
  forgetRepairedResources,
  reopenJobs,
  restartSystem,
  rewindAll,
  rewindSystem,
} from '../store/progress.ts';
import { markSnapshot, readRun, readStageDigests, saveRun } from '../store/run.ts';
import type { Store } from '../store/store.ts';
import { readSystemDigests, removeSystem, resetMolecule, saveSystem } from '../store/systems.ts';
import { stageDigests, systemDigest } from './fingerprint.ts';

export interface Definition {
  workflowText: string;
  plan: Plan;
  /** Absent to keep the run's systems as they are. */
  table?: SystemsTable;
}

/** How a definition differs from what the run holds. */
export interface Changes {
  isNew: boolean;
  systems: { added: number; changed: number; removed: number; unchanged: number };
  /** The index of the first stage that is new, edited or gone. */
  firstChangedStage?: number;
}

export function compareDefinition(store: Store | undefined, { plan, table }: Definition): Changes {
  const before = store && readStageDigests(store);
  const known = store ? readSystemDigests(store) : new Map<string, { digest: string }>();
  const systems = { added: 0, changed: 0, removed: 0, unchanged: table ? 0 : known.size };
  for (const system of table?.systems ?? []) {
    const old = known.get(system.systemId);
    systems[!old ? 'added' : old.digest === systemDigest(system) ? 'unchanged' : 'changed'] += 1;
  }
  systems.removed = known.size - systems.changed - systems.unchanged;
  if (!before) return { isNew: true, systems };
  const after = stageDigests(plan);
  const first = [...after, undefined].findIndex((digest, index) => digest !== before[index]);
  return { isNew: false, systems, firstChangedStage: first < 0 ? undefined : first };
}

/** Brings the run in line with a definition, taking back only the systems and stages that differ. */
export function applyDefinition(
  store: Store,
  { workflowText, plan, table }: Definition,
  run: { runId: string; cluster: string | null },
  { firstChangedStage }: Changes,
): void {
  const [before, after] = [readStageDigests(store) ?? [], stageDigests(plan)];
  const userColumns = table?.userColumns ?? readRun(store).userColumns;
  saveRun(store, { ...run, workflowText, plan, userColumns, stageDigests: after });
  if (firstChangedStage !== undefined) {
    // An edit such as a longer time limit leaves a job's id alone, but deserves another try.
    for (const [index, stage] of plan.stages.entries()) {
      if (after[index] === before[index]) continue;
      reopenJobs(store, failedJobKeys(store, stage.id));
      forgetRepairedResources(store, stage.id);
    }
    rewindAll(store, firstChangedStage, plan.stages.length);
    markSnapshot(store, 'stale');
  }
  if (table && applyTable(store, table)) markSnapshot(store, 'stale');
}

function applyTable(store: Store, table: SystemsTable): boolean {
  const known = readSystemDigests(store);
  let differs = false;
  for (const [position, system] of table.systems.entries()) {
    const digest = systemDigest(system);
    const isSaved = saveSystem(store, system, position, digest);
    const isOutdated = known.get(system.systemId)?.digest !== digest || (isSaved && system.invalid);
    if (isOutdated) restartSystem(store, resetMolecule(store, system));
    known.delete(system.systemId);
    differs ||= isSaved;
  }
  for (const { key } of known.values()) {
    rewindSystem(store, key, 0);
    removeSystem(store, key);
  }
  return differs || known.size > 0;
}

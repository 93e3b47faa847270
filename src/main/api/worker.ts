import { parentPort, workerData } from 'node:worker_threads';
import type { RunChanges, Steering } from '../../shared/ipc/run.ts';
import { UserError } from '../../shared/model/problem.ts';
import type { SystemsTable } from '../../shared/model/system.ts';
import { type Changes, compareDefinition } from '../campaign/definition.ts';
import { explainStorageFault } from '../store/faults.ts';
import { findRun, openRun } from '../store/open.ts';
import { eachSystem, readStructure } from '../store/systems.ts';
import { verifyRun } from '../store/verify.ts';
import { withRun } from './run-reader.ts';
import type { Task, TaskMessage, TaskResults } from './run-task.ts';
import { resumeRun, startRun } from './start-run.ts';

const PROGRESS_INTERVAL_MS = 1000;
const MOST_DAMAGE_LISTED = 100;

const port = parentPort!;
const tell = (message: TaskMessage) => port.postMessage(message);

const named = ({ firstChangedStage, ...changes }: Changes, stageIds: string[]): RunChanges => ({
  ...changes,
  workflow: firstChangedStage === undefined ? undefined : { fromStageId: stageIds[firstChangedStage] },
});

/** A new workflow is checked against the systems, also where they are the run's own. */
const storedTable = (folder: string): SystemsTable =>
  withRun(folder, (store, { userColumns }) => ({
    userColumns,
    systems: Array.from(eachSystem(store), (system) => ({
      ...system,
      structure: readStructure(store, system.key),
    })),
  }));

async function runCampaign({ definition, options }: Task & { kind: 'campaign' }) {
  const campaign = definition
    ? await startRun({
        ...options,
        workflowText: definition.workflowText,
        workflowFile: 'workflow',
        table: definition.table ?? storedTable(options.folder),
      })
    : await resumeRun(options);
  const summary = campaign.summary();
  const changes = named(
    campaign.changes,
    summary.stages.map(({ stageId }) => stageId),
  );
  // Whatever was asked for during the start has waited in the port until now.
  port.on('message', (steering: Steering) => campaign[steering]());

  tell({ kind: 'started', changes, warnings: campaign.warnings, summary });
  const ticker = setInterval(() => {
    try {
      tell({ kind: 'progress', summary: campaign.summary() });
    } catch {
      // The campaign meets the same fault of the store, and says so as it ends.
    }
  }, PROGRESS_INTERVAL_MS);
  const end = await campaign.finished.finally(() => clearInterval(ticker));
  return { ...end, summary: campaign.summary() };
}

async function perform(task: Task): Promise<TaskResults[Task['kind']]> {
  if (task.kind === 'campaign') return runCampaign(task);
  if (task.kind === 'compare') {
    using store = findRun(task.folder);
    return named(
      compareDefinition(store, task.definition),
      task.definition.plan.stages.map(({ id }) => id),
    );
  }
  using store = openRun(task.folder);
  const { damage, ...verification } = await verifyRun(store);
  const worstFirst = damage.toSorted((a, b) => Number(b.backsResult) - Number(a.backsResult));
  return { ...verification, damaged: damage.length, damage: worstFirst.slice(0, MOST_DAMAGE_LISTED) };
}

const task = workerData as Task;
try {
  tell({ kind: 'result', value: await perform(task) });
} catch (error) {
  const fault = explainStorageFault(error, task.kind === 'campaign' ? task.options.folder : task.folder);
  if (!(fault instanceof UserError)) throw fault;
  tell({ kind: 'refused', problems: fault.problems });
}

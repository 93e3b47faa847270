import { conformersAfter } from '../../shared/model/history.ts';
import type { Molecule } from '../../shared/model/molecule.ts';
import { messageOf, UserError } from '../../shared/model/problem.ts';
import type { SystemRecord } from '../../shared/model/records.ts';
import { operationOf } from '../backends/registry.ts';
import { perceiveMolecule } from '../perception/molecule.ts';
import { explainStorageFault } from '../store/faults.ts';
import { enrolJob } from '../store/jobs.ts';
import { readHistory } from '../store/results.ts';
import { readMolecule, readStructure, saveMolecule, setSystemStatus } from '../store/systems.ts';
import type { Dispatcher } from './dispatcher.ts';
import { deriveJobs } from './jobs.ts';
import type { Runner } from './runner.ts';
import { settle } from './settle.ts';

/**
 * Takes one system through the stages that it has left. Every step starts from what the store holds,
 * so a restart takes the same way as an unbroken run.
 */
export async function walkSystem(
  runner: Runner,
  dispatcher: Dispatcher,
  system: SystemRecord,
  priority: number,
): Promise<void> {
  const { store, halted } = runner;
  try {
    await walk(runner, dispatcher, system, priority);
  } catch (error) {
    if (halted.aborted || explainStorageFault(error, store.folder) instanceof UserError) throw error;
    // A fault of ours with one molecule must not stop the rest.
    const message = `Molsemble met a fault of its own with this system (${messageOf(error)}). Please report it.`;
    store.write(() => setSystemStatus(store, system.key, 'failed', { reason: 'internal_error', message }));
  }
}

async function walk(
  runner: Runner,
  dispatcher: Dispatcher,
  system: SystemRecord,
  priority: number,
): Promise<void> {
  const { store, plan } = runner;
  const molecule = readMolecule(store, system.key) ?? (await perceive(runner, system));
  let history = readHistory(store, system.key);
  for (let index = system.settledStages; index < plan.stages.length; index++) {
    const stage = plan.stages[index];
    const view = { plan, multiplicity: system.multiplicity!, stageCount: index, forStage: stage };
    const conformers = conformersAfter(history, view).filter(({ dropped }) => !dropped);
    const structure = operationOf(stage).readsStructure ? readStructure(store, system.key) : undefined;
    const derived = deriveJobs(plan, stage, {
      system,
      molecule,
      conformers,
      givenGeometries: structure?.geometries,
    });
    const place = { systemKey: system.key, stage: index, stageId: stage.id };
    const jobs = store.write(() =>
      derived.map((job) => ({ ...job, priority, key: enrolJob(store, { ...job, ...place }) })),
    );

    await Promise.all(jobs.map((job) => dispatcher.complete(job)));
    runner.halted.throwIfAborted();
    const after = await settle(runner, system, molecule, index);
    if (!after) return;
    history = after;
  }
}

/** Here and not in a worker: it takes a millisecond, while RDKit would cost each thread half a second to load. */
async function perceive({ store }: Runner, system: SystemRecord): Promise<Molecule> {
  const molecule = await perceiveMolecule({
    smiles: system.smiles,
    structure: readStructure(store, system.key),
  });
  store.write(() => saveMolecule(store, system.key, molecule));
  return molecule;
}

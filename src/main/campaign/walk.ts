import { conformersAfter } from '../../shared/model/history.ts';
import type { Molecule } from '../../shared/model/molecule.ts';
import { messageOf } from '../../shared/model/problem.ts';
import type { SystemRecord } from '../../shared/model/records.ts';
import { operationOf } from '../backends/registry.ts';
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
): Promise<void> {
  const { store, plan } = runner;
  const molecule = readMolecule(store, system.key) ?? (await perceive(runner, system));
  if (!molecule) return;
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
      derived.map((job) => ({ ...job, key: enrolJob(store, { ...job, ...place }) })),
    );

    await Promise.all(jobs.map((job) => dispatcher.complete(job)));
    runner.halted.throwIfAborted();
    const after = await settle(runner, system, molecule, index);
    if (!after) return;
    history = after;
  }
}

async function perceive(runner: Runner, system: SystemRecord): Promise<Molecule | undefined> {
  const { store } = runner;
  const release = await runner.machinePool.acquire({ cores: 1, memoryMb: 0 }, system.position);
  const request = { smiles: system.smiles, structure: readStructure(store, system.key) };
  const attempt = () => runner.workers.run('perceive', request, runner.stopped);
  // Twice, since the first failure may be the thread's and not the molecule's.
  const molecule = await attempt().catch(attempt).catch(messageOf).finally(release);
  runner.stopped.throwIfAborted();
  if (typeof molecule === 'string') {
    store.write(() =>
      setSystemStatus(store, system.key, 'failed', { reason: 'invalid_input', message: molecule }),
    );
    return undefined;
  }
  store.write(() => saveMolecule(store, system.key, molecule));
  return molecule;
}

import { conformersAfter, valuesOfStage } from '../../shared/model/history.ts';
import type { Failure } from '../../shared/model/job.ts';
import type { Molecule } from '../../shared/model/molecule.ts';
import type { Drop, Validation } from '../../shared/model/product.ts';
import type {
  ConformerRecord,
  JobRecord,
  ProductRecord,
  PropertyNames,
  SystemHistory,
  SystemRecord,
} from '../../shared/model/records.ts';
import type { Plan, Stage } from '../../shared/model/workflow.ts';
import { findBackend, operationOf } from '../backends/registry.ts';
import { producerOf } from '../planner/inputs.ts';
import { programVersionOf } from '../store/attempts.ts';
import { listJobs } from '../store/jobs.ts';
import { settleStage } from '../store/progress.ts';
import { listRejections, readHistory, saveValidation } from '../store/results.ts';
import { setSystemStatus } from '../store/systems.ts';
import type { Runner } from './runner.ts';

type Leaving = NonNullable<ConformerRecord['dropped']>;

/**
 * Closes a stage for a system once all its jobs have ended: who leaves the ensemble, and why. Gives the
 * system's history, or undefined when no conformer is left.
 */
export async function settle(
  runner: Runner,
  system: SystemRecord,
  molecule: Molecule,
  index: number,
): Promise<SystemHistory | undefined> {
  const { store, plan } = runner;
  const stage = plan.stages[index];
  const jobs = listJobs(store, system.key, { stageId: stage.id });
  const systemFailure = jobs.find(({ conformerId }) => conformerId === null)?.failure;
  if (systemFailure) {
    store.write(() => setSystemStatus(store, system.key, 'failed', systemFailure));
    return undefined;
  }

  const history = readHistory(store, system.key);
  const made = history.products.filter(({ stageId }) => stageId === stage.id);
  const moved = made
    .filter(({ product }) => product.type === 'geometry')
    .map(({ conformerId }) => conformerId!);
  const created = stage.kind === 'conformer_generation' ? moved : [];
  history.conformers.push(...created.map((conformerId) => ({ conformerId })));

  const leaving = new Map<string, Leaving>();
  const drop = (by: Leaving['by'], { conformerId, reason, message }: Drop) => {
    if (!leaving.has(conformerId)) leaving.set(conformerId, { stageId: stage.id, by, reason, message });
  };
  for (const { conformerId, failure } of jobs)
    if (failure) drop('failure', { ...failure, conformerId: conformerId! });
  for (const rejection of listRejections(store, system.key, index)) drop('check', rejection);
  for (const { product } of made) {
    if (product.type === 'selection') for (const dropped of product.dropped) drop('selection', dropped);
  }

  const compared =
    moved.length > 0 && mayHoldDuplicates(stage)
      ? conformersAfter(history, { plan, multiplicity: system.multiplicity!, stageCount: index + 1 })
          .filter(({ conformerId, dropped }) => !dropped && !leaving.has(conformerId))
          .map(({ conformerId, coordinates, energyHartree }) => ({ conformerId, coordinates, energyHartree }))
      : [];
  const compare = () => runner.workers.run('duplicates', { molecule, members: compared });
  // Twice if need be, since a first failure may be the thread's and not the molecule's.
  const duplicates = compared.length > 1 ? await compare().catch(compare) : [];
  for (const duplicate of duplicates) drop('selection', duplicate);

  for (const conformer of history.conformers) conformer.dropped ??= leaving.get(conformer.conformerId);
  const left = history.conformers.filter(({ dropped }) => !dropped).length;
  store.write(() => {
    for (const { conformerId } of compared) {
      const job = jobs.find((candidate) => candidate.conformerId === conformerId) ?? jobs[0];
      const duplicate = duplicates.find((candidate) => candidate.conformerId === conformerId);
      const validation: Validation = {
        check: 'uniqueness',
        verdict: duplicate ? 'rejected' : 'passed',
        ...duplicate,
      };
      saveValidation(store, job.key, conformerId, validation, 'ensemble');
    }
    flagMixedVersions(runner, stage, jobs);
    for (const { key, conformerId } of jobs) {
      const warning =
        moved.includes(conformerId!) && left > 0 && costOfRepair(plan, index, conformerId!, jobs.length);
      if (warning) saveValidation(store, key, conformerId, warning, 'ensemble');
    }
    const dropped = [...leaving].map(([conformerId, how]) => ({ conformerId, dropped: how }));
    const names = propertyNames(made, plan, system.multiplicity!);
    settleStage(store, system.key, { stage: index, created, dropped, conformers: left, names });
    if (left === 0) setSystemStatus(store, system.key, 'failed', commonestFailure([...leaving.values()]));
    else if (index === plan.stages.length - 1) setSystemStatus(store, system.key, 'done');
  });
  return left > 0 ? history : undefined;
}

/** A search removes its own duplicates. */
function mayHoldDuplicates(stage: Stage): boolean {
  if (findBackend(stage.backend)!.madeUp) return false;
  return stage.kind !== 'conformer_generation' || operationOf(stage).readsStructure === true;
}

function flagMixedVersions({ store }: Runner, stage: Stage, jobs: JobRecord[]): void {
  const { program } = findBackend(stage.backend)!;
  if (!program) return;
  const done = jobs.filter(({ status }) => status === 'done');
  const versions = [...new Set(done.map(({ key }) => programVersionOf(store, key)))].sort();
  if (versions.length < 2) return;
  const message = `Stage "${stage.id}" ran with ${program.title} ${versions.join(' and ')}, whose energies may not be comparable. For one version throughout, run into a new folder with --reuse.`;
  const validation: Validation = {
    check: 'program_version',
    verdict: 'warning',
    reason: 'mixed_versions',
    message,
  };
  saveValidation(store, done[0].key, null, validation, 'ensemble');
}

/** For a conformer that a frequency job has moved off a saddle point. */
function costOfRepair(
  plan: Plan,
  index: number,
  conformerId: string,
  ensembleSize: number,
): Validation | undefined {
  const stage = plan.stages[index];
  if (stage.kind !== 'frequency_calculation') return undefined;
  const warn = (reason: string, consequence: string): Validation => ({
    check: 'repair',
    verdict: 'warning',
    reason,
    message: `Conformer ${conformerId} was a saddle point and was optimised again, ${consequence}`,
  });
  const source = producerOf(stage, 'geometry', plan.stages)!;
  if (source.kind !== 'geometry_optimization' && ensembleSize > 1) {
    return warn(
      'mixed_geometries',
      'but the others were not, which favours it. Optimise them all before the frequencies.',
    );
  }
  const between = plan.stages.slice(plan.stages.indexOf(source) + 1, index);
  const lost = between.find(({ produces }) => produces.includes('properties'));
  return (
    lost &&
    warn(
      'values_discarded',
      `so its values from stage "${lost.id}" are gone. Put that stage after the frequencies.`,
    )
  );
}

function propertyNames(made: ProductRecord[], plan: Plan, multiplicity: number): PropertyNames {
  const found = [...Map.groupBy(made, ({ conformerId }) => conformerId).values()].map(
    (records) => valuesOfStage(records, { plan, multiplicity }).properties,
  );
  const union = (kind: keyof PropertyNames) =>
    [...new Set(found.flatMap((properties) => Object.keys(properties[kind])))].sort();
  return { values: union('values'), atomValues: union('atomValues'), pairValues: union('pairValues') };
}

function commonestFailure(leaving: Leaving[]): Failure {
  const [[{ reason, message }]] = [...Map.groupBy(leaving, (how) => how.reason).values()].sort(
    (a, b) => b.length - a.length,
  );
  return {
    reason,
    message: leaving.length > 1 ? `None of its ${leaving.length} conformers is left. ${message}` : message,
  };
}

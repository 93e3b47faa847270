import { randomBytes } from 'node:crypto';
import { resolve } from 'node:path';
import { isError, UserError } from '../../shared/model/problem.ts';
import type { Holder } from '../../shared/model/records.ts';
import type { Executor } from '../executors/executor.ts';
import { createExecutor } from '../executors/index.ts';
import { machineResources, readUserSettings } from '../platform/user-settings.ts';
import { explainStorageFault } from '../store/faults.ts';
import { findRun, openRun, openRunForWriting } from '../store/open.ts';
import { earliestUnsettledStage, failedJobKeys, reopenBrokenSystems, reopenJobs } from '../store/progress.ts';
import { readRun, readStageDigests } from '../store/run.ts';
import type { Store } from '../store/store.ts';
import { findDamage, forgetDamage } from '../store/verify.ts';
import { Campaign } from './campaign.ts';
import { applyDefinition, type Changes, compareDefinition, type Definition } from './definition.ts';
import { locatePrograms } from './installations.ts';
import { Workers } from './workers.ts';

export interface RunOptions {
  folder: string;
  via: Holder['via'];
  cores?: number;
  /** Null or absent for this machine. */
  cluster?: string | null;
  /** Another run to take finished jobs from. */
  reuse?: string;
  retryFailed?: boolean;
  redoDamaged?: boolean;
  /** Threads that were started ahead. The campaign closes them. */
  workers?: Workers;
}

/** Starts a new run, or goes on with an existing one. When it throws, the run is as it was. */
export async function startCampaign(definition: Definition, options: RunOptions): Promise<Campaign> {
  const { folder, via, cluster = null } = options;
  const { plan } = definition;
  const settings = readUserSettings();
  const machine = { ...machineResources(settings, options.cores), timeLimitMinutes: null };

  await using undo = new AsyncDisposableStack();
  const isExisting = hasRun(folder);
  const existing = isExisting ? undo.use(openRunForWriting(folder)) : undefined;
  const isOwnDonor = options.reuse !== undefined && resolve(options.reuse) === resolve(folder) && isExisting;
  const donor = options.reuse === undefined || isOwnDonor ? undefined : undo.use(openRun(options.reuse));
  const runId = existing ? readRun(existing).runId : randomBytes(6).toString('hex');

  const executors = new Map<string | null, Promise<Executor>>();
  function executorFor(name: string | null): Promise<Executor> {
    if (!executors.has(name))
      executors.set(name, createExecutor({ settings, cluster: name ?? undefined, runId, machine }));
    return executors.get(name)!;
  }
  async function closeExecutors(): Promise<void> {
    await Promise.allSettled([...executors.values()].map(async (executor) => (await executor).close()));
  }
  undo.defer(closeExecutors);

  const changes = compareDefinition(existing, definition);
  const damage = existing && options.redoDamaged ? (await findDamage(existing)).damage : [];
  const failed = existing && options.retryFailed ? failedJobKeys(existing) : [];
  const firstStage =
    existing && damage.length + failed.length === 0 ? firstStageToRun(existing, changes, options) : 0;
  // With nothing left to do, neither the programs nor the cluster need be within reach.
  const executor = await executorFor(firstStage < plan.stages.length ? cluster : null);
  const { installations, problems } = await locatePrograms(plan, firstStage, executor);
  if (problems.some(isError)) throw new UserError(problems);

  const store = existing ?? undo.use(openRunForWriting(folder));
  if (!existing && readStageDigests(store)) {
    throw new UserError(`Another runner has just made a run in ${folder}.`, 'Give the command again.');
  }
  try {
    store.write(() => {
      reopenJobs(store, [...failed, ...forgetDamage(store, damage)]);
      if (options.retryFailed) reopenBrokenSystems(store);
      applyDefinition(store, definition, { runId, cluster }, changes);
    });
    store.commit();
  } catch (error) {
    throw explainStorageFault(error, folder);
  }
  undo.move();
  const equipment = {
    store,
    plan,
    machine,
    cluster,
    executor,
    executorFor,
    closeExecutors,
    installations,
    donor,
    workers: options.workers ?? new Workers(machine.cores),
  };
  return new Campaign(equipment, { changes, warnings: problems, via });
}

function hasRun(folder: string): boolean {
  using store = findRun(folder);
  return store !== undefined;
}

function firstStageToRun(
  store: Store,
  { systems, firstChangedStage }: Changes,
  { retryFailed = false }: RunOptions,
): number {
  if (systems.added + systems.changed > 0) return 0;
  const hasEdit = firstChangedStage !== undefined;
  return Math.min(
    firstChangedStage ?? Infinity,
    earliestUnsettledStage(store, { failedToo: hasEdit || retryFailed }) ?? Infinity,
  );
}

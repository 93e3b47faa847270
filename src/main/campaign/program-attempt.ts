import { z } from 'zod';
import { findElement } from '../../shared/chem/elements.ts';
import { UserError } from '../../shared/model/problem.ts';
import type { Invocation, ProgramOperation } from '../backends/backend.ts';
import { findBackend, operationOf } from '../backends/registry.ts';
import type { Ending, Executor, Watch } from '../executors/executor.ts';
import {
  beginAttempt,
  endAttempt,
  nextAttemptNumber,
  setQueueState,
  type UnfinishedAttempt,
} from '../store/attempts.ts';
import { DamagedStore, diskFull } from '../store/faults.ts';
import { freeSpaceMb } from '../store/file-system.ts';
import { attemptFolder, pathInRun } from '../store/files.ts';
import { type JobState, setJobState } from '../store/jobs.ts';
import { type Attempt, type AttemptResult, recordEnd, taskOf, workerCrashed } from './attempt.ts';
import { removeScratch, secureArtifacts, trimFlood, writeFreshFolder } from './attempt-folder.ts';
import type { Job } from './jobs.ts';
import type { Verdict } from './judge.ts';
import { pack } from './packed-task.ts';
import type { Release } from './pool.ts';
import type { Runner } from './runner.ts';
import { callOf, resourcesFor, resourcesSchema, type Step, stepSchema } from './steps.ts';

const OUTPUT_LIMIT_MB = 1000;

/** Below this, a program's failure says more about the disk than about the molecule. */
const MIN_FREE_SPACE_MB = 2;

const queuePlace = { cores: 1, memoryMb: 0 };

// These come back from the store and go into input files, and the store may be a stranger's.
const writtenValues = z.object({
  charge: z.int(),
  multiplicity: z.int(),
  coordinates: z.array(z.number()),
  molecule: z.object({ atoms: z.array(z.object({ element: z.string().refine(findElement) })) }),
});

const causes: Partial<Record<Ending['cause'], string>> = {
  time_limit: 'ran into its time limit. Raise time_limit, or give it more cores.',
  output_limit: `wrote more than ${OUTPUT_LIMIT_MB} MB of output and was stopped. The first 2 MB are kept.`,
  out_of_memory: 'ran out of memory. Raise memory_per_core.',
  preempted: 'was pre-empted on the cluster.',
  node_failure: 'was lost with the node that it ran on.',
};

export async function attemptWithProgram(runner: Runner, job: Job, step: Step): Promise<JobState> {
  const { store, executor, queuePool, machinePool } = runner;
  const { call, input } = taskOf({ job, step });
  if (!writtenValues.safeParse(input).success)
    throw new DamagedStore(store.folder, 'a molecule is unreadable');
  const installation = runner.installations.get(call.backend)!;
  const resources = resourcesFor(call, step, executor.jobLimit);
  const release = await (queuePool?.acquire(queuePlace, job.priority) ??
    machinePool.acquire(resources, job.priority));
  try {
    if (freeSpaceMb(store.folder) < MIN_FREE_SPACE_MB) throw diskFull(store.folder);
    const attempt: Attempt = { job, step, resources, number: nextAttemptNumber(store, job.key) };
    const record = {
      ...call,
      attempt: attempt.number,
      programVersion: installation.version,
      repair: step.repair,
    };
    let invocation: Invocation;
    try {
      const operation = operationOf(call) as ProgramOperation;
      invocation = operation.prepare(input, { resources, adjustments: step.adjustments }, installation);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      store.write(() => beginAttempt(store, job.key, record));
      const verdict: Verdict = { ok: false, reason: 'input_error', message: error.message };
      return recordEnd(runner, attempt, { verdict, seconds: 0 }, executor.jobLimit);
    }

    const launch = launchOf(runner, attempt);
    await writeFreshFolder(launch.folder, invocation.files);
    runner.halted.throwIfAborted();
    const folder = attemptFolder(job.jobId, attempt.number);
    store.write(() =>
      beginAttempt(store, job.key, { ...record, folder, cluster: runner.cluster, handover: attempt }),
    );
    store.commit();
    const { args, env } = invocation;
    const program = findBackend(call.backend)!.program!;
    const ending = await executor.run(
      { ...launch, program, installation, args, env },
      watchOf(runner, attempt),
    );
    release();
    return await conclude(runner, executor, attempt, ending);
  } finally {
    release();
  }
}

/** Waits for what an earlier runner started, or reads what it left. Starts nothing. */
export async function adoptAttempt(runner: Runner, unfinished: UnfinishedAttempt): Promise<void> {
  const { store } = runner;
  const attempt = readHandover(unfinished);
  const executor =
    attempt &&
    (await runner.executorFor(unfinished.cluster).catch((error: unknown) => {
      // The user has moved on from that cluster, and it is out of reach: its jobs are done again.
      if (!(error instanceof UserError)) throw error;
    }));
  if (!attempt || !executor) {
    store.write(() => {
      endAttempt(store, unfinished.jobKey, unfinished.attempt, { status: 'interrupted', seconds: null });
      setJobState(store, unfinished.jobKey, {
        status: 'ready',
        nextStep: JSON.parse(unfinished.step ?? 'null') ?? undefined,
      });
    });
    return;
  }
  const isLocal = unfinished.cluster === null;
  const release: Release | undefined = isLocal
    ? runner.machinePool.occupy(attempt.resources)
    : runner.queuePool?.occupy(queuePlace);
  try {
    const ending = await executor.adopt(launchOf(runner, attempt), watchOf(runner, attempt));
    release?.();
    // Whatever killed the runner most likely killed this too, which is no fault of the job.
    const diedWithRunner = isLocal && ending?.cause === 'killed';
    await conclude(
      runner,
      executor,
      attempt,
      ending ?? { cause: 'stopped', exitCode: null, seconds: 0 },
      diedWithRunner,
    );
  } finally {
    release?.();
  }
}

function readHandover({ handover, jobKey, jobId, attempt }: UnfinishedAttempt): Attempt | undefined {
  if (handover === null) return undefined;
  const { job, step, resources } = JSON.parse(handover) as Attempt;
  return {
    job: { ...job, key: jobKey, jobId },
    number: attempt,
    step: stepSchema.parse(step),
    resources: resourcesSchema.parse(resources),
  };
}

function launchOf({ store }: Runner, { job, step, number, resources }: Attempt) {
  return {
    key: `${job.jobId}-${number}`,
    folder: pathInRun(store.folder, attemptFolder(job.jobId, number)),
    resources,
    outputLimitMb: OUTPUT_LIMIT_MB,
    keep: operationOf(callOf(job, step)).contract.artifacts.map(({ name }) => name),
  };
}

const watchOf = ({ store, stopped, halt }: Runner, { job, number }: Attempt): Watch => ({
  signal: stopped,
  onQueueState(state) {
    try {
      store.write(() => setQueueState(store, job.key, number, state));
    } catch (error) {
      halt(error);
    }
  },
});

async function conclude(
  runner: Runner,
  executor: Executor,
  attempt: Attempt,
  ending: Ending,
  diedWithRunner = false,
): Promise<JobState> {
  const { store } = runner;
  const task = taskOf(attempt);
  const launch = launchOf(runner, attempt);
  const contracts = operationOf(task.call).contract.artifacts;
  if (ending.cause === 'output_limit') await trimFlood(launch.folder, launch.keep);
  const [read, artifacts] = await Promise.all([
    runner.workers
      .run('readOutput', { task: pack(task), folder: launch.folder, exitCode: ending.exitCode })
      .catch(workerCrashed),
    secureArtifacts(store.folder, attemptFolder(attempt.job.jobId, attempt.number), contracts),
  ]);

  const lastCoordinates = read.ok ? undefined : read.lastCoordinates;
  const isDiskFull = !read.ok && freeSpaceMb(store.folder) < MIN_FREE_SPACE_MB;
  const cause = causes[ending.cause];
  let verdict: AttemptResult['verdict'] = read;
  if (ending.cause === 'stopped' || diedWithRunner || isDiskFull) {
    verdict = { interrupted: true, lastCoordinates };
  } else if (cause) {
    const message = `${findBackend(task.call.backend)!.title} ${cause}`;
    verdict = { ok: false, reason: ending.cause, message, lastCoordinates };
  }
  if (isDiskFull) runner.halt(diskFull(store.folder));

  const { seconds, node, slurmJobId } = ending;
  const state = recordEnd(
    runner,
    attempt,
    { verdict, artifacts, seconds, node, slurmJobId },
    executor.jobLimit,
  );
  // The executor's own files may go only once no later runner could need them.
  await store.committed();
  executor.release(launch);
  await removeScratch(launch.folder, contracts);
  return state;
}

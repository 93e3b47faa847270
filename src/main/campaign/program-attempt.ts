import { hostname } from 'node:os';
import * as z from 'zod';
import { findElement } from '../../shared/chem/elements.ts';
import { messageOf } from '../../shared/model/problem.ts';
import type { Invocation, ProgramOperation } from '../backends/backend.ts';
import { findBackend, operationOf } from '../backends/registry.ts';
import { beginAttempt, nextAttemptNumber } from '../store/attempts.ts';
import { DamagedStore, diskFull } from '../store/faults.ts';
import { isDiskFull } from '../store/file-system.ts';
import { attemptFolder } from '../store/files.ts';
import type { JobState } from '../store/jobs.ts';
import type { Handover } from './adoption.ts';
import { type Attempt, recordEnd, taskOf } from './attempt.ts';
import { writeFreshFolder } from './attempt-folder.ts';
import { conclude } from './conclusion.ts';
import type { Job } from './jobs.ts';
import type { Verdict } from './judge.ts';
import { launchOf, queuePlace, watchOf } from './launch.ts';
import type { Runner } from './runner.ts';
import { resourcesFor, type Step } from './steps.ts';

// These come back from the store and go into input files, and the store may be a stranger's.
const writtenValues = z.object({
  charge: z.int(),
  multiplicity: z.int(),
  coordinates: z.array(z.number()),
  molecule: z.object({ atoms: z.array(z.object({ element: z.string().refine(findElement) })) }),
});

export async function attemptWithProgram(runner: Runner, job: Job, step: Step): Promise<JobState> {
  const { store, executor, queuePool, machinePool } = runner;
  const { call, input } = taskOf({ job, step });
  if (!writtenValues.safeParse(input).success)
    throw new DamagedStore(store.folder, 'a molecule is unreadable');
  const program = findBackend(call.backend)!.program!;
  const resources = resourcesFor(call, step, executor.jobLimit);
  const release = await (queuePool?.acquire(queuePlace, job.priority) ??
    machinePool.acquire(resources, job.priority));
  try {
    if (isDiskFull(store.folder)) throw diskFull(store.folder);
    // Asked each time, since the program may have been upgraded under the run.
    const installation = await executor.locate(program);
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
      store.write(() => beginAttempt(store, job.key, record));
      const verdict: Verdict = { ok: false, reason: 'input_error', message: messageOf(error) };
      return recordEnd(runner, attempt, { verdict, seconds: 0 }, executor.jobLimit);
    }

    const launch = launchOf(runner, attempt);
    await writeFreshFolder(launch.folder, invocation.files);
    runner.halted.throwIfAborted();
    const folder = attemptFolder(job.jobId, attempt.number);
    const handover: Handover = { ...attempt, host: hostname() };
    store.write(() => beginAttempt(store, job.key, { ...record, folder, cluster: runner.cluster, handover }));
    store.commit();
    const { args, env } = invocation;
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

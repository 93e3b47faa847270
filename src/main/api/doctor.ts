import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Diagnosis } from '../../shared/ipc/settings.ts';
import { UserError } from '../../shared/model/problem.ts';
import { pathKey, type UserSettings } from '../../shared/model/user-settings.ts';
import type { Backend } from '../backends/backend.ts';
import { backends } from '../backends/registry.ts';
import { runSelfTest } from '../campaign/self-test.ts';
import type { Executor } from '../executors/executor.ts';
import { ProgramMissing } from '../executors/find-program.ts';
import { createExecutor } from '../executors/index.ts';
import { temporaryFolder } from '../platform/temporary-folder.ts';
import { machineResources } from '../platform/user-settings.ts';

export interface Examination {
  settings: UserSettings;
  cluster?: string;
  /** Without it, all of them. */
  backend?: string;
  /** False only looks for the programs. */
  withJobs: boolean;
  signal?: AbortSignal;
  /** Where the test jobs stand in a cluster's queue. */
  onProgress?(message: string): void;
}

/** Finds each backend's program and gives it a real job. Throws a `UserError` when the cluster is out of reach. */
export async function examine(examination: Examination): Promise<Diagnosis[]> {
  const { settings, cluster, withJobs, signal = new AbortController().signal } = examination;
  const executor = await createExecutor({
    settings,
    cluster,
    runId: randomUUID(),
    machine: machineResources(settings),
  });
  const onQueueState = (state: string) => examination.onProgress?.(state || 'running');
  const watched: Executor = { ...executor, run: (launch) => executor.run(launch, { signal, onQueueState }) };
  const chosen = backends.filter(({ name, program }) => program && name === (examination.backend ?? name));
  try {
    return await Promise.all([
      ...(cluster === undefined ? [] : [examineSlurm(watched, signal)]),
      ...chosen.map((backend) => examineBackend(backend, watched, withJobs)),
    ]);
  } finally {
    await executor.close();
  }
}

async function examineBackend(backend: Backend, executor: Executor, withJob: boolean): Promise<Diagnosis> {
  const program = backend.program!;
  const subject = { name: backend.name, title: program.title, setting: pathKey(program) };
  try {
    const installation = await executor.locate(program);
    const found = { ...subject, path: installation.path, version: installation.version };
    if (!withJob || !backend.selfTest) return { ...found, status: 'found' };
    const { ok, message } = await runSelfTest(backend, executor, installation);
    if (ok) return { ...found, status: 'ok', message };
    return {
      ...found,
      status: 'failed',
      message,
      remedy: `Repair it, or set ${subject.setting} to another copy.`,
    };
  } catch (error) {
    return { ...subject, ...refusal(error) };
  }
}

/** Tells a fault of the cluster from one of a program, and tests a cluster that has no program yet. */
async function examineSlurm(executor: Executor, signal: AbortSignal): Promise<Diagnosis> {
  const subject = { name: 'slurm', title: 'Slurm' };
  await using folder = await temporaryFolder();
  const launch = {
    key: 'test',
    folder: folder.path,
    program: { name: 'test' },
    installation: { path: '/bin/sh' },
    args: ['-c', 'echo here'],
    env: {},
    resources: { cores: 1, memoryMb: 100, timeLimitMinutes: 1 },
    outputLimitMb: 1,
    keep: ['job.out'],
  };
  try {
    const { cause, node, slurmJobId } = await executor.run(launch, { signal, onQueueState() {} });
    executor.release(launch);
    if (cause === 'exited' && (await readFile(join(folder.path, 'job.out'), 'utf8')) === 'here\n') {
      return { ...subject, status: 'ok', message: `Job ${slurmJobId} ran on ${node}.` };
    }
    const message = `The test job gave no answer (${cause.replaceAll('_', ' ')}).`;
    return {
      ...subject,
      status: 'failed',
      message,
      remedy: 'Check that the nodes share the working folder.',
    };
  } catch (error) {
    return { ...subject, ...refusal(error) };
  }
}

function refusal(error: unknown): Pick<Diagnosis, 'status' | 'message' | 'remedy'> {
  if (!(error instanceof UserError)) throw error;
  const [{ message, remedy }] = error.problems;
  return { status: error instanceof ProgramMissing ? 'missing' : 'failed', message, remedy };
}

import { randomBytes } from 'node:crypto';
import { checkSettings } from '../../shared/model/check-settings.ts';
import { UserError } from '../../shared/model/problem.ts';
import type { Installation } from '../../shared/model/program.ts';
import { attemptFiles } from '../backends/attempt-files.ts';
import {
  type Backend,
  type JobInput,
  type Outcome,
  type ProgramOperation,
  runsProgram,
} from '../backends/backend.ts';
import { operationOf } from '../backends/registry.ts';
import type { Executor } from '../executors/executor.ts';
import { temporaryFolder } from '../platform/temporary-folder.ts';
import { writeFreshFolder } from './attempt-folder.ts';
import { waterInput } from './water.ts';
import { firstStep, resourcesFor } from './steps.ts';

export interface SelfTestResult {
  ok: boolean;
  message: string;
  seconds: number;
}

const TIME_LIMIT_MINUTES = 5;

/** Gives a backend one real job on water, and checks the energy against the range that it states. */
export async function runSelfTest(
  backend: Backend,
  executor: Executor,
  installation: Installation | undefined,
  signal: AbortSignal = new AbortController().signal,
): Promise<SelfTestResult> {
  const { selfTest } = backend;
  if (!selfTest) return { ok: true, message: 'It has no test job.', seconds: 0 };
  const startMs = performance.now();
  const operation = operationOf({ backend: backend.name, operation: selfTest.operation });
  const input = await waterInput(checkSettings(operation.contract.settings, selfTest.settings).values);
  const outcome = runsProgram(operation)
    ? await runProgram(backend, operation, input, executor, installation!, signal)
    : await operation.run(input);
  const seconds = (performance.now() - startMs) / 1000;
  if (!outcome.ok) return { ok: false, message: outcome.message, seconds };

  const energy = outcome.energyHartree ?? outcome.conformers?.[0]?.energyHartree ?? NaN;
  const { min = -Infinity, max = Infinity } = selfTest.energyHartree ?? {};
  if (energy >= min && energy <= max)
    return {
      ok: true,
      message: outcome.conformers ? 'It found the shape of water.' : `Water gave ${energy.toFixed(6)} Eh.`,
      seconds,
    };
  return { ok: false, message: `Water gave ${energy} Eh, where ${min} to ${max} is right.`, seconds };
}

async function runProgram(
  backend: Backend,
  operation: ProgramOperation,
  input: JobInput,
  executor: Executor,
  installation: Installation,
  signal: AbortSignal,
): Promise<Outcome> {
  const { contract } = operation;
  const resources = {
    ...resourcesFor({ ...contract, settings: input.settings }, firstStep, executor.jobLimit),
    timeLimitMinutes: TIME_LIMIT_MINUTES,
  };
  await using temporary = await temporaryFolder();
  const folder = temporary.path;
  try {
    const { files, args, env } = operation.prepare(input, { resources, adjustments: {} }, installation);
    await writeFreshFolder(folder, files);
    const launch = {
      key: `test-${randomBytes(6).toString('hex')}`,
      folder,
      program: backend.program!,
      installation,
      args,
      env,
      resources,
      outputLimitMb: 50,
      keep: contract.artifacts.map(({ name }) => name),
    };
    const { cause, exitCode } = await executor.run(launch, { signal, onQueueState() {} });
    executor.release(launch);
    if (cause === 'exited' || cause === 'killed')
      return await operation.read(input, attemptFiles(folder), exitCode);
    return { ok: false, reason: cause, message: `The test job ended early: ${cause.replaceAll('_', ' ')}.` };
  } catch (error) {
    if (error instanceof UserError) return { ok: false, reason: 'not_started', message: error.message };
    throw error;
  }
}

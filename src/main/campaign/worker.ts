import { findDuplicates } from '../../shared/chem/duplicates.ts';
import type { Molecule } from '../../shared/model/molecule.ts';
import type { Drop } from '../../shared/model/product.ts';
import { attemptFiles } from '../backends/attempt-files.ts';
import type { EmbeddedOperation, ProgramOperation } from '../backends/backend.ts';
import { operationOf } from '../backends/registry.ts';
import { judge, type Verdict } from './judge.ts';
import { type PackedTask, unpack } from './packed-task.ts';

// The heavy work of a campaign. Each export is called by name from workers.ts.

/** Nearly every workflow begins with it. */
export async function loadSearch(): Promise<void> {
  (await import('../conformers/generate.ts')).assembleKernels();
}

export async function runEmbedded(packed: PackedTask): Promise<Verdict> {
  const task = unpack(packed);
  return judge(task, await (operationOf(task.call) as EmbeddedOperation).run(task.input));
}

export async function readOutput(request: {
  task: PackedTask;
  folder: string;
  exitCode: number | null;
}): Promise<Verdict> {
  const { folder, exitCode } = request;
  const task = unpack(request.task);
  const operation = operationOf(task.call) as ProgramOperation;
  return judge(task, await operation.read(task.input, attemptFiles(folder), exitCode));
}

export async function duplicates(request: {
  molecule: Molecule;
  members: Parameters<typeof findDuplicates>[1];
}): Promise<Drop[]> {
  return findDuplicates(request.molecule, request.members);
}

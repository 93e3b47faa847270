import { findDuplicates } from '../../shared/chem/duplicates.ts';
import type { Molecule } from '../../shared/model/molecule.ts';
import type { Drop } from '../../shared/model/product.ts';
import type { System } from '../../shared/model/system.ts';
import { attemptFiles } from '../backends/attempt-files.ts';
import type { EmbeddedOperation, ProgramOperation } from '../backends/backend.ts';
import { operationOf } from '../backends/registry.ts';
import { judge, type Task, type Verdict } from './judge.ts';

// The heavy work of a campaign. Each export is called by name from workers.ts.

export async function perceive(system: Pick<System, 'smiles' | 'structure'>): Promise<Molecule> {
  const { perceiveMolecule } = await import('../perception/molecule.ts');
  return perceiveMolecule(system);
}

export async function runEmbedded(task: Task): Promise<Verdict> {
  return judge(task, await (operationOf(task.call) as EmbeddedOperation).run(task.input));
}

export async function readOutput(request: {
  task: Task;
  folder: string;
  exitCode: number | null;
}): Promise<Verdict> {
  const { task, folder, exitCode } = request;
  const operation = operationOf(task.call) as ProgramOperation;
  return judge(task, await operation.read(task.input, attemptFiles(folder), exitCode));
}

export async function duplicates(request: {
  molecule: Molecule;
  members: Parameters<typeof findDuplicates>[1];
}): Promise<Drop[]> {
  return findDuplicates(request.molecule, request.members);
}

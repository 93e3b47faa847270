import type { Backend, Operation } from './backend.ts';
import { builtin } from './builtin/index.ts';
import { fake } from './fake/index.ts';
import { orca } from './orca/index.ts';
import { psi4 } from './psi4/index.ts';
import { rdkit } from './rdkit/index.ts';
import { xtb } from './xtb/index.ts';

export const backends: readonly Backend[] = [builtin, rdkit, xtb, orca, psi4, fake];

export const findBackend = (name: string): Backend | undefined =>
  backends.find((backend) => backend.name === name);

/** For a stage that the planner has checked. */
export function operationOf(stage: { backend: string; operation: string }): Operation {
  const operation = findBackend(stage.backend)?.operations.find(
    ({ contract }) => contract.operation === stage.operation,
  );
  if (!operation) throw new Error(`No operation ${stage.backend}.${stage.operation}`);
  return operation;
}

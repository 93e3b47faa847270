import type { StageInputFiles } from '../../shared/ipc/workflow.ts';
import { checkSettings } from '../../shared/model/check-settings.ts';
import { UserError } from '../../shared/model/problem.ts';
import type { Installation } from '../../shared/model/program.ts';
import type { Settings } from '../../shared/model/setting.ts';
import type { System } from '../../shared/model/system.ts';
import type { Plan } from '../../shared/model/workflow.ts';
import { type EmbeddedOperation, type JobInput, runsProgram } from '../backends/backend.ts';
import { findBackend, operationOf } from '../backends/registry.ts';
import { pack } from '../campaign/packed-task.ts';
import { firstStep, resourcesFor } from '../campaign/steps.ts';
import { waterInput } from '../campaign/water.ts';
import { Workers } from '../campaign/workers.ts';
import { createExecutor } from '../executors/index.ts';
import { perceiveMolecule } from '../perception/molecule.ts';
import { machineResources, readUserSettings } from '../platform/user-settings.ts';

/**
 * The files and command that a stage would write on this machine: for one conformer of `system`, or
 * for water. Undefined for a stage that runs inside Molsemble. Runs no job.
 */
export async function previewInput(
  plan: Plan,
  stageIndex: number,
  system?: System,
): Promise<StageInputFiles | undefined> {
  const stage = plan.stages[stageIndex];
  const operation = operationOf(stage);
  if (!runsProgram(operation)) return undefined;
  const program = findBackend(stage.backend)!.program!;
  const settings = readUserSettings();
  const executor = await createExecutor({ settings, runId: 'preview', machine: machineResources(settings) });
  const found = await executor.locate(program).catch((error: unknown) => {
    if (error instanceof UserError) return undefined;
    throw error;
  });
  await executor.close();

  const installation: Installation = found ?? {
    path: program.executables[0],
    version: program.newestVersion ?? '',
    features: [],
  };
  const sample = system && !system.invalid ? await sampleOf(system, stage.settings) : undefined;
  const input = sample ?? (await waterInput(stage.settings));
  const tuning = { resources: resourcesFor(stage, firstStep, executor.jobLimit), adjustments: {} };
  const { files, args } = operation.prepare(input, tuning, installation);
  return {
    files,
    command: [installation.path, ...args].join(' '),
    isInstalled: found !== undefined,
    systemId: sample && system?.systemId,
  };
}

let lastSample: { key: string; input: JobInput | undefined } | undefined;

/** Remembers the last system, since the editor asks again at every change of a setting. */
async function sampleOf(system: System, settings: Settings): Promise<JobInput | undefined> {
  const key = JSON.stringify([system.smiles, system.charge, system.multiplicity]);
  if (lastSample?.key !== key) lastSample = { key, input: await embed(system) };
  return lastSample.input && { ...lastSample.input, settings };
}

async function embed({ smiles, structure, charge, multiplicity }: System): Promise<JobInput | undefined> {
  const search = { backend: 'builtin', operation: 'generate_conformers' };
  const { contract } = operationOf(search) as EmbeddedOperation;
  const settings = checkSettings(contract.settings, { max_conformers: 1 }).values;
  const workers = new Workers(0);
  try {
    const molecule = await perceiveMolecule({ smiles, structure });
    const input = { molecule, charge: charge!, multiplicity: multiplicity!, settings, coordinates: [] };
    const verdict = await workers.run(
      'runEmbedded',
      pack({
        call: { ...search, settings },
        input,
        displacementA: 0,
      }),
    );
    const product = verdict.ok ? verdict.results.products[0].product : undefined;
    return product?.type === 'geometry' ? { ...input, coordinates: product.coordinates } : undefined;
  } finally {
    await workers.close();
  }
}

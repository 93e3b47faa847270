import { hash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Settings } from '../../shared/model/setting.ts';
import type { System } from '../../shared/model/system.ts';
import type { Plan, Stage } from '../../shared/model/workflow.ts';
import { operationOf } from '../backends/registry.ts';

/** An operation with its settings. */
export type Call = Pick<Stage, 'backend' | 'operation' | 'settings'>;

export const digest = (value: unknown): string => hash('sha256', JSON.stringify(value));

/**
 * What a call adds to a fingerprint. Settings at their default stay out, so that a release may add one
 * without discarding finished work; a changed default needs a new `recipeVersion`.
 */
export function recipeOf(call: Call, { withResources = false } = {}): unknown {
  const { contract } = operationOf(call);
  const settings: Settings = {};
  for (const name of Object.keys(call.settings).sort()) {
    const spec = contract.settings[name];
    const counts = spec.affectsResult || withResources;
    if (counts && !isDeepStrictEqual(call.settings[name], spec.default)) settings[name] = call.settings[name];
  }
  return [call.backend, call.operation, contract.recipeVersion, settings];
}

/** When one changes, systems go back to that stage; jobs whose fingerprint is the same are then kept. */
export const stageDigests = (plan: Plan): string[] =>
  plan.stages.map((stage) =>
    digest([
      stage.id,
      recipeOf(stage, { withResources: true }),
      stage.inputs.map(({ producer }) => producer),
      stage.kind === 'selection' ? plan.settings.temperature : null,
    ]),
  );

export const systemDigest = (system: System): string =>
  digest([system.smiles, system.charge, system.multiplicity, system.structure, system.invalid !== undefined]);

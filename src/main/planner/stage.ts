import { checkSettings, isMapping } from '../../shared/model/check-settings.ts';
import type { OperationContract } from '../../shared/model/contract.ts';
import type { Problem } from '../../shared/model/problem.ts';
import { suggestName } from '../../shared/model/spelling.ts';
import type { Stage, WorkflowSettings } from '../../shared/model/workflow.ts';
import type { Backend, Operation } from '../backends/backend.ts';
import { type Report, resolveInputs } from './inputs.ts';

const stageKeys = ['id', 'backend', 'operation', 'settings', 'inputs', 'kind', 'consumes', 'produces'];

interface Context {
  backends: readonly Backend[];
  earlier: readonly Stage[];
  policy: WorkflowSettings['dependency_policy'];
}

export function planStage(
  written: unknown,
  index: number,
  context: Context,
): { stage?: Stage; problems: Problem[] } {
  const problems: Problem[] = [];
  const place = ['stages', index];
  const report: Report = (path, message, remedy) =>
    problems.push({ severity: 'error', path: [...place, ...path], message, remedy });
  if (!isMapping(written)) {
    report([], `Stage ${index + 1} is not a set of keys.`, 'Give it a "backend" and an "operation".');
    return { problems };
  }
  for (const key of Object.keys(written)) {
    if (!stageKeys.includes(key)) report([key], `Unknown key "${key}".`, remedyForKey(key, written, context));
  }
  const id = stageId(written.id, index, context.earlier, report);
  const operation = findOperation(written, context.backends, report);
  if (!operation) return { problems };

  const { contract } = operation;
  const { values: settings, problems: faults } = checkSettings(contract.settings, written.settings);
  const isSound = faults.length === 0;
  if (isSound) faults.push(...(operation.check?.(settings, context.earlier) ?? []));
  problems.push(
    ...faults.map((fault) => ({ ...fault, path: [...place, 'settings', ...(fault.path ?? [])] })),
  );
  checkClaims(written, contract, report);

  const search = context.earlier.find(({ kind }) => kind === 'conformer_generation');
  if (search && contract.kind === 'conformer_generation') {
    report(
      ['operation'],
      `Stage "${search.id}" already makes the conformers, and a system has one ensemble.`,
      'Remove one of the two, or put them in separate workflows.',
    );
  }
  // An unknown operation further up might have made the product, so its absence is no second error.
  const isComplete = context.earlier.length === index;
  const stage: Stage = {
    id,
    backend: contract.backend,
    operation: contract.operation,
    kind: contract.kind,
    scope: contract.scope,
    settings,
    inputs: resolveInputs(
      written.inputs,
      contract,
      context.earlier,
      context.policy,
      isComplete ? report : () => {},
    ),
    produces: contract.produces.map(({ type }) => type),
    level: isSound ? (operation.level?.(settings) ?? '') : '',
  };
  return { stage, problems };
}

function remedyForKey(key: string, written: Record<string, unknown>, { backends }: Context): string {
  const specs = findOperation(written, backends, () => {})?.contract.settings ?? {};
  return Object.hasOwn(specs, key) ? 'Move it under "settings".' : suggestName(key, stageKeys);
}

function stageId(written: unknown, index: number, earlier: readonly Stage[], report: Report): string {
  const fallback = `stage_${String(index + 1).padStart(3, '0')}`;
  const isText = typeof written === 'string' || typeof written === 'number';
  const id = isText ? String(written).trim() : fallback;
  if ((!isText && written !== undefined) || !/^[^\p{Cc}]{1,80}$/u.test(id)) {
    report(['id'], 'A stage id is one line of 1 to 80 characters.', 'Give a short name such as "relax".');
    return fallback;
  }
  if (earlier.some((stage) => stage.id === id)) {
    report(['id'], `Two stages have the id "${id}".`, 'Give each stage its own id.');
  }
  return id;
}

function findOperation(
  written: Record<string, unknown>,
  backends: readonly Backend[],
  report: Report,
): Operation | undefined {
  function choose<Item>(key: string, items: readonly Item[], nameOf: (item: Item) => string, of = '') {
    const names = items.map(nameOf);
    const given = written[key];
    if (typeof given !== 'string') {
      report([key], `The stage names no ${key}.`, `Add "${key}:" with one of ${names.join(', ')}.`);
      return undefined;
    }
    const found = items[names.indexOf(given.trim().toLowerCase())] as Item | undefined;
    if (!found) report([key], `Unknown ${key} "${given}"${of}.`, suggestName(given, names));
    return found;
  }
  const backend = choose('backend', backends, ({ name }) => name);
  return (
    backend &&
    choose('operation', backend.operations, ({ contract }) => contract.operation, ` of ${backend.name}`)
  );
}

/** `kind`, `consumes` and `produces` only restate the contract, and must agree with it. */
function checkClaims(written: Record<string, unknown>, contract: OperationContract, report: Report): void {
  const actual = {
    kind: [contract.kind],
    consumes: contract.consumes,
    produces: contract.produces.map(({ type }) => type),
  };
  for (const [key, truth] of Object.entries(actual)) {
    if (written[key] === undefined) continue;
    const claimed = new Set([written[key] ?? []].flat());
    if (claimed.symmetricDifference(new Set(truth)).size === 0) continue;
    const correct = key === 'kind' ? truth[0] : `[${truth.join(', ')}]`;
    report(
      [key],
      `"${key}" does not match the contract of ${contract.backend}.${contract.operation}.`,
      `Write "${key}: ${correct}", or leave it out.`,
    );
  }
}

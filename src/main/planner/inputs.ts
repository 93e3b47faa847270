import { isMapping } from '../../shared/model/check-settings.ts';
import type { OperationContract, ProductType } from '../../shared/model/contract.ts';
import type { Stage, StageInput, WorkflowSettings } from '../../shared/model/workflow.ts';

/** Reports an error at a path inside the stage. */
export type Report = (path: (string | number)[], message: string, remedy: string) => void;

const howToGet: Partial<Record<ProductType, string>> = {
  geometry: 'Put builtin.generate_conformers, or builtin.load_conformers, before it.',
  energy: 'Put an optimisation or a single point before it.',
  frequencies: 'Put a frequency calculation before it.',
};

/** For each product that a stage consumes, the earlier stage that supplies it. */
export function resolveInputs(
  written: unknown,
  contract: OperationContract,
  earlier: readonly Stage[],
  policy: WorkflowSettings['dependency_policy'],
  report: Report,
): StageInput[] {
  const name = `${contract.backend}.${contract.operation}`;
  const named = isMapping(written) ? written : {};
  if (written !== undefined && written !== null && !isMapping(written)) {
    report(
      ['inputs'],
      '"inputs" maps a product to a stage id.',
      'Write it as "inputs: { geometry: relax }".',
    );
  }
  for (const type of Object.keys(named)) {
    if (contract.consumes.includes(type as ProductType)) continue;
    const takes = contract.consumes.length > 0 ? contract.consumes.join(' and ') : 'no product';
    report(['inputs', type], `${name} does not consume "${type}".`, `It takes ${takes}.`);
  }

  return contract.consumes.flatMap((type) => {
    const candidates = earlier.filter(({ produces }) => produces.includes(type)).map(({ id }) => id);
    const listed = candidates.map((id) => `"${id}"`).join(', ');
    if (candidates.length === 0) {
      report(
        [],
        `${name} needs ${type}, which no earlier stage makes.`,
        howToGet[type] ?? 'Add a stage that does.',
      );
      return [];
    }
    const producer = named[type] === undefined ? candidates.at(-1)! : String(named[type]);
    if (!candidates.includes(producer)) {
      report(['inputs', type], `No earlier stage "${producer}" makes ${type}.`, `Name one of ${listed}.`);
      return [];
    }
    if (named[type] === undefined && policy === 'strict' && candidates.length > 1) {
      report(
        [],
        `Under the strict policy, ${type} is ambiguous for ${name}: it could come from ${listed}.`,
        `Name the stage, as in "inputs: { ${type}: ${producer} }".`,
      );
    }
    return [{ type, producer, candidates }];
  });
}

export function producerOf(stage: Stage, type: ProductType, stages: readonly Stage[]): Stage | undefined {
  const producer = stage.inputs.find((input) => input.type === type)?.producer;
  return stages.find(({ id }) => id === producer);
}

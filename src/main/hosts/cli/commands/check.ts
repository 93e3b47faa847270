import type { Command } from 'commander';
import { isError, type Problem } from '../../../../shared/model/problem.ts';
import type { Plan } from '../../../../shared/model/workflow.ts';
import { expectedJobs } from '../../../planner/estimate.ts';
import { exitCodes } from '../exit-codes.ts';
import type { TableFlags } from '../inputs.ts';
import { plural, print, printJson, printProblems, printTable, say } from '../output.ts';
import { addTableOptions } from '../table-options.ts';

export function register(program: Command): void {
  const command = program
    .command('check')
    .summary('list every problem of a workflow and a table, or show the plan')
    .description('Lists every problem of a workflow and a table, or shows the plan. Writes nothing.')
    .argument('<workflow>', 'the workflow, a YAML file')
    .argument('[systems]', 'the molecules: a table with a smiles column, or a structure file')
    .option('--json', 'print the problems, the plan and the systems as JSON')
    .action(check);
  addTableOptions(command);
}

async function check(
  workflowFile: string,
  systemsFile: string | undefined,
  flags: TableFlags & { json?: boolean },
) {
  const [{ readInputs }, { checkPrograms }] = await Promise.all([
    import('../inputs.ts'),
    import('../../../api/check-programs.ts'),
  ]);
  const { plan, table, problems } = await readInputs(workflowFile, systemsFile, flags);
  if (plan) problems.push(...(await checkPrograms(plan)));
  const errors = problems.filter(isError).length;
  process.exitCode = errors > 0 ? exitCodes.badInput : exitCodes.ok;
  const systemCount = table?.systems.filter(({ invalid }) => !invalid).length;

  if (flags.json) {
    return printJson({
      ok: errors === 0,
      problems: problems.map(problemDocument),
      plan: plan ? planDocument(plan, systemCount) : null,
      systems:
        table?.systems.map(({ entryId, systemId, smiles, charge, multiplicity, inferred, invalid }) => ({
          entry_id: entryId,
          system_id: systemId,
          smiles,
          charge,
          multiplicity,
          inferred,
          valid: !invalid,
        })) ?? null,
    });
  }
  printProblems(problems);
  if (!plan || errors > 0) return say(`${plural(errors, 'error')}.`);
  const jobs = expectedJobs(plan, systemCount ?? 1);
  printTable(
    ['stage', 'operation', 'level', 'takes', systemCount === undefined ? 'jobs per system' : 'jobs'],
    plan.stages.map(({ id, backend, operation, level, inputs, scope }, index) => [
      id,
      `${backend}.${operation}`,
      level,
      inputs.map(({ type, producer }) => `${type} from ${producer}`).join(', '),
      jobs[index] === null ? '' : `${scope === 'conformer' ? '≤ ' : ''}${jobs[index].toLocaleString('en')}`,
    ]),
  );
  print(
    `\nNo errors${systemCount === undefined ? '' : ` in the workflow or its ${plural(systemCount, 'system')}`}.`,
  );
}

const problemDocument = ({ severity, file, line, row, column, systemId, message, remedy }: Problem) => ({
  severity,
  file,
  line,
  row,
  column,
  system_id: systemId,
  message,
  remedy,
});

function planDocument(plan: Plan, systemCount: number | undefined) {
  const jobs = systemCount === undefined ? [] : expectedJobs(plan, systemCount);
  return {
    ...plan.settings,
    // Key by key, since these are public and a stage's own fields are not.
    stages: plan.stages.map((stage, index) => ({
      stage_id: stage.id,
      backend: stage.backend,
      operation: stage.operation,
      kind: stage.kind,
      scope: stage.scope,
      settings: stage.settings,
      inputs: stage.inputs.map(({ type, producer, candidates }) => ({ type, producer, candidates })),
      produces: stage.produces,
      level: stage.level,
      max_jobs: jobs[index] ?? null,
    })),
  };
}

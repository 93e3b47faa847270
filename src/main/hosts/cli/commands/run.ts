import type { Command } from 'commander';
import { isError, UserError } from '../../../../shared/model/problem.ts';
import { exitCodes } from '../exit-codes.ts';
import type { TableFlags } from '../inputs.ts';
import { plural, printProblems, say } from '../output.ts';
import { addRunOptions, type RunFlags } from '../run-options.ts';
import { assumeNoSpareCores } from '../spare-cores.ts';
import { addTableOptions } from '../table-options.ts';

type Flags = TableFlags & RunFlags & { out: string; skipInvalid?: boolean };

export function register(program: Command): void {
  const command = program
    .command('run')
    .summary('run a campaign, or what is new or unfinished in one')
    .description(
      'Runs a workflow on a table of molecules. Give the command again after an interruption, or after\n' +
        'editing either file: only what is new or unfinished runs. Ctrl-C stops it and loses no finished job.',
    )
    .argument('<workflow>', 'the workflow, a YAML file')
    .argument('<systems>', 'the molecules: a table with a smiles column, or a structure file')
    .requiredOption('--out <run>', 'the folder of the run: a new one, or the same as before')
    .option('--skip-invalid', 'run the good rows, and record the others as failed')
    .addHelpText('after', '\nExample:\n  molsemble run workflow.yaml molecules.csv --out my-run')
    .action(run);
  addRunOptions(command);
  addTableOptions(command);
}

async function run(workflowFile: string, systemsFile: string, flags: Flags): Promise<void> {
  assumeNoSpareCores();
  const [{ Workers }, { machineResources, readUserSettings }] = await Promise.all([
    import('../../../campaign/workers.ts'),
    import('../../../platform/user-settings.ts'),
  ]);
  // They get ready while the table is checked.
  const workers = new Workers(machineResources(readUserSettings(), flags.cores).cores).startEarly();
  const [{ readInputs }, { startCampaign }, { followCampaign }] = await Promise.all([
    import('../inputs.ts'),
    import('../../../campaign/start.ts'),
    import('../follow.ts'),
  ]);
  const { workflowText, plan, table, problems } = await readInputs(workflowFile, systemsFile, flags);
  const errors = problems.filter(isError);
  const areOfRows = plan && table && errors.every(({ row }) => row !== undefined);
  if (!areOfRows) throw new UserError(problems);
  if (errors.length > 0 && !flags.skipInvalid) {
    printProblems(problems, { maxWarnings: 10 });
    say(
      `${plural(errors.length, 'error')}; nothing was run. Correct the table, or add --skip-invalid to run the good rows.`,
    );
    process.exitCode = exitCodes.badInput;
    return;
  }
  printProblems(problems, { maxWarnings: 10 });

  const { out: folder, cores, cluster, reuse } = flags;
  const options = { folder, cores, cluster, reuse, workers, via: 'command line' as const };
  await followCampaign(() => startCampaign({ workflowText, plan, table }, options), options);
}

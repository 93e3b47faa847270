import { type Command, Option } from 'commander';
import { formats, rowMeanings, tableNames } from '../../../../shared/model/exported-table.ts';
import type { ExportFlags } from '../export-run.ts';

export function register(program: Command): void {
  program
    .command('export')
    .summary('write a table or the conformers of a run')
    .description('Writes a table or the conformers of a run, finished or not.')
    .argument('<run>', 'the folder of the run')
    .addOption(
      new Option('--table <table>', 'default: systems, or conformers for sdf and xyz').choices(tableNames),
    )
    .addOption(new Option('--format <format>', 'default: by the ending of -o, else csv').choices(formats))
    .option('--stage <id>', 'show the run as it stood after this stage')
    .option('--all', 'add dropped conformers and superseded jobs')
    .option('-o, --out <file>', 'write to a file in place of standard output')
    .addHelpText(
      'after',
      `
A row of each table is:
${tableNames.map((table) => `  ${table.padEnd(12)}${rowMeanings[table]}`).join('\n')}

Examples:
  molsemble export my-run -o results.xlsx
  molsemble export my-run --table conformers --stage relax -o relaxed.csv
  molsemble export my-run -o conformers.sdf`,
    )
    .action(async (run: string, flags: ExportFlags) => {
      const { exportRun } = await import('../export-run.ts');
      await exportRun(run, flags);
    });
}

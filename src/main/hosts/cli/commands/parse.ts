import type { Command } from 'commander';
import { plural, print, printable, printJson, printProblems } from '../output.ts';

export function register(program: Command): void {
  program
    .command('parse')
    .summary('read one ORCA output')
    .description(
      'Reads one output of ORCA 4, 5 or 6, and prints its outcome and results. ' +
        'The exit code is 0 whenever the file could be read, even if the calculation failed.',
    )
    .argument('<file>', "ORCA's output")
    .option('--json', 'print everything, with coordinates, charges, modes and shieldings')
    .addHelpText(
      'after',
      '\nOutcomes: ok, scf_not_converged, opt_not_converged, memory, mpi, input_error,\nother_error, truncated.',
    )
    .action(parse);
}

async function parse(file: string, { json }: { json?: boolean }): Promise<void> {
  const [{ readOrcaFile }, { summarise }] = await Promise.all([
    import('../../../backends/orca/output-file.ts'),
    import('../../../backends/orca/summary.ts'),
  ]);
  const report = await readOrcaFile(file);
  if (!report.version) {
    const message = 'It has no ORCA banner, so it may not be an ORCA output.';
    printProblems([{ severity: 'warning', file, message }]);
  }
  const summary = summarise(report);
  if (json) return printJson(summary);

  const warnings = (summary.warnings as string[] | undefined)?.join('\n');
  const entries = Object.entries({ ...summary, warnings }).filter(([, value]) => value !== undefined);
  const width = Math.max(...entries.map(([name]) => name.length)) + 2;
  for (const [name, value] of entries) {
    const text = Array.isArray(value) ? `${plural(value.length, 'item')} (see --json)` : String(value);
    print(name.padEnd(width) + printable(text).replaceAll('\n', `\n${' '.repeat(width)}`));
  }
}

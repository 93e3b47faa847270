import { Command, CommanderError } from 'commander';
import { messageOf, UserError } from '../../../shared/model/problem.ts';
import { molsembleVersion } from '../../platform/paths.ts';
import * as check from './commands/check.ts';
import * as doctor from './commands/doctor.ts';
import * as exportCommand from './commands/export.ts';
import * as init from './commands/init.ts';
import { openApp } from './commands/open.ts';
import * as parse from './commands/parse.ts';
import * as resume from './commands/resume.ts';
import * as run from './commands/run.ts';
import * as serve from './commands/serve.ts';
import * as status from './commands/status.ts';
import * as verify from './commands/verify.ts';
import { exitCodes } from './exit-codes.ts';
import { printProblems } from './output.ts';

const commands = [init, check, run, resume, status, exportCommand, parse, verify, doctor, serve];

// A reader that has seen enough, such as `head`, is no fault, and must not end a run either.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE' && error.code !== 'EIO') process.exitCode = exitCodes.badInput;
  });
}

// Under the launcher for an older Node: whoever kills that process means this one.
if (process.env.MOLSEMBLE_LAUNCHED && process.channel) {
  delete process.env.MOLSEMBLE_LAUNCHED;
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  process.channel.unref();
}

const program = new Command('molsemble')
  .description(
    'From a table of molecules to conformer ensembles, energies and descriptors.\nWithout a command, it opens the app.',
  )
  .version(molsembleVersion)
  .showHelpAfterError('Add --help to see how it is used.')
  .exitOverride()
  .addHelpText(
    'after',
    `
A first campaign:
  molsemble init
  molsemble run workflow.yaml molecules.csv --out my-run
  molsemble export my-run -o results.csv

Exit codes: 0 all well; 1 some systems failed, or verify found damage;
2 bad input or set-up; 3 paused for a fault, to be resumed; 130 interrupted.`,
  );
for (const { register } of commands) register(program);

try {
  await (process.argv.length > 2 ? program.parseAsync() : openApp());
} catch (error) {
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : exitCodes.badInput;
  if (!(error instanceof CommanderError)) await report(error);
}

async function report(error: unknown): Promise<void> {
  const { explainStorageFault } = await import('../../store/faults.ts');
  const isOfStore = String((error as { code?: unknown } | null)?.code).startsWith('SQLITE_');
  const explained = isOfStore ? explainStorageFault(error, 'this folder') : error;
  if (explained instanceof UserError) return printProblems(explained.problems, { maxWarnings: 10 });
  const remedy = 'If you cannot tell why, please report it; MOLSEMBLE_DEBUG=1 adds the details.';
  printProblems([{ severity: 'error', message: `${messageOf(error)}.`, remedy }]);
  if (process.env.MOLSEMBLE_DEBUG) console.error(error);
}

import type { Command } from 'commander';
import type { Verification } from '../../../store/verify.ts';
import { exitCodes } from '../exit-codes.ts';
import { commandLine, plural, print, printable } from '../output.ts';

export function register(program: Command): void {
  program
    .command('verify')
    .summary("check a run's store and the hash of every kept file")
    .description(
      "Checks a run's store and the hash of every kept file, and says what can be redone. Changes nothing.",
    )
    .argument('<run>', 'the folder of the run')
    .action(verify);
}

async function verify(folder: string): Promise<void> {
  const [{ openRun }, { verifyRun }, { DamagedStore, explainStorageFault }] = await Promise.all([
    import('../../../store/open.ts'),
    import('../../../store/verify.ts'),
    import('../../../store/faults.ts'),
  ]);
  try {
    using store = openRun(folder);
    const verification = await verifyRun(store);
    if (verification.storeFaults.length > 0) throw new DamagedStore(folder, verification.storeFaults[0]);
    report(folder, verification);
  } catch (error) {
    const explained = explainStorageFault(error, folder);
    if (!(explained instanceof DamagedStore)) throw explained;
    print(printable(explained.message));
    process.exitCode = exitCodes.someFailed;
  }
}

function report(folder: string, { damage, artifactsChecked }: Verification): void {
  if (damage.length === 0) return print(`The store and its ${plural(artifactsChecked, 'file')} are intact.`);
  for (const { what, path, jobId, systemId, conformerId, stageId } of damage) {
    const place = [`system ${JSON.stringify(systemId)}`, conformerId, `stage ${stageId}`]
      .filter(Boolean)
      .join(', ');
    print(printable(`${what}: ${path ?? `the stored result of job ${jobId}`} (${place})`));
  }
  const jobs = new Set(damage.filter(({ backsResult }) => backsResult).map(({ jobId }) => jobId)).size;
  print(
    jobs > 0
      ? `\nThe tables rest on ${plural(jobs, 'job')} with damage, which can be redone. Later jobs of the same conformers run again only if a geometry then differs:`
      : '\nNo number in the tables rests on these. To strike them from the record:',
  );
  print(`  ${commandLine('resume', folder, '--redo-damaged')}`);
  process.exitCode = exitCodes.someFailed;
}

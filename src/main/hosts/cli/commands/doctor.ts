import type { Command } from 'commander';
import type { Diagnosis } from '../../../../shared/ipc/settings.ts';
import { exitCodes } from '../exit-codes.ts';
import { plural, print, printable, printJson, say, styled } from '../output.ts';

export function register(program: Command): void {
  program
    .command('doctor')
    .summary('find the programs, and give each a real test job')
    .description(
      'Finds xtb, ORCA, Psi4 and RDKit, and gives each a real job on water. A program that is not ' +
        'installed is no fault. Exits with 2 when one is there but does not work, or a given path is wrong.',
    )
    .option('--cluster <name>', 'test a cluster from your settings, or "slurm", instead of this machine')
    .option('--json', 'print the findings as JSON')
    .action(doctor);
}

const marks = {
  ok: ['green', 'works'],
  found: ['green', 'found'],
  missing: ['dim', 'not installed'],
  failed: ['red', 'failed'],
} as const;

async function doctor({ cluster, json }: { cluster?: string; json?: boolean }): Promise<void> {
  const [{ examine }, { machineResources, readUserSettings, userSettingsFile }] = await Promise.all([
    import('../../../api/doctor.ts'),
    import('../../../platform/user-settings.ts'),
  ]);
  const settings = readUserSettings();
  const interruption = new AbortController();
  // The first interrupt takes the test jobs out of the queue; a second one ends us at once.
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => interruption.abort());
  const said = new Set<string>();
  const diagnoses = await examine({
    settings,
    cluster,
    withJobs: true,
    signal: interruption.signal,
    onProgress(message) {
      if (!said.has(message)) say(printable(`Test job ${message}`));
      said.add(message);
    },
  });
  if (interruption.signal.aborted) {
    process.exitCode = exitCodes.interrupted;
    return;
  }

  const ok = diagnoses.every(({ status }) => status !== 'failed');
  if (!ok) process.exitCode = exitCodes.badInput;
  const { cores, memoryMb } = machineResources(settings);
  const file = userSettingsFile();
  if (json) {
    return printJson({
      ok,
      settings_file: file,
      cores,
      memory_mb: memoryMb,
      cluster: cluster ?? null,
      programs: diagnoses.map(toJson),
    });
  }
  print(printable(`Settings: ${file}`));
  print(
    cluster === undefined
      ? `A run may use ${plural(cores, 'core')} and ${memoryMb.toLocaleString('en')} MB. The builtin backend needs no program.`
      : printable(`Cluster: ${cluster}`),
  );
  diagnoses.forEach(show);
}

const toJson = ({ name, status, path, version, message, remedy }: Diagnosis) => ({
  name,
  status,
  path: path ?? null,
  version: version ?? null,
  message: message ?? null,
  remedy: remedy ?? null,
});

function show({ title, status, path, version, message, remedy }: Diagnosis): void {
  const [colour, word] = marks[status];
  print(
    `\n${printable([title, version].filter(Boolean).join(' '))}: ${styled(colour, word, process.stdout)}`,
  );
  for (const line of [path, message, remedy]) if (line) print(printable(line).replaceAll(/^/gm, '  '));
}

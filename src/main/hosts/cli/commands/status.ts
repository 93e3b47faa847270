import type { Command } from 'commander';
import { missingProducts } from '../../../../shared/model/readiness.ts';
import { commandLine, plural, print, printable, printJson, printTable } from '../output.ts';

export function register(program: Command): void {
  program
    .command('status')
    .summary('show how far a run is, stage by stage')
    .description('Shows how many systems stand where, stage by stage. Works while the run is live.')
    .argument('<run>', 'the folder of the run')
    .option('--json', 'print it as JSON')
    .action(status);
}

async function status(folder: string, flags: { json?: boolean }): Promise<void> {
  const [{ openRun }, { readRun }, { readSummary }, { statusDocument }, { describeHolder }] =
    await Promise.all([
      import('../../../store/open.ts'),
      import('../../../store/run.ts'),
      import('../../../store/frontier.ts'),
      import('../../../store/snapshot.ts'),
      import('../../../store/holder.ts'),
    ]);
  using store = openRun(folder);
  const { plan } = readRun(store);
  const summary = readSummary(store, plan);
  if (flags.json) return printJson(statusDocument(summary, plan));

  const { systems, stages, holder, pausedBecause, queue } = summary;
  printTable(
    [
      'stage',
      'operation',
      'blocked',
      'ready',
      'running',
      'done',
      'failed',
      'jobs done',
      'jobs failed',
      'conformers',
      'waits for',
    ],
    stages.map(({ systems: cells, jobs, conformers }, index) => {
      const { id, backend, operation } = plan.stages[index];
      const counts = [
        cells.blocked,
        cells.ready,
        cells.running,
        cells.done,
        cells.failed,
        jobs.done,
        jobs.failed,
        conformers,
      ];
      const missing = cells.blocked > 0 ? missingProducts(plan, index, 0).join(', ') : '';
      return [id, `${backend}.${operation}`, ...counts.map((count) => count.toLocaleString('en')), missing];
    }),
  );
  print();
  for (const [state, count] of Object.entries(queue))
    print(`In the queue: ${plural(count, 'job')} ${printable(state)}`);
  (await import('../report.ts')).reportTrouble(store, plan, systems.failed);
  const total = systems.done + systems.failed + systems.pending;
  print(
    `Of ${plural(total, 'system')}: ${systems.done} done, ${systems.failed} failed, ${systems.pending} pending.`,
  );
  if (holder) return print(`Being run by ${printable(describeHolder(holder))}.`);
  if (systems.pending === 0) return print('Finished.');
  print(
    `${pausedBecause ? `Paused: ${printable(pausedBecause)}` : 'Stopped.'} To go on:\n  ${commandLine('resume', folder)}`,
  );
}

import { formatDuration, systemsAhead } from '../../../shared/model/time-left.ts';
import type { Campaign } from '../../campaign/campaign.ts';
import type { RunOptions } from '../../campaign/start.ts';
import { exitCodes } from './exit-codes.ts';
import { commandLine, plural, printable, printProblems, say } from './output.ts';
import { showProgress } from './progress.ts';
import { reportResults } from './report.ts';

const stopSignals = ['SIGINT', 'SIGTERM'] as const;

/** Sees a campaign through in the terminal, and sets the exit code. */
export async function followCampaign(
  start: () => Promise<Campaign>,
  { folder, cores, reuse }: Pick<RunOptions, 'folder' | 'cores' | 'reuse'>,
): Promise<void> {
  const startMs = performance.now();
  const starting = start();
  let firstSignalMs: number | undefined;
  function onSignal(): void {
    // npm and the terminal may each deliver the one Ctrl-C.
    if (firstSignalMs !== undefined && performance.now() - firstSignalMs > 1000)
      process.exit(exitCodes.interrupted);
    if (firstSignalMs !== undefined) return;
    firstSignalMs = performance.now();
    say('\nStopping. Ctrl-C again leaves at once; that loses nothing either.');
    starting.then((campaign) => campaign.stop()).catch(() => {});
  }
  for (const signal of stopSignals) process.on(signal, onSignal);

  const campaign = await starting;
  printProblems(campaign.warnings);
  announce(campaign);
  const hideProgress = showProgress(() => campaign.summary());
  const { how, problem, jobsRun, jobsReused } = await campaign.finished;
  hideProgress();
  for (const signal of stopSignals) process.off(signal, onSignal);

  const reused = jobsReused > 0 ? ` and reused ${jobsReused.toLocaleString('en')}` : '';
  const work = `Ran ${plural(jobsRun, 'job')}${reused} in ${formatDuration((performance.now() - startMs) / 1000)}.`;
  if (how === 'finished') {
    process.exitCode = reportResults(folder, work) ? exitCodes.ok : exitCodes.someFailed;
    return;
  }
  if (problem) printProblems([problem]);
  const flags = [...(cores ? ['--cores', String(cores)] : []), ...(reuse ? ['--reuse', reuse] : [])];
  say(
    `${how === 'paused' ? 'Paused' : 'Stopped'}. ${work} To go on:\n  ${commandLine('resume', folder, ...flags)}`,
  );
  process.exitCode = how === 'paused' ? exitCodes.paused : exitCodes.interrupted;
}

/** Says how much of the run is still to do, and why. */
function announce(campaign: Campaign): void {
  const { isNew, systems, firstChangedStage } = campaign.changes;
  const summary = campaign.summary();
  const { pending, done, failed } = summary.systems;
  const stageIds = summary.stages.map(({ stageId }) => printable(stageId));
  if (isNew) return say(`Running ${plural(pending, 'system')} through ${stageIds.join(' → ')}.`);

  const edited = firstChangedStage === undefined ? undefined : stageIds[firstChangedStage];
  const changes = [
    ...(['added', 'changed', 'removed'] as const).map(
      (how) => systems[how] > 0 && `${plural(systems[how], 'system')} ${how}`,
    ),
    firstChangedStage !== undefined &&
      (edited ? `the workflow differs from stage "${edited}" on` : 'the workflow is shorter'),
  ].filter(Boolean);
  if (changes.length > 0) say(`Since the last time: ${changes.join(', ')}.`);
  if (pending === 0) return say('Nothing is left to run.');
  const left = summary.stages
    .map((_, index) => ({ id: stageIds[index], count: systemsAhead(summary, index) }))
    .filter(({ count }) => count > 0)
    .map(({ id, count }) => `${id} for ${count.toLocaleString('en')}`);
  say(
    `To do, of ${plural(pending + done + failed, 'system')}: ${left.join(', ')}. Finished jobs that still apply are kept.`,
  );
}

import type { RunSummary } from './records.ts';

export interface Observation {
  summary: RunSummary;
  atMs: number;
}

const spentSeconds = ({ stages }: RunSummary): number =>
  stages.reduce((sum, { seconds }) => sum + seconds, 0);

export const finishedJobs = ({ stages }: RunSummary): number =>
  stages.reduce((sum, { jobs }) => sum + jobs.done + jobs.failed, 0);

/** How many systems have yet to pass a stage. Those that failed never will. */
export function systemsAhead({ stages }: RunSummary, stageIndex: number): number {
  return stages
    .slice(0, stageIndex + 1)
    .reduce((sum, { systems }) => sum + systems.ready + systems.running, 0);
}

/** The job time still to be spent. Undefined until every stage that is left has finished a job. */
function remainingSeconds(summary: RunSummary): number | undefined {
  let remaining = 0;
  for (const [index, { systems: cells, jobs, seconds }] of summary.stages.entries()) {
    const finished = jobs.done + jobs.failed;
    const waiting = jobs.ready + jobs.running;
    const ahead = systemsAhead(summary, index);
    if (ahead === 0) continue;
    if (finished === 0) return undefined;
    // Systems that are in the stage now have their jobs listed already.
    const open = Math.min(ahead, Math.max(cells.running, waiting > 0 ? 1 : 0));
    const jobsPerSystem = (finished + waiting) / Math.max(1, cells.done + cells.failed + open);
    remaining += (waiting + (ahead - open) * jobsPerSystem) * (seconds / finished);
  }
  return remaining;
}

/** How far a run is, from 0 to 1: by job time once that can be told, and until then by stages passed. */
export function fractionDone(summary: RunSummary): number {
  const { pending, done, failed } = summary.systems;
  if (pending === 0) return 1;
  const [spent, remaining] = [spentSeconds(summary), remainingSeconds(summary)];
  if (remaining !== undefined && spent > 0) return spent / (spent + remaining);
  return (done + failed) / (pending + done + failed);
}

/** From the pace between two looks at a live run. Undefined while it is too early to say. */
export function secondsLeft(earlier: Observation, now: Observation): number | undefined {
  const pace =
    (spentSeconds(now.summary) - spentSeconds(earlier.summary)) / ((now.atMs - earlier.atMs) / 1000);
  const remaining = remainingSeconds(now.summary);
  return remaining !== undefined && pace > 0 ? remaining / pace : undefined;
}

export function formatDuration(seconds: number): string {
  if (seconds < 90) return `${Math.max(1, Math.round(seconds))} s`;
  const minutes = Math.round(seconds / 60);
  if (minutes < 90) return `${minutes} min`;
  const hours = Math.floor(minutes / 60);
  return hours < 48 ? `${hours} h ${minutes % 60} min` : `${Math.floor(hours / 24)} d ${hours % 24} h`;
}

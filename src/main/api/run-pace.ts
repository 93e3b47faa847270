import type { RunOverview } from '../../shared/ipc/run.ts';
import type { RunSummary } from '../../shared/model/records.ts';
import { finishedJobs, type Observation, secondsLeft } from '../../shared/model/time-left.ts';

const SHORTEST_LOOK_MS = 2000;

/** By folder, the first look at the runner that now holds it. */
const firstLooks = new Map<string, Observation>();

/** For a runner that has been held back, whose earlier pace says nothing of the next. */
export const forgetPace = (folder: string): void => void firstLooks.delete(folder);

export function observePace(
  folder: string,
  summary: RunSummary,
): Pick<RunOverview, 'jobsPerMinute' | 'secondsLeft'> {
  const now = { summary, atMs: Date.now() };
  const first = firstLooks.get(folder);
  if (!summary.holder || first?.summary.holder?.since !== summary.holder.since) {
    firstLooks.set(folder, now);
    return {};
  }
  const [jobs, elapsedMs] = [finishedJobs(summary) - finishedJobs(first.summary), now.atMs - first.atMs];
  if (jobs <= 0 || elapsedMs < SHORTEST_LOOK_MS) return {};
  return { jobsPerMinute: (60_000 * jobs) / elapsedMs, secondsLeft: secondsLeft(first, now) };
}

import type { RunSummary } from '../../../shared/model/records.ts';
import { finishedJobs, formatDuration, fractionDone, secondsLeft } from '../../../shared/model/time-left.ts';
import { plural, printable, say, styled } from './output.ts';

const BAR_WIDTH = 24;
const ERASE_LINE = '\r\u001b[K';

/** A bar on a terminal; elsewhere plain lines, ever rarer, so that a week's log stays short. Gives its own end. */
export function showProgress(look: () => RunSummary): () => void {
  const isTerminal = process.stderr.isTTY && process.env.TERM !== 'dumb';
  const first = { summary: look(), atMs: performance.now() };
  let nextLineMs = 0;

  function draw(): void {
    const now = { summary: look(), atMs: performance.now() };
    const elapsedMs = now.atMs - first.atMs;
    const text = describe(now.summary, elapsedMs > 2000 ? secondsLeft(first, now) : undefined);
    if (isTerminal) {
      const filled = Math.floor(BAR_WIDTH * fractionDone(now.summary));
      const bar = styled('cyan', '█'.repeat(filled)) + styled('dim', '░'.repeat(BAR_WIDTH - filled));
      process.stderr.write(
        `${ERASE_LINE}${bar} ${text.slice(0, (process.stderr.columns || 80) - BAR_WIDTH - 2)}`,
      );
    } else if (elapsedMs >= nextLineMs) {
      nextLineMs = elapsedMs + Math.min(300_000, Math.max(5000, elapsedMs / 5));
      say(text);
    }
  }

  const timer = setInterval(draw, isTerminal ? 250 : 2000);
  return () => {
    clearInterval(timer);
    if (isTerminal) process.stderr.write(ERASE_LINE);
  };
}

function describe(summary: RunSummary, left: number | undefined): string {
  const { done, failed, pending } = summary.systems;
  const queued = Object.entries(summary.queue).map(([state, count]) => `${count} ${printable(state)}`);
  return [
    `${(done + failed).toLocaleString('en')}/${plural(done + failed + pending, 'system')}`,
    failed > 0 && `${failed.toLocaleString('en')} failed`,
    `${plural(finishedJobs(summary), 'job')} done`,
    left !== undefined && `about ${formatDuration(left)} left`,
    ...queued,
  ]
    .filter(Boolean)
    .join(', ');
}

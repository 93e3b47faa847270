import type { ReactNode } from 'react';
import type { RunOverview } from '../../../shared/ipc/run.ts';
import { finishedJobs, formatDuration, fractionDone } from '../../../shared/model/time-left.ts';
import { formatCount } from '../../ui/format.ts';
import { Progress } from '../../ui/status.tsx';

function formatPace(jobsPerMinute: number): string {
  const [count, unit] =
    jobsPerMinute >= 600
      ? [jobsPerMinute / 60, 's']
      : jobsPerMinute >= 1
        ? [jobsPerMinute, 'min']
        : [jobsPerMinute * 60, 'h'];
  return `${count >= 10 ? formatCount(Math.round(count)) : count.toFixed(1)} jobs/${unit}`;
}

const Figure = ({ name, alarming, children }: { name: string; alarming?: boolean; children: ReactNode }) => (
  <div data-alarming={alarming || undefined}>
    <dt>{name}</dt>
    <dd>{children}</dd>
  </div>
);

export function ProgressStrip({ overview }: { overview: RunOverview }) {
  const { summary, runner, jobsPerMinute, secondsLeft } = overview;
  const { done, failed, pending } = summary.systems;
  const queued = Object.values(summary.queue).reduce((sum, count) => sum + count, 0);
  const running = summary.stages.reduce((sum, { jobs }) => sum + jobs.running, 0) - queued;
  const isMoving = summary.holder !== undefined && runner !== 'paused' && runner !== 'stopping';
  const estimate = (text: string | false) =>
    isMoving && text ? text : <span className="muted">{isMoving ? 'Measuring…' : '–'}</span>;
  const fraction = fractionDone(summary);
  return (
    <section className="run-progress" aria-label="Progress">
      <dl>
        <Figure name="Systems done">
          {formatCount(done)} <span className="muted">of {formatCount(done + failed + pending)}</span>
        </Figure>
        <Figure name="Systems failed" alarming={failed > 0}>
          {formatCount(failed)}
        </Figure>
        <Figure name="Jobs finished">{formatCount(finishedJobs(summary))}</Figure>
        <Figure name="Jobs running">
          {formatCount(running)} {queued > 0 && <span className="muted">+ {formatCount(queued)} queued</span>}
        </Figure>
        <Figure name="Throughput">
          {estimate(jobsPerMinute !== undefined && formatPace(jobsPerMinute))}
        </Figure>
        <Figure name="Time left">
          {estimate(secondsLeft !== undefined && `about ${formatDuration(secondsLeft)}`)}
        </Figure>
      </dl>
      <Progress
        label="Work done"
        fraction={fraction}
        tone={pending === 0 ? (done > 0 ? 'success' : 'danger') : isMoving ? 'accent' : 'neutral'}
      />
      <span className="muted numeric">{Math.floor(100 * fraction)} %</span>
    </section>
  );
}

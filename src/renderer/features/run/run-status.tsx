import { Check, LoaderCircle, type LucideIcon, Pause, Play, Square, TriangleAlert } from 'lucide-react';
import type { RunOverview } from '../../../shared/ipc/run.ts';
import { countOf, formatMoment } from '../../ui/format.ts';
import { Badge, Banner, type Tone } from '../../ui/status.tsx';
import { describeChanges } from './wording.ts';

const inFlight = ({ summary }: RunOverview) =>
  summary.stages.reduce((sum, { jobs }) => sum + jobs.running, 0);

function statusOf(overview: RunOverview): [text: string, tone: Tone, icon: LucideIcon] {
  const { runner, summary } = overview;
  if (runner === 'starting') return ['Starting', 'accent', LoaderCircle];
  if (runner === 'stopping') return ['Stopping', 'neutral', Square];
  if (runner === 'paused') return [inFlight(overview) > 0 ? 'Pausing' : 'Paused', 'warning', Pause];
  if (runner || summary.holder) return ['Running', 'accent', Play];
  if (summary.systems.pending > 0) {
    return summary.pausedBecause ? ['Paused', 'warning', Pause] : ['Stopped', 'neutral', Square];
  }
  return summary.systems.failed > 0
    ? ['Finished with failures', 'warning', TriangleAlert]
    : ['Finished', 'success', Check];
}

export function RunStatus({ overview }: { overview: RunOverview }) {
  const [text, tone, icon] = statusOf(overview);
  return (
    <span className="row" role="status" aria-label="State of the run">
      <Badge tone={tone} icon={icon}>
        {text}
      </Badge>
    </span>
  );
}

/** Who holds the run, why it stands still, and what its last start changed. */
export function RunBanners({ overview }: { overview: RunOverview }) {
  const { runner, summary, lastStart } = overview;
  const { holder } = summary;
  const running = inFlight(overview);
  // A full disk can keep the reason from reaching the store.
  const fault = lastStart?.problem && [lastStart.problem.message, lastStart.problem.remedy].join(' ');
  const pausedBecause = !runner && !holder && summary.systems.pending > 0 && (summary.pausedBecause ?? fault);

  const changes = lastStart ? describeChanges(lastStart.changes) : [];
  return (
    <>
      {holder && !runner && (
        <Banner>
          {holder.via === 'app' ? 'Another Molsemble app' : 'The command line'} holds this run (process{' '}
          {holder.pid} on {holder.host}, since {formatMoment(holder.since)}). You can watch it here, and stop
          it there.
        </Banner>
      )}
      {pausedBecause && (
        <Banner tone="danger">
          <strong>The run has paused.</strong> {pausedBecause}
        </Banner>
      )}
      {runner === 'paused' && running > 0 && (
        <Banner tone="warning">
          No new job starts. Still running to the end: {countOf(running, 'job')}.
        </Banner>
      )}
      {!runner && !holder && running > 0 && (
        <Banner tone="warning">
          {countOf(running, 'job')} went on without a runner
          {overview.cluster && `, on the cluster ${overview.cluster}`}. Resume to collect the results.
        </Banner>
      )}
      {runner && changes.length > 0 && (
        <Banner>Since the last time: {changes.join(' ')} Finished jobs that still apply are kept.</Banner>
      )}
    </>
  );
}

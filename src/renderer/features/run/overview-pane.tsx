import { TriangleAlert } from 'lucide-react';
import type { RunOverview } from '../../../shared/ipc/run.ts';
import { formatDuration } from '../../../shared/model/time-left.ts';
import { useCall } from '../../client/hooks.ts';
import { countOf, formatCount, formatMoment } from '../../ui/format.ts';
import { Facts } from '../../ui/layout.tsx';
import { ProblemList } from '../../ui/status.tsx';
import { FakeBadge } from './state-mark.tsx';
import { capitalised, describeChanges, inWords } from './wording.ts';

function Funnel({ overview: { summary, fakeStageIds } }: { overview: RunOverview }) {
  const most = Math.max(1, ...summary.stages.map(({ conformers }) => conformers));
  return (
    <ol className="run-funnel" aria-label="Conformers after each stage">
      {summary.stages.map(({ stageId, conformers, systems, jobs, seconds }) => (
        <li key={stageId}>
          <div className="row">
            <span className="truncate">{stageId}</span>
            {fakeStageIds.includes(stageId) && <FakeBadge />}
            <span className="grow" />
            <span className="muted small">
              {countOf(systems.done, 'system')}, {countOf(jobs.done + jobs.failed, 'job')}
              {seconds >= 0.5 && `, ${formatDuration(seconds)}`}
            </span>
          </div>
          <div className="row">
            <span className="run-funnel-track">
              <span style={{ width: `${(100 * conformers) / most}%` }} />
            </span>
            <strong>{formatCount(conformers)}</strong>
          </div>
        </li>
      ))}
    </ol>
  );
}

interface OverviewPaneProps {
  run: string;
  overview: RunOverview;
  onSelect(systemId: string): void;
}

/** What the side pane shows while no cell is open. */
export function OverviewPane({ run, overview, onSelect }: OverviewPaneProps) {
  const { summary, cluster, plan, lastStart } = overview;
  const { holder } = summary;
  // Unlike the summary, this query grows with the run, so it is asked less often.
  const { data: warnings = [] } = useCall(
    'run.warnings',
    { run },
    { pollMs: holder && 3000, revision: holder?.since },
  );
  const changes = lastStart && describeChanges(lastStart.changes).join(' ');
  const queue = Object.entries(summary.queue);
  return (
    <div className="run-pane-body" role="region" aria-label="Overview" tabIndex={0}>
      <section>
        <h2>Conformers after each stage</h2>
        <Funnel overview={overview} />
      </section>
      {queue.length > 0 && (
        <section>
          <h2>Waiting in the queue</h2>
          {queue.map(([state, count]) => (
            <p key={state} className="run-queue-line">
              {countOf(count, 'job')} <span className="muted">{state}</span>
            </p>
          ))}
        </section>
      )}
      {warnings.length + (lastStart?.warnings.length ?? 0) > 0 && (
        <section>
          <h2>Warnings</h2>
          <ProblemList problems={lastStart?.warnings ?? []} />
          <ul className="problems">
            {warnings.map(({ reason, systems, systemId, message }) => (
              <li key={reason} data-tone="warning">
                <TriangleAlert />
                <span className="grow">
                  {capitalised(inWords(reason))} in {systems > 1 && `${countOf(systems, 'system')}, such as `}
                  <button type="button" className="link run-wrapping" onClick={() => onSelect(systemId)}>
                    {systemId}
                  </button>
                  . <span className="muted">{message}</span>
                </span>
              </li>
            ))}
          </ul>
        </section>
      )}
      <section>
        <h2>This run</h2>
        <Facts
          facts={[
            ['Workflow', plan.settings.name || plan.settings.workflow_id],
            ['Temperature', `${plan.settings.temperature} K`],
            ['Programs run on', cluster === null ? 'This computer' : `The cluster ${cluster}`],
            ...(changes ? [['Last changes', changes] as const] : []),
            ...(holder ? [['Running since', formatMoment(holder.since)] as const] : []),
          ]}
        />
      </section>
      <p className="muted small">Choose a cell to see its jobs, with their input, log and checks.</p>
    </div>
  );
}

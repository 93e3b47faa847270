import { Check, CircleAlert, CirclePause, FolderOpen, LoaderCircle, X } from 'lucide-react';
import type { RecentRun } from '../../../shared/ipc/start.ts';
import { openRun } from '../../app/open-run.ts';
import { call } from '../../client/client.ts';
import { useCall } from '../../client/hooks.ts';
import { IconButton } from '../../ui/button.tsx';
import { countOf, fileNameOf, formatCount, formatMoment } from '../../ui/format.ts';
import { Badge, EmptyState, ErrorState, Loading } from '../../ui/status.tsx';
import { showError } from '../../ui/toast.tsx';

const pollMs = 3000;

function RunBadge({ progress }: Pick<RecentRun, 'progress'>) {
  if (!progress) return <Badge>not found</Badge>;
  const { done, failed, pending, isLive } = progress;
  const share = `${formatCount(done + failed)} of ${formatCount(done + failed + pending)}`;
  if (isLive)
    return (
      <Badge tone="accent" icon={LoaderCircle}>
        running, {share}
      </Badge>
    );
  if (pending > 0)
    return (
      <Badge tone="warning" icon={CirclePause}>
        stopped at {share}
      </Badge>
    );
  if (failed > 0)
    return (
      <Badge tone="danger" icon={CircleAlert}>
        {formatCount(done)} done, {formatCount(failed)} failed
      </Badge>
    );
  return (
    <Badge tone="success" icon={Check}>
      {countOf(done, 'system')} done
    </Badge>
  );
}

export function RecentRuns() {
  const { data: runs, error, reload } = useCall('start.recentRuns', {}, { pollMs });
  if (error) return <ErrorState error={error} onRetry={reload} />;
  if (!runs) return <Loading label="Looking for your runs…" />;
  if (runs.length === 0) {
    return (
      <EmptyState icon={FolderOpen} title="No runs yet">
        Run the example, or open a run that was made elsewhere, such as on the command line.
      </EmptyState>
    );
  }
  return (
    <ul className="start-runs">
      {runs.map((run) => (
        <li key={run.path}>
          <button type="button" title={run.path} onClick={() => void openRun(run.path).catch(showError)}>
            <span className="row">
              <strong className="grow truncate">{run.name}</strong>
              <RunBadge progress={run.progress} />
            </span>
            <span className="row muted small">
              <span className="grow truncate">{fileNameOf(run.path)}</span>
              <time dateTime={run.openedAt}>{formatMoment(run.openedAt)}</time>
            </span>
          </button>
          <IconButton
            size="small"
            icon={X}
            label={`Take ${fileNameOf(run.path)} off this list`}
            onClick={() => call('start.forgetRun', { run: run.path }).then(reload)}
          />
        </li>
      ))}
    </ul>
  );
}

import { useRef, useState } from 'react';
import { type Focus, useNavigation } from '../../app/navigation.ts';
import { useCall } from '../../client/hooks.ts';
import { Button } from '../../ui/button.tsx';
import { fileNameOf } from '../../ui/format.ts';
import { Screen } from '../../ui/layout.tsx';
import { ErrorState, Loading } from '../../ui/status.tsx';
import { CellPane } from './cell-pane.tsx';
import { Controls } from './controls.tsx';
import { Frontier, noFilter } from './frontier.tsx';
import { OverviewPane } from './overview-pane.tsx';
import { ProgressStrip } from './progress-strip.tsx';
import { RunBanners, RunStatus } from './run-status.tsx';
import { FakeBadge } from './state-mark.tsx';
import './run.css';

/** Also while nothing runs, since the command line may take the run up at any time. */
const POLL_MS = 150;

export function RunScreen({ run }: { run: string }) {
  const { data: overview, error, reload } = useCall('run.overview', { run }, { pollMs: POLL_MS });
  const revision = JSON.stringify(overview?.summary) ?? '';
  const [filter, setFilter] = useState(noFilter);
  const [focus, setFocus] = useState<Focus>(useNavigation.getState().focus);
  const { systemId, stageId, jobId } = focus;
  const hasFocus = systemId !== undefined || jobId !== undefined;
  const cell = useCall('run.cell', hasFocus ? { run, systemId, stageId, jobId } : null, {
    revision,
    keepPrevious: true,
  });

  const body = useRef<HTMLDivElement>(null);

  /** Leaving the pane takes its controls away, so the keyboard goes back to the frontier. */
  function show(next: Focus) {
    setFocus(next);
    if (Object.keys(next).length === 0) body.current?.querySelector<HTMLElement>('[role=grid]')?.focus();
  }

  if (!overview) {
    return (
      <Screen title="Run">
        {error ? (
          <ErrorState title="The run could not be read" error={error} onRetry={reload} />
        ) : (
          <Loading label="Reading the run…" />
        )}
      </Screen>
    );
  }
  return (
    <Screen
      title="Run"
      subtitle={
        <>
          <span className="truncate">{fileNameOf(run)}</span>
          <RunStatus overview={overview} />
          {overview.fakeStageIds.length > 0 && <FakeBadge />}
        </>
      }
      actions={<Controls run={run} overview={overview} onChange={reload} />}
    >
      <RunBanners overview={overview} />
      <ProgressStrip overview={overview} />
      <div
        ref={body}
        className="run-body"
        onKeyDown={({ key, target, currentTarget, defaultPrevented }) => {
          if (key === 'Escape' && !defaultPrevented && currentTarget.contains(target as Node) && hasFocus)
            show({});
        }}
      >
        <Frontier
          run={run}
          overview={overview}
          revision={revision}
          filter={filter}
          onFilter={setFilter}
          selected={cell.data && { ...cell.data.system, stageId: cell.data.stageId }}
          onSelect={(systemId, stageId) => setFocus({ systemId, stageId })}
        />
        <aside className="run-pane" aria-label="Details">
          {cell.error ? (
            <>
              <ErrorState error={cell.error} />
              <Button variant="ghost" onClick={() => show({})}>
                Back to the overview
              </Button>
            </>
          ) : cell.data ? (
            <CellPane
              run={run}
              view={cell.data}
              focus={focus}
              fakeStageIds={overview.fakeStageIds}
              revision={revision}
              onFocus={show}
            />
          ) : (
            <OverviewPane run={run} overview={overview} onSelect={(systemId) => setFocus({ systemId })} />
          )}
        </aside>
      </div>
    </Screen>
  );
}

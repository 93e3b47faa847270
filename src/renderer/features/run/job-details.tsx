import { useState } from 'react';
import type { AttemptView } from '../../../shared/ipc/run.ts';
import type { Focus } from '../../app/navigation.ts';
import { useCall } from '../../client/hooks.ts';
import { Select } from '../../ui/fields.tsx';
import { EmptyState, ErrorState, Loading } from '../../ui/status.tsx';
import { Tabs } from '../../ui/tabs.tsx';
import { AttemptFile } from './attempt-file.tsx';
import { AttemptSummary } from './attempt-summary.tsx';
import { StepsChart } from './steps-chart.tsx';

type Tab = 'summary' | 'input' | 'log' | 'steps';

const tabsOf = ({ folder, files, hasSteps }: AttemptView): { value: Tab; label: string }[] => [
  { value: 'summary', label: 'Summary' },
  ...(folder !== null || files.length > 0
    ? ([
        { value: 'input', label: 'Input' },
        { value: 'log', label: 'Log' },
      ] as const)
    : []),
  ...(hasSteps ? ([{ value: 'steps', label: 'Steps' }] as const) : []),
];

interface JobDetailsProps {
  run: string;
  jobId: string;
  revision: string;
  onFocus(focus: Focus): void;
}

/** One job, an attempt at a time. The tab stays as it is from job to job, so that logs can be stepped through. */
export function JobDetails({ run, jobId, revision, onFocus }: JobDetailsProps) {
  // A repair, or a file that appears, changes nothing in the run's totals, so the job is also polled.
  const {
    data: view,
    error,
    reload,
  } = useCall('run.job', { run, jobId }, { revision, pollMs: 1000, keepPrevious: true });
  const [wantedTab, setTab] = useState<Tab>('summary');
  const [chosen, choose] = useState<{ jobId: string; attempt: number }>();
  if (error) return <ErrorState error={error} onRetry={reload} />;
  if (!view) return <Loading label="Reading the job…" />;

  const { job, attempts } = view;
  const attempt =
    attempts.find((other) => chosen?.jobId === job.jobId && other.attempt === chosen.attempt) ??
    attempts.at(-1);
  if (!attempt)
    return (
      <EmptyState title="Not started yet">
        This job starts when a core or a place in the queue is free.
      </EmptyState>
    );
  const tabs = tabsOf(attempt);
  const tab = tabs.some(({ value }) => value === wantedTab) ? wantedTab : 'summary';
  const place = { run, jobId: job.jobId, attempt: attempt.attempt };
  return (
    <Tabs<Tab>
      label="Parts of the attempt"
      tabs={tabs}
      value={tab}
      onChange={setTab}
      actions={
        attempts.length > 1 && (
          <Select
            aria-label="Attempt"
            value={String(attempt.attempt)}
            options={attempts.map((other) => ({
              value: String(other.attempt),
              label: `Attempt ${other.attempt}: ${other.status}`,
            }))}
            onChange={(number) => choose({ jobId: job.jobId, attempt: Number(number) })}
          />
        )
      }
    >
      {tab === 'summary' && <AttemptSummary view={view} attempt={attempt} onFocus={onFocus} />}
      {(tab === 'input' || tab === 'log') && (
        <AttemptFile key={tab} place={place} attempt={attempt} role={tab} />
      )}
      {tab === 'steps' && <StepsChart place={place} attempt={attempt} />}
    </Tabs>
  );
}

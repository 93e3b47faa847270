import { Check, TriangleAlert, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { AttemptView, JobView } from '../../../shared/ipc/run.ts';
import { formatDuration } from '../../../shared/model/time-left.ts';
import type { Focus } from '../../app/navigation.ts';
import { formatMoment } from '../../ui/format.ts';
import { Facts } from '../../ui/layout.tsx';
import { Banner } from '../../ui/status.tsx';
import { FakeBadge } from './state-mark.tsx';
import { capitalised, formatValue, inWords } from './wording.ts';

const verdicts = {
  passed: { tone: 'success', Icon: Check },
  warning: { tone: 'warning', Icon: TriangleAlert },
  rejected: { tone: 'danger', Icon: X },
} as const;

function Checks({ view: { validations, job } }: { view: JobView }) {
  return (
    <ul className="problems">
      {validations.map(({ check, verdict, message, conformerId }, index) => {
        const { tone, Icon } = verdicts[verdict];
        return (
          <li key={index} data-tone={tone}>
            <Icon role="img" aria-label={verdict} />
            <span className="grow">
              {capitalised(inWords(check))}
              {!job.conformerId && conformerId && ` of ${conformerId}`}
              {message && <span className="run-check-message muted">{message}</span>}
            </span>
          </li>
        );
      })}
    </ul>
  );
}

const formatSeconds = (seconds: number) =>
  seconds < 10 ? `${seconds.toFixed(2)} s` : formatDuration(seconds);

interface AttemptSummaryProps {
  view: JobView;
  attempt: AttemptView;
  onFocus(focus: Focus): void;
}

export function AttemptSummary({ view, attempt, onFocus }: AttemptSummaryProps) {
  const { job, parents, values, validations } = view;
  const { failure, repair, reusedFrom } = attempt;
  const gaveResult = attempt === view.attempts.at(-1) && job.status === 'done';
  const isRejected =
    gaveResult && job.conformerId !== null && validations.some(({ verdict }) => verdict === 'rejected');
  const link = (jobId: string, text: string) => (
    <button key={jobId} type="button" className="link" onClick={() => onFocus({ jobId })}>
      {text}
    </button>
  );
  const facts: [string, ReactNode][] = [
    [
      'Status',
      isRejected
        ? 'Done, but a check rejected the result'
        : capitalised(attempt.queueState ?? attempt.status),
    ],
    ['Program', `${attempt.backend} ${attempt.programVersion}, ${inWords(attempt.operation)}`],
    ['Started', formatMoment(attempt.startedAt)],
    ['Took', attempt.seconds !== null && !reusedFrom && formatSeconds(attempt.seconds)],
    [
      'Cluster',
      [attempt.cluster, attempt.slurmJobId && `Slurm job ${attempt.slurmJobId}`, attempt.node]
        .filter(Boolean)
        .join(', '),
    ],
    [
      'Reused from',
      reusedFrom &&
        (reusedFrom.runId
          ? `job ${reusedFrom.jobId} of run ${reusedFrom.runId}`
          : link(reusedFrom.jobId, reusedFrom.jobId)),
    ],
    ['Note', attempt.note],
    [
      'Takes from',
      parents.length > 0 && (
        <span className="run-links">
          {parents.map((parent) =>
            link(parent.jobId, [parent.stageId, parent.conformerId].filter(Boolean).join(' ')),
          )}
        </span>
      ),
    ],
    [
      'Job',
      <span key="id" className="mono">
        {job.jobId}
      </span>,
    ],
  ];
  return (
    <div className="run-pane-body">
      {job.superseded && (
        <Banner tone="warning">
          Its row or stage has changed since. No number in the tables rests on this job.
        </Banner>
      )}
      {failure && (
        <Banner tone="danger">
          <strong>{capitalised(inWords(failure.reason))}.</strong> {failure.message}
        </Banner>
      )}
      {repair && (
        <Banner>
          <strong>Repair:</strong> {repair.description}
        </Banner>
      )}
      <Facts facts={facts.filter(([, value]) => value)} />
      {gaveResult && validations.length > 0 && (
        <section>
          <h3>Checks</h3>
          <Checks view={view} />
        </section>
      )}
      {gaveResult && values.length > 0 && (
        <section>
          <h3 className="row">
            {isRejected ? 'Rejected values' : 'Values'} {view.fake && <FakeBadge />}
          </h3>
          <Facts
            facts={values.map(({ name, value, meaning }) => [
              name,
              <span key={name} title={meaning}>
                {formatValue(name, value)}
              </span>,
            ])}
          />
        </section>
      )}
      <section>
        <h3>Settings</h3>
        <Facts
          facts={Object.entries(attempt.settings).map(([name, value]) => [
            name,
            typeof value === 'string' ? value : JSON.stringify(value),
          ])}
        />
      </section>
    </div>
  );
}

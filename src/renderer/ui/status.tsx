import { CircleAlert, Info, LoaderCircle, type LucideIcon, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Problem } from '../../shared/model/problem.ts';
import { Button } from './button.tsx';
import { problemsOf } from './toast.tsx';

export type Tone = 'neutral' | 'accent' | 'success' | 'warning' | 'danger';

export function Badge({
  tone = 'neutral',
  icon: Icon,
  title,
  children,
}: {
  tone?: Tone;
  icon?: LucideIcon;
  title?: string;
  children: ReactNode;
}) {
  return (
    <span className="badge" data-tone={tone} title={title}>
      {Icon && <Icon />}
      {children}
    </span>
  );
}

/** Without `fraction` it shows that work goes on, but not how much is left. */
export function Progress({
  label,
  fraction,
  tone = 'accent',
}: {
  label: string;
  fraction?: number;
  tone?: Tone;
}) {
  const percent = fraction === undefined ? undefined : Math.floor(100 * fraction);
  return (
    <div className="progress" data-tone={tone} role="progressbar" aria-label={label} aria-valuenow={percent}>
      <div style={percent === undefined ? undefined : { width: `${percent}%` }} />
    </div>
  );
}

const toneIcons: Partial<Record<Tone, LucideIcon>> = { danger: CircleAlert, warning: TriangleAlert };

/** A line of news across a screen or a form. */
export function Banner({
  tone = 'accent',
  action,
  children,
}: {
  tone?: Tone;
  action?: ReactNode;
  children: ReactNode;
}) {
  const Icon = toneIcons[tone] ?? Info;
  return (
    <div className="banner" data-tone={tone} role={tone === 'danger' ? 'alert' : 'status'}>
      <Icon />
      <div className="grow">{children}</div>
      {action}
    </div>
  );
}

interface EmptyStateProps {
  icon?: LucideIcon;
  title: string;
  /** What to do next. */
  children?: ReactNode;
  actions?: ReactNode;
}

export function EmptyState({ icon: Icon, title, children, actions }: EmptyStateProps) {
  return (
    <div className="state">
      {Icon && (
        <span className="state-icon">
          <Icon />
        </span>
      )}
      <h2>{title}</h2>
      {children && <div className="muted">{children}</div>}
      {actions && <div className="row">{actions}</div>}
    </div>
  );
}

export function Loading({ label }: { label: string }) {
  return (
    <div className="state state-loading muted" role="status">
      <LoaderCircle className="spin" />
      {label}
    </div>
  );
}

export function ErrorState({
  title = 'This could not be shown',
  error,
  onRetry,
}: {
  title?: string;
  error: unknown;
  onRetry?(): unknown;
}) {
  return (
    <EmptyState title={title} actions={onRetry && <Button onClick={onRetry}>Try again</Button>}>
      <Failure error={error} />
    </EmptyState>
  );
}

/** Why something could not be done. Nothing while there is no error. */
export function Failure({ error }: { error: unknown }) {
  if (error === undefined) return null;
  return (
    <div role="alert">
      <ProblemList problems={problemsOf(error)} />
    </div>
  );
}

const severities = {
  error: { tone: 'danger', Icon: CircleAlert },
  warning: { tone: 'warning', Icon: TriangleAlert },
  note: { tone: 'accent', Icon: Info },
} as const;

const placeOf = ({ line, row, column, systemId }: Problem) =>
  [line && `line ${line}`, row && `row ${row}`, column, systemId].filter(Boolean).join(', ');

interface ProblemListProps {
  problems: readonly Problem[];
  /** Makes the place of each problem a link. */
  onSelect?(problem: Problem): void;
}

const maxProblemsShown = 50;

export function ProblemList({ problems, onSelect }: ProblemListProps) {
  if (problems.length === 0) return null;
  return (
    <ul className="problems">
      {problems.slice(0, maxProblemsShown).map((problem, index) => {
        const { tone, Icon } = severities[problem.severity];
        const place = placeOf(problem);
        return (
          <li key={index} data-tone={tone}>
            <Icon role="img" aria-label={problem.severity} />
            <span className="grow">
              {problem.message} {problem.remedy && <span className="muted">{problem.remedy}</span>}
            </span>
            {place &&
              (onSelect ? (
                <button type="button" className="link small" onClick={() => onSelect(problem)}>
                  {place}
                </button>
              ) : (
                <span className="muted small">{place}</span>
              ))}
          </li>
        );
      })}
      {problems.length > maxProblemsShown && (
        <li className="muted">and {problems.length - maxProblemsShown} more</li>
      )}
    </ul>
  );
}

import {
  Check,
  Circle,
  FlaskConicalOff,
  Hourglass,
  LoaderCircle,
  Lock,
  type LucideIcon,
  X,
} from 'lucide-react';
import type { FrontierState } from '../../../shared/model/job.ts';
import { Badge, type Tone } from '../../ui/status.tsx';
import './state-mark.css';

const stateLooks: Record<FrontierState, { icon: LucideIcon; tone: Tone }> = {
  blocked: { icon: Lock, tone: 'neutral' },
  ready: { icon: Circle, tone: 'neutral' },
  running: { icon: LoaderCircle, tone: 'accent' },
  done: { icon: Check, tone: 'success' },
  failed: { icon: X, tone: 'danger' },
};

/** A state as a shape and a colour. `queued` is for a job that waits on a cluster. */
export function StateMark({ state, queued }: { state: FrontierState; queued?: boolean }) {
  const Icon = queued ? Hourglass : stateLooks[state].icon;
  return (
    <span className="state-mark" data-tone={stateLooks[state].tone} role="img" aria-label={state}>
      <Icon className={state === 'running' && !queued ? 'spin' : undefined} />
    </span>
  );
}

export const FakeBadge = () => (
  <Badge
    tone="warning"
    icon={FlaskConicalOff}
    title="Made up by the fake backend. These values mean nothing."
  >
    fake
  </Badge>
);

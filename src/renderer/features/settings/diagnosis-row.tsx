import { Check, CircleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Diagnosis } from '../../../shared/ipc/settings.ts';
import { Badge } from '../../ui/status.tsx';

const badges = {
  found: <Badge tone="accent">Found</Badge>,
  ok: (
    <Badge tone="success" icon={Check}>
      Works
    </Badge>
  ),
  missing: <Badge>Not installed</Badge>,
  failed: (
    <Badge tone="danger" icon={CircleAlert}>
      Failed
    </Badge>
  ),
};

export function DiagnosisRow({ diagnosis, actions }: { diagnosis: Diagnosis; actions?: ReactNode }) {
  const { title, version, status, path, message, remedy } = diagnosis;
  return (
    <li className="settings-row" aria-label={title}>
      <div className="settings-row-text grow" aria-live="polite">
        <div className="row">
          <strong>{title}</strong>
          {version && <span className="muted">{version}</span>}
          {badges[status]}
        </div>
        {path && <div className="mono small muted">{path}</div>}
        {message && (
          <div className="small">
            {message} <span className="muted">{remedy}</span>
          </div>
        )}
      </div>
      {actions}
    </li>
  );
}

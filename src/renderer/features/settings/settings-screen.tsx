import { formatProblem } from '../../../shared/model/problem.ts';
import { call } from '../../client/client.ts';
import { useCall } from '../../client/hooks.ts';
import { Button } from '../../ui/button.tsx';
import { Screen } from '../../ui/layout.tsx';
import { EmptyState, Loading } from '../../ui/status.tsx';
import { problemsOf } from '../../ui/toast.tsx';
import { ClustersPanel } from './clusters-panel.tsx';
import { MachinePanel } from './machine-panel.tsx';
import { ProgramsPanel } from './programs-panel.tsx';
import './settings.css';

export function SettingsScreen() {
  const { data: view, error, reload } = useCall('settings.read', {});

  async function save(changes: Record<string, unknown>) {
    await call('settings.save', { changes });
    reload();
  }

  return (
    <Screen title="Settings" subtitle={view && <span className="truncate">Kept in {view.file}</span>}>
      {view ? (
        <div className="settings-page">
          <div className="settings-column">
            <ProgramsPanel view={view} save={save} />
            <ClustersPanel view={view} save={save} />
          </div>
          <div className="settings-column">
            <MachinePanel view={view} save={save} />
          </div>
        </div>
      ) : error ? (
        <EmptyState
          title="The settings could not be read"
          actions={<Button onClick={reload}>Try again</Button>}
        >
          <div className="stack" role="alert">
            {problemsOf(error).map((problem, index) => (
              <p key={index}>{formatProblem(problem)}</p>
            ))}
            <p>Correct the file in a text editor, or delete it to start afresh.</p>
          </div>
        </EmptyState>
      ) : (
        <Loading label="Reading the settings…" />
      )}
    </Screen>
  );
}

import { FlaskConical, RefreshCw } from 'lucide-react';
import { useState } from 'react';
import type { Diagnosis, SettingsView } from '../../../shared/ipc/settings.ts';
import { programSpecs, type ProgramSettings } from '../../../shared/model/user-settings.ts';
import { call, host } from '../../client/client.ts';
import { useCall } from '../../client/hooks.ts';
import { Button } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { Field, TextInput } from '../../ui/fields.tsx';
import { Panel } from '../../ui/layout.tsx';
import { Banner, ErrorState, Loading } from '../../ui/status.tsx';
import { showError } from '../../ui/toast.tsx';
import { DiagnosisRow } from './diagnosis-row.tsx';

export interface PanelProps {
  view: SettingsView;
  save(changes: Record<string, unknown>): Promise<void>;
}

type PathKey = keyof ProgramSettings;

/** A backend need not have a path among the settings. */
const isPathKey = (key = '') => Object.hasOwn(programSpecs, key);

export function ProgramsPanel({ view, save }: PanelProps) {
  const [searches, setSearches] = useState(0);
  const [editing, setEditing] = useState<PathKey>();
  const paths = Object.keys(programSpecs).map((key) => view.settings[key as PathKey]);
  const search = JSON.stringify([searches, paths]);
  const searchAgain = () => setSearches(searches + 1);
  return (
    <Panel
      title="Programs on this machine"
      flush
      actions={
        <Button size="small" variant="ghost" icon={RefreshCw} onClick={searchAgain}>
          Search again
        </Button>
      }
    >
      <ProgramList search={search} onEdit={setEditing} />
      <p className="settings-note muted small">
        All are optional: the built-in conformer search and force field need none. A test is a real job on
        water.
      </p>
      {editing && (
        <PathDialog setting={editing} view={view} save={save} onClose={() => setEditing(undefined)} />
      )}
    </Panel>
  );
}

function ProgramList({ search, onEdit }: { search: string; onEdit(key: PathKey): void }) {
  const { data: found, error, reload } = useCall('settings.findPrograms', {}, { revision: search });
  // A test counts only for the search that it followed.
  const [tested, setTested] = useState<Record<string, Diagnosis>>({});
  if (error) return <ErrorState error={error} onRetry={reload} />;
  if (!found) return <Loading label="Looking for programs…" />;

  async function test(backend: string) {
    const [diagnosis] = await call('settings.testProgram', { backend });
    setTested((earlier) => ({ ...earlier, [search + backend]: diagnosis }));
  }

  return (
    <ul className="settings-list">
      {found.map((program) => (
        <DiagnosisRow
          key={program.name}
          diagnosis={tested[search + program.name] ?? program}
          actions={
            <>
              {program.path && (
                <Button size="small" icon={FlaskConical} onClick={() => test(program.name)}>
                  Test
                </Button>
              )}
              {isPathKey(program.setting) && (
                <Button size="small" onClick={() => onEdit(program.setting as PathKey)}>
                  Set path…
                </Button>
              )}
            </>
          }
        />
      ))}
    </ul>
  );
}

function PathDialog({ setting, view, save, onClose }: PanelProps & { setting: PathKey; onClose(): void }) {
  const { label, help, nullMeans } = programSpecs[setting];
  const [path, setPath] = useState(view.settings[setting] ?? '');
  const override = view.overrides[setting];
  const browse = async () => setPath((await host.chooseFolder({ title: label })) ?? path);
  return (
    <Dialog
      title={label}
      onClose={onClose}
      onSubmit={() => void save({ [setting]: path }).then(onClose, showError)}
      footer={
        <>
          <Button onClick={browse}>Choose folder…</Button>
          <span className="grow" />
          <Button onClick={onClose}>Cancel</Button>
          <Button variant="primary" type="submit">
            Save
          </Button>
        </>
      }
    >
      {override && (
        <Banner tone="warning">
          The environment variable {override} is set, and takes the place of this path.
        </Banner>
      )}
      <Field label="Path" help={`${help} Leave it empty for ${nullMeans}.`}>
        <TextInput value={path} onChange={setPath} />
      </Field>
    </Dialog>
  );
}

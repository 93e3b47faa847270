import { Folder, Moon, Sun, Table2 } from 'lucide-react';
import { call } from '../client/client.ts';
import { IconButton } from '../ui/button.tsx';
import { countOf, fileNameOf } from '../ui/format.ts';
import { Menu } from '../ui/menu.tsx';
import { Progress } from '../ui/status.tsx';
import { applyTheme, useTheme } from '../ui/theme.ts';
import { useDraft } from './draft.ts';
import { useOpenRun } from './open-run.ts';
import { useSession } from './session.ts';

const themes = [
  ['system', 'As the system'],
  ['light', 'Light'],
  ['dark', 'Dark'],
] as const;

export function StatusBar() {
  const table = useDraft((state) => state.table);
  const run = useOpenRun((state) => state.run);
  const { activity, version } = useSession();
  const { theme, dark } = useTheme();
  return (
    <footer className="status-bar">
      {table && (
        <span className="row">
          <Table2 />
          <span className="truncate">
            Draft: {table.name}, {countOf(table.rows, 'row')}
          </span>
        </span>
      )}
      {run && (
        <span className="row" title={run.path}>
          <Folder />
          <span className="truncate">Run: {fileNameOf(run.path)}</span>
        </span>
      )}
      <span className="grow" />
      {activity && (
        <span className="row">
          <span className="truncate">{activity.label}</span>
          <Progress label="Progress of the run" fraction={activity.fraction} />
        </span>
      )}
      <span className="row">
        <span className="truncate">Molsemble {version}</span>
        <Menu
          trigger={<IconButton size="small" icon={dark ? Moon : Sun} label="Theme" />}
          items={themes.map(([value, label]) => ({
            label,
            checked: theme === value,
            onSelect() {
              applyTheme(value);
              return call('start.setTheme', { theme: value });
            },
          }))}
        />
      </span>
    </footer>
  );
}

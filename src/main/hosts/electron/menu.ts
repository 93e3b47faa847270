import type { MenuItemConstructorOptions as Item } from 'electron';
import type { Command, DesktopMessage, ScreenName } from '../../../shared/ipc/desktop.ts';

const screens: [ScreenName, string][] = [
  ['start', 'Start'],
  ['systems', 'Systems'],
  ['workflow', 'Workflow'],
  ['run', 'Run'],
  ['conformers', 'Conformers'],
  ['results', 'Results'],
];
const separator: Item = { type: 'separator' };

export function menuTemplate(send: (message: DesktopMessage) => void, platform: NodeJS.Platform): Item[] {
  const command = (label: string, keys: string, name: Command): Item => ({
    label,
    accelerator: `CmdOrCtrl+${keys}`,
    click: () => send({ kind: 'command', command: name }),
  });
  const show = (label: string, keys: string, screen: ScreenName): Item => ({
    label,
    accelerator: `CmdOrCtrl+${keys}`,
    click: () => send({ kind: 'show', screen }),
  });
  const isMac = platform === 'darwin';
  const settings = show('Settings', ',', 'settings');

  const appMenu: Item = {
    label: 'Molsemble',
    submenu: [
      { role: 'about' },
      separator,
      settings,
      separator,
      { role: 'hide' },
      { role: 'hideOthers' },
      separator,
      { role: 'quit' },
    ],
  };
  const fileMenu: Item = {
    label: '&File',
    submenu: [
      command('New Campaign', 'N', 'new-campaign'),
      separator,
      command('Open Run…', 'O', 'open-run'),
      command('Open Table…', 'T', 'open-table'),
      command('Open Workflow…', 'Shift+O', 'open-workflow'),
      separator,
      command('Save Workflow', 'S', 'save-workflow'),
      command('Save Workflow As…', 'Shift+S', 'save-workflow-as'),
      ...(isMac ? [] : [separator, settings, separator, { role: 'quit' } as const]),
    ],
  };
  const viewMenu: Item = {
    label: '&View',
    submenu: [
      ...screens.map(([screen, label], index) => show(label, String(index + 1), screen)),
      separator,
      { role: 'zoomIn' },
      { role: 'zoomOut' },
      { role: 'resetZoom' },
      { role: 'togglefullscreen' },
    ],
  };
  const helpMenu: Item = { role: 'help', submenu: [{ role: 'about' }] };
  return isMac
    ? [appMenu, fileMenu, { role: 'editMenu' }, viewMenu, { role: 'windowMenu' }]
    : [fileMenu, { role: 'editMenu' }, viewMenu, helpMenu];
}

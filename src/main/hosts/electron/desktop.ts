import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { BrowserWindow } from 'electron';
import { type DesktopMessage, messageChannel } from '../../../shared/ipc/desktop.ts';
import { type Api, createApi } from '../../api/api.ts';
import { molsembleVersion } from '../../platform/paths.ts';
import { userFolder } from '../../platform/user-settings.ts';
import { showActivity } from './activity.ts';
import type { Electron } from './electron.ts';
import { adoptLoginPath } from './login-path.ts';
import { menuTemplate } from './menu.ts';
import { answerRequests } from './requests.ts';
import { createWindow, registerScheme, servePage } from './window.ts';

export async function startDesktop(electron: Electron): Promise<void> {
  const { app, Menu } = electron;
  const caches = join(userFolder(), 'electron-data');
  // Electron refuses a folder that is not there yet.
  mkdirSync(caches, { recursive: true });
  app.setPath('userData', caches);
  if (!app.requestSingleInstanceLock()) return app.quit();
  registerScheme(electron);
  await Promise.all([app.whenReady(), adoptLoginPath()]);
  // Windows shows notifications only for an app with the id of its shortcut.
  if (process.platform === 'win32') app.setAppUserModelId('org.molsemble.app');
  app.setAboutPanelOptions({ applicationName: 'Molsemble', applicationVersion: molsembleVersion });

  const api = createApi();
  servePage(electron);
  const window = createWindow(electron);
  const send = (message: DesktopMessage) => {
    if (!window.isDestroyed()) window.webContents.send(messageChannel, message);
  };
  answerRequests(electron, window, api);
  api.events.on('event', (name, payload) => send({ kind: 'event', name, payload }));
  showActivity(electron, window, api);
  Menu.setApplicationMenu(Menu.buildFromTemplate(menuTemplate(send, process.platform)));
  guardClosing(electron, window, api);

  app.on('second-instance', () => {
    if (window.isMinimized()) window.restore();
    window.show();
  });
}

/** Closing the window quits the app, so every way out passes through here. */
function guardClosing({ app, dialog }: Electron, window: BrowserWindow, api: Api): void {
  let isClosing = false;

  async function userAgrees(): Promise<boolean> {
    const { response } = await dialog.showMessageBox(window, {
      type: 'question',
      message: 'Quit while jobs are running?',
      detail:
        'Jobs on this computer are stopped; jobs already on a cluster go on. Finished jobs are kept, and Resume goes on from there.',
      buttons: ['Keep running', 'Quit'],
      defaultId: 0,
      cancelId: 0,
    });
    return response === 1;
  }

  async function close(): Promise<void> {
    isClosing = true;
    if (api.activity() && !(await userAgrees())) return void (isClosing = false);
    window.hide();
    await api.close();
    app.exit(0);
  }

  window.on('close', (event) => {
    event.preventDefault();
    if (!isClosing) void close();
  });
}

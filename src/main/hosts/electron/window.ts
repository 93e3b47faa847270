import { join } from 'node:path';
import type { BrowserWindow, Rectangle } from 'electron';
import * as z from 'zod';
import { remembered } from '../../api/app-state.ts';
import { packageRoot } from '../../platform/paths.ts';
import { rendererFile } from '../renderer-files.ts';
import type { Electron } from './electron.ts';

const scheme = 'molsemble';
export const pageAddress = `${scheme}://app/`;

const windowState = remembered(
  'window.json',
  z
    .object({
      bounds: z.object({ x: z.int(), y: z.int(), width: z.int(), height: z.int() }),
      maximized: z.boolean(),
    })
    .nullable(),
  null,
);

/** Must be called before the app is ready. */
export function registerScheme({ protocol }: Electron): void {
  protocol.registerSchemesAsPrivileged([{ scheme, privileges: { standard: true, secure: true } }]);
}

export function servePage({ protocol, session }: Electron): void {
  protocol.handle(scheme, async ({ url }) => {
    const file = url.startsWith(pageAddress) ? await rendererFile(url.slice(pageAddress.length)) : undefined;
    return file ? new Response(file.body, { headers: file.headers }) : new Response(null, { status: 404 });
  });
  const isAllowed = (permission: string) => permission === 'clipboard-sanitized-write';
  session.defaultSession.setPermissionRequestHandler((_page, permission, answer) =>
    answer(isAllowed(permission)),
  );
  session.defaultSession.setPermissionCheckHandler((_page, permission) => isAllowed(permission));
}

const overlaps = (a: Rectangle, b: Rectangle) =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

export function createWindow({ BrowserWindow, screen, nativeTheme }: Electron): BrowserWindow {
  const saved = windowState.read();
  // The display that it was on may have been unplugged.
  const isOnScreen =
    saved && screen.getAllDisplays().some((display) => overlaps(display.workArea, saved.bounds));
  const window = new BrowserWindow({
    ...(isOnScreen ? saved.bounds : { width: 1360, height: 860 }),
    minWidth: 1100,
    minHeight: 640,
    title: 'Molsemble',
    icon: join(packageRoot, 'assets/icons/icon.png'),
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#111318' : '#f5f6f8',
    webPreferences: {
      preload: join(packageRoot, 'dist/preload.cjs'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      // Its dictionaries come from the network.
      spellcheck: false,
    },
  });
  if (saved?.maximized) window.maximize();

  const { webContents } = window;
  webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  webContents.on('will-navigate', (event) => event.url !== pageAddress && event.preventDefault());
  // Runs live in this process and the draft is on disk, so a crashed page loses nothing.
  webContents.on(
    'render-process-gone',
    (_event, { reason }) => ['crashed', 'oom'].includes(reason) && webContents.reload(),
  );
  window.on('close', () => {
    try {
      windowState.write({ bounds: window.getNormalBounds(), maximized: window.isMaximized() });
    } catch {
      // A full disk must not keep the window from closing.
    }
  });
  void window.loadURL(pageAddress);
  return window;
}

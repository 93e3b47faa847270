import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { execa } from 'execa';

const downloadLimitMs = 10 * 60_000;
/** A failure later than this is the end of a session, and no reason to open a browser's. */
const startUpMs = 15_000;

function hasDisplay(): boolean {
  const { DISPLAY, WAYLAND_DISPLAY, SSH_CONNECTION } = process.env;
  return ['darwin', 'win32'].includes(process.platform)
    ? !SSH_CONNECTION
    : Boolean(DISPLAY || WAYLAND_DISPLAY);
}

/** The package is only located: loading it would start its download without a limit of time. */
function electronFolder(root: string): string | undefined {
  try {
    return dirname(createRequire(join(root, 'package.json')).resolve('electron/package.json'));
  } catch {
    return undefined;
  }
}

function binaryIn(folder: string): string | undefined {
  const note = join(folder, 'path.txt');
  const binary = existsSync(note) ? join(folder, 'dist', readFileSync(note, 'utf8').trim()) : undefined;
  return binary && existsSync(binary) ? binary : undefined;
}

/** The Electron binary for the package at `root`, if it has been downloaded. */
export function installedElectron(root: string): string | undefined {
  const folder = electronFolder(root);
  return folder && binaryIn(folder);
}

/** Runs the desktop app to its end and gives its exit code, or says why it cannot be had. */
export async function launchDesktop(root: string): Promise<{ exitCode: number } | { obstacle: string }> {
  if (!hasDisplay()) return { obstacle: 'There is no display' };
  const folder = electronFolder(root);
  if (!folder) return { obstacle: 'Electron is not installed' };
  if (!binaryIn(folder)) {
    console.error('Downloading Electron for the first start…');
    await execa(process.execPath, [join(folder, 'install.js')], {
      reject: false,
      timeout: downloadLimitMs,
      stdio: 'ignore',
    });
  }
  const binary = binaryIn(folder);
  if (!binary) return { obstacle: 'Electron could not be downloaded' };

  // With this variable Electron would act as plain Node and show no window.
  const env = { ELECTRON_RUN_AS_NODE: undefined };
  const { failed, exitCode, durationMs, stderr, signal } = await execa(binary, [root], {
    env,
    reject: false,
    stdout: 'inherit',
    // Meant for consoles, but Windows would hide the app's own window too.
    windowsHide: false,
  });
  if (!failed || durationMs > startUpMs || signal === 'SIGINT') return { exitCode: exitCode ?? 1 };
  const lastWords = stderr
    ?.trim()
    .split('\n')
    .at(-1)
    ?.replace(/^\[.*?\]\s*/, '')
    .slice(0, 160);
  return { obstacle: `Electron could not start${lastWords ? ` (${lastWords})` : ''}` };
}

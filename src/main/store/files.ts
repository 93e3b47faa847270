import { createHash } from 'node:crypto';
import { constants, lstatSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '../../shared/model/problem.ts';

export const STORE_FILE = 'store.sqlite';
export const LOCK_FILE = 'runner.lock';

/** Two levels, since file systems and file managers slow down with 100,000 entries in one folder. */
export const attemptFolder = (jobId: string, attempt: number): string =>
  `attempts/${jobId.slice(0, 2)}/${jobId}-${attempt}`;

/** The only way from a path that a run names to the disk. It stays inside the run and follows no link. */
export function pathInRun(runFolder: string, relativePath: string): string {
  let path = runFolder;
  for (const part of relativePath.split('/')) {
    path = join(path, part);
    const isPlainName = /^[\w.-]+$/.test(part) && !/^\.+$/.test(part);
    if (isPlainName && !lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) continue;
    throw new UserError(
      `The run in ${runFolder} names ${JSON.stringify(relativePath)}, which is a link or lies outside it.`,
      'Molsemble uses only plain files inside a run. Replace the link with what it points to.',
    );
  }
  return path;
}

/** Undefined for anything but a plain file. With `sync`, the file is on disk when this resolves. */
export async function measureFile(
  path: string,
  { sync = false } = {},
): Promise<{ bytes: number; sha256: string } | undefined> {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
  await using file = await (sync && process.platform === 'win32'
    ? openForWindowsSync(path)
    : open(path, constants.O_RDONLY | constants.O_NOFOLLOW));
  const hash = createHash('sha256');
  const buffer = Buffer.allocUnsafe(1 << 18);
  let bytes = 0;
  for (;;) {
    const { bytesRead } = await file.read(buffer);
    if (bytesRead === 0) break;
    hash.update(buffer.subarray(0, bytesRead));
    bytes += bytesRead;
  }
  if (sync) await file.sync();
  return { bytes, sha256: hash.digest('hex') };
}

/** Windows syncs only a file that is open for writing, and refuses that while a virus scanner reads it. */
async function openForWindowsSync(path: string): Promise<FileHandle> {
  for (let tries = 1; ; tries++) {
    try {
      return await open(path, 'r+');
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EBUSY' || tries === 50) throw error;
      await sleep(200);
    }
  }
}

/** Makes the names in a folder last through a power cut. */
export async function syncFolder(path: string): Promise<void> {
  try {
    await using folder = await open(path, 'r');
    await folder.sync();
  } catch (error) {
    // Windows and some shares cannot sync a folder.
    const { code = '' } = error as NodeJS.ErrnoException;
    if (!['EISDIR', 'EPERM', 'EINVAL', 'ENOTSUP'].includes(code)) throw error;
  }
}

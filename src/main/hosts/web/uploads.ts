import { createWriteStream } from 'node:fs';
import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { UserError } from '../../../shared/model/problem.ts';
import { userFolder } from '../../platform/user-settings.ts';

const keepForMs = 30 * 24 * 3600 * 1000;
const uploadsFolder = () => join(userFolder(), 'uploads');
// The settings file may lie in any folder, and so beside an `uploads` that is the user's own.
const batchPrefix = 'molsemble-upload-';

/** Files of one batch share a folder, so that a table finds the structure files sent with it. */
export async function storeUpload(batch: string, name: string, content: Readable): Promise<string> {
  if (!/^[\w-]{8,64}$/.test(batch) || !/^[^/\\:\0]{1,200}$/.test(name) || /^\.+$/.test(name)) {
    throw new UserError(
      `A file named ${JSON.stringify(name)} cannot be uploaded.`,
      'Rename it and try again.',
    );
  }
  const folder = join(uploadsFolder(), batchPrefix + batch);
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const path = join(folder, name);
  try {
    await pipeline(content, createWriteStream(path));
  } catch (error) {
    await rm(path, { force: true });
    throw error;
  }
  return path;
}

export async function removeOldUploads(): Promise<void> {
  for (const name of await readdir(uploadsFolder()).catch(() => [])) {
    if (!name.startsWith(batchPrefix)) continue;
    const folder = join(uploadsFolder(), name);
    if ((await stat(folder)).mtimeMs < Date.now() - keepForMs)
      await rm(folder, { recursive: true, force: true });
  }
}

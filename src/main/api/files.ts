import { existsSync } from 'node:fs';
import { readdir, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { homedir, hostname } from 'node:os';
import { dirname, join, resolve, sep } from 'node:path';
import type { filesContract, FolderListing } from '../../shared/ipc/files.ts';
import type { Download, Handlers } from './handlers.ts';

const isRun = (folder: string) => existsSync(join(folder, 'run.json'));

/** A path as a person types it, perhaps relative or starting with `~`. */
export const resolveTyped = (typed: string): string =>
  resolve(typed.replace(/^~(?=$|[\\/])/, () => homedir()));

/** The file appears whole or not at all, and an old one stays until then. */
export async function saveFile(path: string, content: Download['content']): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const partial = `${target}.${process.pid}.part`;
  try {
    await writeFile(partial, content, { flush: true });
    await rename(partial, target);
  } catch (error) {
    await rm(partial, { force: true }).catch(() => {});
    const fault = error as NodeJS.ErrnoException;
    if (fault.path === partial) fault.path = fault.code === 'ENOENT' ? dirname(path) : path;
    throw fault;
  }
}

async function listFolder(given: string): Promise<FolderListing> {
  const path = resolveTyped(given);
  if (!(await stat(path)).isDirectory()) return { ...(await listFolder(dirname(path))), file: path };

  const entries: FolderListing['entries'] = [];
  for (const entry of await readdir(path, { withFileTypes: true })) {
    if (entry.name.startsWith('.')) continue;
    const entryPath = join(path, entry.name);
    const target = entry.isSymbolicLink() ? await stat(entryPath).catch(() => undefined) : entry;
    if (!target) continue;
    const kind = !target.isDirectory() ? 'file' : isRun(entryPath) ? 'run' : 'folder';
    entries.push({ name: entry.name, path: entryPath, kind });
  }
  const { compare } = new Intl.Collator('en', { numeric: true });
  entries.sort((a, b) => Number(a.kind === 'file') - Number(b.kind === 'file') || compare(a.name, b.name));
  return {
    path,
    parent: dirname(path) === path ? undefined : dirname(path),
    separator: sep,
    entries,
    places: [
      { label: 'Home', path: homedir() },
      { label: 'Working folder', path: process.cwd() },
    ],
    machine: hostname(),
  };
}

export const filesHandlers: Handlers<typeof filesContract> = {
  'files.list': ({ path }) => listFolder(path ?? process.cwd()),
};

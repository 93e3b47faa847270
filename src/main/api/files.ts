import { existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { homedir, hostname } from 'node:os';
import { dirname, join, resolve, sep } from 'node:path';
import type { filesContract, FolderListing } from '../../shared/ipc/files.ts';
import type { Handlers } from './handlers.ts';

const isRun = (folder: string) => existsSync(join(folder, 'run.json'));

async function listFolder(given: string): Promise<FolderListing> {
  const path = resolve(given.replace(/^~(?=$|[\\/])/, () => homedir()));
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

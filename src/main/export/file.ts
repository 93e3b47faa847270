import { randomBytes } from 'node:crypto';
import { createWriteStream, existsSync, realpathSync, statSync } from 'node:fs';
import { chmod, open, rename, rm } from 'node:fs/promises';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { messageOf, UserError } from '../../shared/model/problem.ts';
import { LOCK_FILE, STORE_FILE } from '../store/files.ts';
import { type Content, needsMark } from './content.ts';

const BYTE_ORDER_MARK = '\ufeff';

/** Follows links, so that the file behind one is replaced and not the link. Throws if its folder is absent. */
const realPath = (path: string): string =>
  existsSync(path) ? realpathSync.native(path) : join(realpathSync.native(dirname(path)), basename(path));

/** Refuses the files and folders that make up a run: this one, or any other. */
function refuseRunFile(path: string): void {
  const ownNames = /^(attempts|registry|(run|workflow|status)\.json(\.partial)?)$/;
  for (let folder = dirname(path); ; folder = dirname(folder)) {
    const name = relative(folder, path).split(sep)[0].toLowerCase();
    const isOwn = ownNames.test(name) || name.startsWith(STORE_FILE) || name.startsWith(LOCK_FILE);
    if (isOwn && existsSync(join(folder, STORE_FILE))) {
      throw new UserError(`${path} is part of the run in ${folder}.`, 'Export under another name.');
    }
    if (folder === dirname(folder)) return;
  }
}

/** Whatever happens, `path` holds its old content or the whole of the new. */
export async function writeToFile(content: Content, given: string, signal?: AbortSignal): Promise<void> {
  try {
    const existing = statSync(given, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw new UserError(`${given} is a folder.`, 'Name a file in it.');
    // A pipe or a device cannot be replaced, only written to.
    if (existing && !existing.isFile())
      return await pipeline(content.chunks, createWriteStream(given), { signal });
    const path = realPath(resolve(given));
    refuseRunFile(path);
    const temporary = join(dirname(path), `.molsemble-${randomBytes(4).toString('hex')}.partial`);
    try {
      // Only text beyond ASCII needs the mark, which some scripts trip over. Such text usually comes early.
      if (!(await writeWhole(content, temporary, false, signal)))
        await writeWhole(content, temporary, true, signal);
      if (existing) await chmod(temporary, existing.mode);
      await rename(temporary, path);
    } finally {
      await rm(temporary, { force: true });
    }
  } catch (error) {
    throw explainWriteFault(error, given);
  }
}

/** Gives up, with false, on finding that the file needs the mark that it lacks. */
async function writeWhole(
  content: Content,
  path: string,
  withMark: boolean,
  signal?: AbortSignal,
): Promise<boolean> {
  await using file = await open(path, 'w');
  if (withMark) await file.writeFile(BYTE_ORDER_MARK);
  for (const chunk of content.chunks) {
    signal?.throwIfAborted();
    if (!withMark && needsMark(content.format, chunk)) return false;
    await file.writeFile(chunk);
  }
  await file.sync();
  return true;
}

export function explainWriteFault(error: unknown, place: string): unknown {
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (syscall === undefined) return error;
  const cannot = (cause: string, remedy: string) => new UserError(`Cannot write ${place}: ${cause}.`, remedy);
  if (/^(ENOSPC|EDQUOT|EFBIG)$/.test(code!))
    return cannot('the disk is full', 'Free some space, or export to another disk.');
  if (/^(ENOENT|ENOTDIR)$/.test(code!))
    return cannot('its folder does not exist', 'Make the folder, or name another.');
  if (/^(EACCES|EPERM|EROFS|EBUSY)$/.test(code!)) {
    return cannot('it is read-only, or open in another program', 'Close it there, or choose another place.');
  }
  return cannot(messageOf(error), 'Choose another place.');
}

import { constants } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { join } from 'node:path';
import type { AttemptFiles } from './backend.ts';

/** Links are not followed: a run from someone else must not make us read outside it. */
export function attemptFiles(folder: string): AttemptFiles {
  async function openFile(name: string): Promise<FileHandle | undefined> {
    try {
      return await open(join(folder, name), constants.O_RDONLY | constants.O_NOFOLLOW);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'ENOENT' || code === 'ELOOP') return undefined;
      throw error;
    }
  }
  return {
    async text(name) {
      await using file = await openFile(name);
      return await file?.readFile('utf8');
    },
    async *lines(name) {
      await using file = await openFile(name);
      if (file) yield* file.readLines({ autoClose: false });
    },
  };
}

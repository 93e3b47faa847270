import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';

export const outputStreams = ['job.out', 'job.err'];

/**
 * Reads one of our dot files. The folder may come from someone else, so links are not followed, a pipe
 * does not block, and the text is only ever matched against a pattern.
 */
export function readNote(folder: string, name: string): { text: string; writtenAtMs: number } | undefined {
  let descriptor: number;
  try {
    descriptor = openSync(
      join(folder, name),
      constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK,
    );
  } catch (error) {
    if (['ENOENT', 'ELOOP'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
  try {
    const stats = fstatSync(descriptor);
    if (!stats.isFile()) return undefined;
    const bytes = Buffer.alloc(256);
    return {
      text: bytes.toString('utf8', 0, readSync(descriptor, bytes)).trim(),
      writtenAtMs: stats.mtimeMs,
    };
  } finally {
    closeSync(descriptor);
  }
}

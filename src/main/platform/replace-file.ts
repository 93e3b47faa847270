import { closeSync, fsyncSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';

/** A reader sees the old file or the new one, never a part. */
export function replaceFile(path: string, chunks: Iterable<string>): void {
  const temporary = `${path}.partial`;
  rmSync(temporary, { force: true });
  try {
    writeNewFile(temporary, chunks);
    renameOver(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

function writeNewFile(path: string, chunks: Iterable<string>): void {
  const descriptor = openSync(path, 'wx');
  try {
    for (const chunk of chunks) writeFileSync(descriptor, chunk);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function renameOver(from: string, to: string): void {
  for (let tries = 1; ; tries++) {
    try {
      return renameSync(from, to);
    } catch (error) {
      // Windows refuses while a virus scanner or a sync tool has the old file open.
      if (process.platform !== 'win32' || tries === 20) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
    }
  }
}

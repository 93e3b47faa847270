import { messageOf, UserError } from '../../shared/model/problem.ts';

export const diskFull = (folder: string): UserError =>
  new UserError(
    `The disk that holds ${folder} is full.`,
    'Finished work is kept. Free some space, or move the run to a larger disk, then resume.',
  );

/** Words for a fault of the disk or the store. Any other error comes back as it is. */
export function explainStorageFault(error: unknown, folder: string): unknown {
  const code = String((error as { code?: unknown } | null)?.code);
  if (/^(ENOSPC|EDQUOT|EFBIG|SQLITE_FULL|SQLITE_IOERR_SHMSIZE)/.test(code)) return diskFull(folder);
  // Windows reports a rename over an open file as a lack of permission.
  if (code === 'EBUSY' || (code === 'EPERM' && (error as NodeJS.ErrnoException).syscall === 'rename')) {
    return new UserError(
      `A file in ${folder} is open in another program, or protected (${messageOf(error)}).`,
      'Finished work is kept. Close the file, or move the run out of a synchronised folder, then resume.',
    );
  }
  if (/^(EROFS|EACCES|EPERM|SQLITE_READONLY|SQLITE_CANTOPEN|SQLITE_PERM)/.test(code)) {
    return new UserError(
      `Cannot write to ${folder}: it is read-only, or you lack the permission.`,
      'Make it writable, or use a folder of your own; a run can be copied there.',
    );
  }
  if (/^SQLITE_(CORRUPT|NOTADB)/.test(code)) return new DamagedStore(folder, messageOf(error));
  if (/^(EIO|ESTALE|SQLITE_IOERR|SQLITE_BUSY)/.test(code)) {
    return new UserError(
      `The disk that holds ${folder} failed a read or write (${messageOf(error)}).`,
      'It may be full, over quota or disconnected. Finished work is kept: mend that, then resume.',
    );
  }
  return error;
}

export class DamagedStore extends UserError {
  constructor(folder: string, detail: string) {
    super(
      `The store of the run in ${folder} is damaged (${detail}).`,
      'Restore store.sqlite from a backup, or run the campaign again into a new folder. The files in attempts/ and registry/ are untouched.',
    );
  }
}

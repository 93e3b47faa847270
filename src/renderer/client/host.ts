import type { Reply } from '../../shared/ipc/define.ts';
import type { Choice, DesktopMessage } from '../../shared/ipc/desktop.ts';
import { UserError } from '../../shared/model/problem.ts';

export type HostMessage = DesktopMessage | { kind: 'connection'; connected: boolean };

/**
 * All that differs between the desktop and a browser. Paths are on the machine that does the work.
 * What the user cancels gives null; what fails throws a `UserError`.
 */
export interface Host {
  call(name: string, args: unknown): Promise<unknown>;
  listen(listener: (message: HostMessage) => void): void;
  /** Gives the path where it is known, which in a browser it is not. */
  download(name: string, args: unknown): Promise<string | null>;
  saveData(fileName: string, data: Blob): Promise<string | null>;
  chooseFile(choice: Choice): Promise<string | null>;
  chooseFolder(choice: Choice): Promise<string | null>;
  chooseSavePath(choice: Choice, fileName: string): Promise<string | null>;
  /** For dropped files. A browser uploads them, side by side into one folder. */
  pathsOf(files: File[]): Promise<string[]>;
  /** Whether a path holds an upload, and not the user's own file. */
  isCopy(path: string): boolean;
}

export async function unwrap<Value>(pending: Promise<Reply<Value>>): Promise<Value> {
  const reply = await pending;
  if (reply.ok) return reply.value;
  throw new UserError(reply.problems);
}

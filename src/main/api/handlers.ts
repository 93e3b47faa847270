import type { z } from 'zod';
import type { EventName, PayloadOf } from '../../shared/ipc/contract.ts';
import type { CallSpec, DownloadSpec } from '../../shared/ipc/define.ts';
import type { Activity } from '../../shared/ipc/start.ts';

/** What a handler may ask of the app around it. It stays valid after the call has been answered. */
export interface AppContext {
  emit<Name extends EventName>(name: Name, payload: PayloadOf<Name>): void;
  /** While set, the host shows progress, keeps the machine awake and asks before quitting. */
  setActivity(activity: Activity | null): void;
  notify(title: string, body: string): void;
  /** The app waits for `cleanUp` before it ends. Giving the same function again adds nothing. */
  onClose(cleanUp: () => void | Promise<void>): void;
}

export interface Download {
  fileName: string;
  /** Read only once the user has said where the file goes, and perhaps never: open nothing before that. */
  content: AsyncIterable<string | Uint8Array> | Iterable<string | Uint8Array>;
}

type Handler<Args, Result> = (args: z.output<Args>, app: AppContext) => Result | Promise<Result>;

/** One function for each call and download of a feature. A `UserError` reaches the user as its problems. */
export type Handlers<Feature> = {
  [
    Name in keyof Feature as Feature[Name] extends { kind: 'event' } ? never : Name
  ]: Feature[Name] extends CallSpec<infer Args, infer Result>
    ? Handler<Args, Result>
    : Feature[Name] extends DownloadSpec<infer Args>
      ? Handler<Args, Download>
      : never;
};

import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { contract, type EventName } from '../../shared/ipc/contract.ts';
import type { CallSpec, DownloadSpec, EventSpec, Reply } from '../../shared/ipc/define.ts';
import type { Activity } from '../../shared/ipc/start.ts';
import { messageOf, type Problem, UserError } from '../../shared/model/problem.ts';
import { analysisHandlers } from './analysis.ts';
import { conformersHandlers } from './conformers.ts';
import { filesHandlers } from './files.ts';
import type { AppContext, Download, Handlers } from './handlers.ts';
import { resultsHandlers } from './results.ts';
import { runHandlers } from './run.ts';
import { settingsHandlers } from './settings.ts';
import { type Launch, startHandlers } from './start.ts';
import { systemsHandlers } from './systems.ts';
import { workflowHandlers } from './workflow.ts';

/** The handlers behind the contract, as a host sees them. Names and arguments come unchecked. */
export interface Api {
  call(name: unknown, args: unknown): Promise<Reply>;
  download(name: unknown, args: unknown): Promise<Reply<Download>>;
  events: EventEmitter<{ event: [name: EventName, payload: unknown] }>;
  activity(): Activity | null;
  close(): Promise<void>;
}

const closeLimitMs = 30_000;
const specs = new Map<unknown, CallSpec | DownloadSpec | EventSpec>(Object.entries(contract));

export function createApi(launch: Launch = {}): Api {
  const events: Api['events'] = new EventEmitter();
  events.setMaxListeners(0);
  const cleanUps = new Set<() => void | Promise<void>>();
  let activity: Activity | null = null;

  const app: AppContext = {
    emit: (name, payload) => void events.emit('event', name, payload),
    setActivity(next) {
      activity = next;
      app.emit('start.activity', next);
    },
    notify: (title, body) => app.emit('start.notice', { title, body }),
    onClose: (cleanUp) => void cleanUps.add(cleanUp),
  };

  const handlers: Handlers<typeof contract> = {
    ...filesHandlers,
    ...startHandlers(launch, () => activity),
    ...systemsHandlers,
    ...workflowHandlers,
    ...runHandlers,
    ...conformersHandlers,
    ...analysisHandlers,
    ...resultsHandlers,
    ...settingsHandlers,
  };

  async function answer<Value>(
    kind: 'call' | 'download',
    name: unknown,
    args: unknown,
  ): Promise<Reply<Value>> {
    try {
      const spec = specs.get(name);
      if (spec?.kind !== kind)
        throw new UserError(`There is no ${kind} named ${JSON.stringify(name)}.`, 'Reload the app.');
      const checked = spec.args.safeParse(args);
      if (!checked.success) {
        throw new UserError(`The request "${String(name)}" is not valid: ${z.prettifyError(checked.error)}`);
      }
      const handler = handlers[name as keyof typeof handlers] as (args: unknown, app: AppContext) => unknown;
      return { ok: true, value: (await handler(checked.data, app)) as Value };
    } catch (error) {
      return { ok: false, problems: problemsOf(error) };
    }
  }

  return {
    call: (name, args) => answer('call', name, args),
    download: (name, args) => answer('download', name, args),
    events,
    activity: () => activity,
    async close() {
      const pending = [...cleanUps];
      cleanUps.clear();
      // A run survives being cut off, so a clean-up that hangs is no reason to stay.
      await Promise.race([
        Promise.allSettled(pending.map(async (cleanUp) => cleanUp())),
        sleep(closeLimitMs, undefined, { ref: false }),
      ]);
    },
  };
}

const fileFaults: Record<string, [cause: string, remedy: string]> = {
  ENOENT: ['does not exist', 'Check the path.'],
  ENOTDIR: ['is not in a folder', 'Check the path.'],
  EISDIR: ['is a folder', 'Choose a file.'],
  EACCES: ['is not open to you', 'Choose another place, or change its permissions.'],
  // What Windows says of a file that Excel has open.
  EPERM: ['is read-only, or open in another program', 'Close it there, or choose another place.'],
  EBUSY: ['is in use by another program', 'Close it there and try again.'],
  EROFS: ['is on a read-only disk', 'Choose another place.'],
  ENOSPC: ['is on a full disk', 'Free some space and try again.'],
  EDQUOT: ['is on a disk where your quota is used up', 'Free some space and try again.'],
};

export function problemsOf(error: unknown): Problem[] {
  if (error instanceof UserError) return error.problems;
  const { code = '', path = 'The file' } = (error ?? {}) as NodeJS.ErrnoException;
  const fault = fileFaults[code];
  if (fault) return [{ severity: 'error', message: `${path} ${fault[0]}.`, remedy: fault[1] }];
  console.error(error);
  return [
    {
      severity: 'error',
      message: `Molsemble met an error that it did not expect: ${messageOf(error)}`,
      remedy: 'Try again. If it stays, please report it with this message.',
    },
  ];
}

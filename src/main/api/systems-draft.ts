import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { messageOf, UserError } from '../../shared/model/problem.ts';
import type { System } from '../../shared/model/system.ts';
import type { WorkflowSettings } from '../../shared/model/workflow.ts';
import type { ImportedSystems } from '../import/systems.ts';
import type { DraftMessage, DraftService } from '../import/worker.ts';
import { workerFile } from '../platform/paths.ts';
import { userFolder } from '../platform/user-settings.ts';
import type { AppContext } from './handlers.ts';

const draftFile = () => join(userFolder(), 'draft', 'table.json');

let worker: Worker | undefined;
let listener: AppContext | undefined;
let lastId = 0;
const waiting = new Map<number, PromiseWithResolvers<unknown>>();

function startWorker(): Worker {
  const started = new Worker(workerFile('import'), { workerData: draftFile() });
  started.on('message', (message: DraftMessage) => {
    if ('summary' in message) return listener?.emit('systems.changed', message.summary);
    const answer = waiting.get(message.id);
    waiting.delete(message.id);
    if (waiting.size === 0) started.unref();
    if ('problems' in message) answer?.reject(new UserError(message.problems));
    else answer?.resolve(message.value);
  });
  let cause = 'the app is closing';
  started.on('error', (error) => (cause = messageOf(error)));
  started.on('exit', () => {
    worker = undefined;
    const error = new UserError(
      `Work on the table stopped: ${cause}.`,
      'Open it again; if it is very large, split it.',
    );
    for (const answer of waiting.values()) answer.reject(error);
    waiting.clear();
  });
  return started;
}

/** Calls the draft, which lives in a worker thread. */
export function askDraft<Method extends keyof DraftService>(
  method: Method,
  ...args: Parameters<DraftService[Method]>
): Promise<Awaited<ReturnType<DraftService[Method]>>> {
  const answer = Promise.withResolvers<unknown>();
  waiting.set(++lastId, answer);
  worker ??= startWorker();
  worker.ref();
  worker.postMessage({ id: lastId, method, args });
  return answer.promise as Promise<Awaited<ReturnType<DraftService[Method]>>>;
}

async function closeDraft(): Promise<void> {
  if (!worker) return;
  await askDraft('flush');
  await worker?.terminate();
}

/** From now on the app hears of the draft's changes, and saves it before it ends. */
export function attachDraft(app: AppContext): void {
  listener = app;
  app.onClose(closeDraft);
}

/** False where there is surely no table, which spares starting the worker. */
export const mayHaveDraft = (): boolean => worker !== undefined || existsSync(draftFile());

/** The draft's table, once checked under a workflow's settings. Throws a `UserError` when there is none. */
export const draftSystems = (settings: WorkflowSettings): Promise<ImportedSystems> =>
  askDraft('systems', { undefinedStereo: settings.undefined_stereo, fragments: settings.fragments });

/** The first valid system of the draft, or that of one row (from 0). */
export const draftSystem = async (row?: number): Promise<System | undefined> =>
  mayHaveDraft() ? askDraft('system', row) : undefined;

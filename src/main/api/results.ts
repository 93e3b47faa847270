import { createReadStream } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Piscina } from 'piscina';
import type { Reply } from '../../shared/ipc/define.ts';
import type { resultsContract } from '../../shared/ipc/results.ts';
import { UserError } from '../../shared/model/problem.ts';
import type { Tasks } from '../export/worker.ts';
import { workerFile } from '../platform/paths.ts';
import { temporaryFolder } from '../platform/temporary-folder.ts';
import type { AppContext, Handlers } from './handlers.ts';

let thread: Promise<Piscina> | undefined;

async function startThread(): Promise<Piscina> {
  const { Piscina } = await import('piscina');
  // One thread, since it keeps the open tables; it goes on reading them between calls.
  const pool = new Piscina({
    filename: pathToFileURL(workerFile('export')).href,
    minThreads: 1,
    maxThreads: 1,
    concurrentTasksPerWorker: 1000,
    atomics: 'disabled',
    recordTiming: false,
  });
  // A thread that dies is replaced, and the screen then offers to read its table again.
  return pool.on('error', () => {});
}

async function stopThread(): Promise<void> {
  const stopping = thread;
  thread = undefined;
  await (await stopping)?.destroy();
}

async function inThread<Task extends keyof Tasks>(
  app: AppContext,
  task: Task,
  args: Parameters<Tasks[Task]>[0],
): Promise<Awaited<ReturnType<Tasks[Task]>>> {
  app.onClose(stopThread);
  const pool = await (thread ??= startThread());
  const reply = (await pool.run({ task, args })) as Reply<Awaited<ReturnType<Tasks[Task]>>>;
  if (!reply.ok) throw new UserError(reply.problems);
  return reply.value;
}

/** A download goes through the same file writer as the command line, and so has the same bytes. */
async function* throughFile(write: (path: string) => Promise<void>): AsyncGenerator<Uint8Array> {
  await using folder = await temporaryFolder();
  const path = join(folder.path, 'export');
  await write(path);
  yield* createReadStream(path);
}

const fileName = (parts: (string | undefined)[], ending: string): string =>
  `${parts
    .filter((part) => part !== undefined)
    .map((part) => part.replace(/[^\p{L}\p{N}_-]+/gu, '_').slice(0, 50))
    .join('-')}.${ending}`;

export const resultsHandlers: Handlers<typeof resultsContract> = {
  'results.open': (args, app) => inThread(app, 'open', args),
  'results.progress': (args, app) => inThread(app, 'progress', args),
  'results.page': (args, app) => inThread(app, 'page', args),
  'results.plot': (args, app) => inThread(app, 'plot', args),

  'results.shownFile'(args, app) {
    const { run, table, stage, format } = args;
    return {
      fileName: fileName([basename(run), table, stage, 'shown'], format),
      content: throughFile((path) => inThread(app, 'writeShown', { ...args, path })),
    };
  },

  'results.file'(args, app) {
    const { run, table, stage, systemId, conformerId, format } = args;
    const subject = systemId === undefined ? [basename(run), table] : [systemId, conformerId];
    return {
      fileName: fileName([...subject, stage], format),
      content: throughFile((path) => inThread(app, 'writeWhole', { ...args, path })),
    };
  },
};

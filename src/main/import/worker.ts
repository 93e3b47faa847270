import { parentPort, workerData } from 'node:worker_threads';
import type { TableSummary } from '../../shared/ipc/systems.ts';
import { messageOf, type Problem, UserError } from '../../shared/model/problem.ts';
import { type DrawingRequest, drawMolecule } from '../perception/drawing.ts';
import { loadRdkit } from '../perception/rdkit.ts';
import { TableDraft } from './draft.ts';

export type DraftMessage =
  { id: number; value: unknown } | { id: number; problems: Problem[] } | { summary: TableSummary | null };

const send = (message: DraftMessage) => parentPort?.postMessage(message);

const service = Object.assign(new TableDraft(workerData as string, (summary) => send({ summary })), {
  draw: async (request: DrawingRequest) => drawMolecule(await loadRdkit(), request) ?? null,
});

/** What the main thread can ask of this worker. */
export type DraftService = Pick<typeof service, keyof typeof service>;

parentPort?.on(
  'message',
  async ({ id, method, args }: { id: number; method: keyof DraftService; args: unknown[] }) => {
    try {
      send({ id, value: await Reflect.apply(service[method], service, args) });
    } catch (error) {
      const message = `The table could not be handled: ${messageOf(error)}.`;
      send({ id, problems: error instanceof UserError ? error.problems : [{ severity: 'error', message }] });
    }
  },
);

import { Worker } from 'node:worker_threads';
import type { RunChanges, RunVerification, Steering } from '../../shared/ipc/run.ts';
import { type Problem, UserError } from '../../shared/model/problem.ts';
import type { RunSummary } from '../../shared/model/records.ts';
import type { CampaignEnd } from '../campaign/campaign.ts';
import type { Definition } from '../campaign/definition.ts';
import type { RunOptions } from '../campaign/start.ts';
import { workerFile } from '../platform/paths.ts';

/** Work on a run that would keep the main thread from answering. */
export type Task =
  /** Without a definition it resumes. */
  | { kind: 'campaign'; options: RunOptions; definition?: Definition }
  | { kind: 'compare'; folder: string; definition: Definition }
  | { kind: 'verify'; folder: string };

export interface TaskResults {
  campaign: CampaignEnd & { summary: RunSummary };
  compare: RunChanges;
  verify: RunVerification;
}

export type CampaignNews =
  | { kind: 'started'; changes: RunChanges; warnings: Problem[]; summary: RunSummary }
  | { kind: 'progress'; summary: RunSummary };

export type TaskMessage =
  | CampaignNews
  | { kind: 'result'; value: TaskResults[Task['kind']] }
  | { kind: 'refused'; problems: Problem[] };

export function startTask<Given extends Task>(task: Given, onNews?: (news: CampaignNews) => void) {
  const worker = new Worker(workerFile('api'), { workerData: task });
  const result = new Promise<TaskResults[Given['kind']]>((resolve, reject) => {
    worker.on('message', (message: TaskMessage) => {
      if (message.kind === 'result') resolve(message.value as TaskResults[Given['kind']]);
      else if (message.kind === 'refused') reject(new UserError(message.problems));
      else onNews?.(message);
    });
    worker.on('error', reject);
    worker.on('exit', () => reject(new Error('The worker ended without an answer.')));
  });
  return {
    result: result.finally(() => worker.terminate()),
    steer: (steering: Steering) => worker.postMessage(steering),
  };
}

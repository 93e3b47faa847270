import { basename } from 'node:path';
import type { RunnerState, RunOverview, Steering } from '../../shared/ipc/run.ts';
import { messageOf, type Problem, UserError } from '../../shared/model/problem.ts';
import type { RunSummary } from '../../shared/model/records.ts';
import { fractionDone } from '../../shared/model/time-left.ts';
import type { AppContext } from './handlers.ts';
import { forgetPace, observePace } from './run-pace.ts';
import { withRun } from './run-reader.ts';
import { type CampaignNews, startTask, type Task, type TaskResults } from './run-task.ts';

interface Runner {
  state: RunnerState;
  summary?: RunSummary;
  steer(steering: Steering): void;
  /** Never rejects. */
  ended: Promise<void>;
}

// Both by folder, absolute.
const runners = new Map<string, Runner>();
const lastStarts = new Map<string, NonNullable<RunOverview['lastStart']>>();

export const runnerOf = (folder: string): Pick<RunOverview, 'runner' | 'lastStart'> => ({
  runner: runners.get(folder)?.state,
  lastStart: lastStarts.get(folder),
});

/** Resolves once the campaign has begun, and leaves it running in a worker thread. */
export function launch(task: Task & { kind: 'campaign' }, app: AppContext): Promise<void> {
  const { folder } = task.options;
  if (runners.has(folder)) throw new UserError(`${folder} is already running.`, 'Stop it first.');
  const started = Promise.withResolvers<void>();

  function hear(news: CampaignNews): void {
    runner.summary = news.summary;
    if (news.kind === 'started') {
      if (runner.state === 'starting') runner.state = 'running';
      lastStarts.set(folder, { changes: news.changes, warnings: news.warnings });
      started.resolve();
    }
    observePace(folder, news.summary);
    showActivity(app);
  }

  function report(title: string, body: string, problem?: Problem): void {
    lastStarts.get(folder)!.problem = problem;
    app.notify(`${basename(folder)} ${title}`, body);
  }

  function end({ how, problem, summary }: TaskResults['campaign']): void {
    const [done, failed] = [summary.systems.done, summary.systems.failed].map((n) => n.toLocaleString('en'));
    if (how === 'finished') report('has finished', `Systems: ${done} done, ${failed} failed.`);
    if (how === 'paused') report('has paused', problem!.message, problem);
  }

  function fail(error: unknown): void {
    if (!runner.summary) return started.reject(error);
    const message = `The runner met a fault (${messageOf(error)}).`;
    report('has paused', message, {
      severity: 'error',
      message,
      remedy: 'Finished work is kept. Resume it.',
    });
  }

  const { result, steer } = startTask(task, hear);
  const ended = result.then(end, fail).finally(() => {
    runners.delete(folder);
    showActivity(app);
  });
  const runner: Runner = { state: 'starting', steer, ended };
  runners.set(folder, runner);
  app.onClose(endAll);
  return started.promise;
}

export function steerRunner(folder: string, steering: Steering, app: AppContext): void {
  const runner = runners.get(folder);
  if (!runner) {
    throw new UserError('This app is not running that run.', 'It has ended, or another runner holds it.');
  }
  const next = ({ pause: 'paused', unpause: 'running', stop: 'stopping', leave: 'stopping' } as const)[
    steering
  ];
  if (runner.state === 'stopping' || runner.state === next) return;
  runner.state = next;
  runner.steer(steering);
  forgetPace(folder);
  showActivity(app);
}

function isOnCluster(folder: string): boolean {
  try {
    return withRun(folder, (_, { cluster }) => cluster !== null);
  } catch {
    // A run that is still being made has started no job.
    return false;
  }
}

/** Jobs on a cluster need nothing from this computer, so they go on. */
async function endAll(): Promise<void> {
  for (const [folder, { steer }] of runners) steer(isOnCluster(folder) ? 'leave' : 'stop');
  await Promise.all([...runners.values()].map(({ ended }) => ended));
}

/** A paused run with nothing in flight lets the machine sleep, and the app quit without a question. */
function showActivity(app: AppContext): void {
  const busy = [...runners].flatMap(([folder, { state, summary }]) => {
    const isAtRest = state === 'paused' && summary?.stages.every(({ jobs }) => jobs.running === 0);
    return summary && !isAtRest ? [{ folder, fraction: fractionDone(summary) }] : [];
  });
  if (busy.length === 0) return app.setActivity(null);
  app.setActivity({
    label: `Running ${busy.map(({ folder }) => basename(folder)).join(', ')}`,
    fraction: Math.min(...busy.map(({ fraction }) => fraction)),
  });
}

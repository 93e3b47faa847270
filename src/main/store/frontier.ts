import type { FrontierState, JobStatus, SystemStatus } from '../../shared/model/job.ts';
import { missingProducts } from '../../shared/model/readiness.ts';
import type { FrontierCell, RunSummary, StageSummary, SystemRecord } from '../../shared/model/records.ts';
import type { Plan } from '../../shared/model/workflow.ts';
import { liveHolder } from './holder.ts';
import type { Store } from './store.ts';

const noJobs = (): Record<JobStatus, number> => ({ ready: 0, running: 0, done: 0, failed: 0 });

function stateAt(
  stage: number,
  settledStages: number,
  status: SystemStatus,
  isRunning: boolean,
): FrontierState {
  if (stage !== settledStages) return stage < settledStages ? 'done' : 'blocked';
  if (status === 'failed') return 'failed';
  return isRunning ? 'running' : 'ready';
}

// Without a runner, an embedded job is dead. A program may well still be going.
const inFlight = `FROM jobs j CROSS JOIN attempts a ON a.job_key = j.key
  WHERE j.status = 'running' AND a.status = 'running' AND stage IS NOT NULL AND (? OR folder IS NOT NULL)`;

/** One cell per stage. `isLive` is whether the run has a holder. */
export function readFrontierRow(
  store: Store,
  plan: Plan,
  system: SystemRecord,
  isLive: boolean,
): FrontierCell[] {
  const counts = store
    .sql<{ stage: number; status: JobStatus; n: number }>(
      'SELECT stage, status, count(*) AS n FROM jobs WHERE system_key = ? AND stage IS NOT NULL GROUP BY 1, 2',
    )
    .all(system.key);
  const settled = store
    .sql<{ conformers: number }>('SELECT conformers FROM settled_stages WHERE system_key = ? ORDER BY stage')
    .all(system.key);
  const running = store
    .sql<{ state: string | null }>(`SELECT queue_state AS state ${inFlight} AND system_key = ?`)
    .all(Number(isLive), system.key);
  return plan.stages.map((_, stage) => {
    const jobs = noJobs();
    for (const row of counts) if (row.stage === stage) jobs[row.status] = row.n;
    const state = stateAt(stage, system.settledStages, system.status, running.length > 0);
    const allQueued = state === 'running' && running.every((attempt) => attempt.state);
    return {
      state,
      missing: missingProducts(plan, stage, system.settledStages),
      jobs: withRunning(jobs, state === 'running' ? running.length : 0),
      conformers: settled[stage]?.conformers,
      queueState: allQueued ? running[0].state! : undefined,
    };
  });
}

const withRunning = (jobs: Record<JobStatus, number>, running: number): Record<JobStatus, number> => ({
  ...jobs,
  ready: jobs.ready + jobs.running - running,
  running,
});

/** The frontier by stage. It reads running totals, not jobs, so it can be polled. */
export function readSummary(store: Store, plan: Plan): RunSummary {
  return store.read(() => {
    const holder = liveHolder(store);
    const groups = store
      .sql<{ status: SystemStatus; settled: number; n: number }>(
        `SELECT status, settled_stages AS settled, count(*) AS n FROM systems
         WHERE position IS NOT NULL GROUP BY 1, 2`,
      )
      .all();
    const running = store
      .sql<{ stage: number; system: number; state: string | null }>(
        `SELECT stage, system_key AS system, queue_state AS state ${inFlight}`,
      )
      .all(Number(holder !== undefined));

    const stages = plan.stages.map(({ id }, stage): StageSummary => {
      const systems = { blocked: 0, ready: 0, running: 0, done: 0, failed: 0 };
      for (const { status, settled, n } of groups) systems[stateAt(stage, settled, status, false)] += n;
      const attempts = running.filter((attempt) => attempt.stage === stage);
      systems.running = new Set(attempts.map(({ system }) => system)).size;
      systems.ready -= systems.running;
      const { jobs, seconds, conformers } = stageTotals(store, stage);
      return { stageId: id, systems, jobs: withRunning(jobs, attempts.length), conformers, seconds };
    });

    const systems = { pending: 0, done: 0, failed: 0 };
    for (const { status, n } of groups) systems[status] += n;
    const queue: Record<string, number> = {};
    for (const { state } of running) if (state) queue[state] = (queue[state] ?? 0) + 1;
    const { because } = store
      .sql<{ because: string | null }>('SELECT paused_because AS because FROM run')
      .get()!;
    return { systems, stages, holder, pausedBecause: because ?? undefined, queue };
  });
}

function stageTotals(store: Store, stage: number): Pick<StageSummary, 'jobs' | 'seconds' | 'conformers'> {
  const jobs = noJobs();
  let seconds = 0;
  const rows = store
    .sql<{ status: JobStatus; jobs: number; seconds: number }>('SELECT * FROM job_totals WHERE stage = ?')
    .all(stage);
  for (const row of rows) {
    jobs[row.status] = row.jobs;
    seconds += row.seconds;
  }
  const { conformers } = store
    .sql<{ conformers: number }>('SELECT total(conformers) AS conformers FROM stage_totals WHERE stage = ?')
    .get(stage)!;
  return { jobs, seconds, conformers };
}

export interface WarningSummary {
  reason: string;
  systems: number;
  /** One of them, with its message. */
  systemId: string;
  message: string;
}

/** The warnings of the checks, and conformers lost to failed jobs from systems that went on. */
export function summariseWarnings(store: Store): WarningSummary[] {
  return store
    .sql<WarningSummary>(
      `SELECT reason, count(DISTINCT system_key) AS systems, system_id AS systemId, message, min(position) FROM (
         SELECT v.reason, v.message, system_key FROM validations v CROSS JOIN jobs j ON j.key = job_key
         WHERE verdict = 'warning' AND stage IS NOT NULL
         UNION ALL
         SELECT reason, 'Conformer ' || conformer_id || ' was lost. ' || message, system_key FROM conformers
         WHERE dropped_by IN ('failure', 'check')
       ) JOIN (SELECT key, system_id, position FROM systems WHERE status != 'failed') ON key = system_key
       GROUP BY reason ORDER BY systems DESC, reason`,
    )
    .all();
}

import { createHash, randomBytes } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, UserError } from '../../../shared/model/problem.ts';
import type { ClusterSettings } from '../../../shared/model/user-settings.ts';
import type { Executor, PastLaunch } from '../executor.ts';
import { findProgram, pathInSettings, rememberInstallations } from '../find-program.ts';
import { readNote } from '../launch-folder.ts';
import { Courier } from './courier.ts';
import { laneNameFor } from './lane.ts';
import { LoginNode } from './login-node.ts';
import { clusterPrograms } from './programs.ts';
import { readSite } from './site.ts';
import { SlurmCluster } from './slurm-cluster.ts';

/** Holds the job's id on the cluster. Written before anything is sent. */
const idNote = '.cluster';
const closeWaitMs = 10_000;

/** Enough waiting jobs to keep every allocation fed between two rounds. */
export const launchesAtOnce = (maxQueuedJobs: number): number =>
  Math.min(Math.max(20 * maxQueuedJobs, 200), 10_000);

export async function createSlurmExecutor(
  settings: ClusterSettings,
  runId: string,
  lateFilesMs = 90_000,
): Promise<Executor> {
  // The id of a run from someone else could be any text.
  const jobName = `molsemble-${createHash('sha256').update(runId).digest('hex').slice(0, 12)}`;
  const login = new LoginNode(settings, jobName);
  const site = await readSite(login).catch((error: unknown) => {
    login.session.close();
    throw error;
  });
  const cluster = new SlurmCluster(login, site, jobName);
  const limits = { maxQueuedJobs: settings.max_queued_jobs, maxArrayTasks: site.maxArrayTasks };
  const courier = new Courier(cluster, { ...limits, lateFilesMs });
  let isClosed = false;
  let rounds: Promise<void> | undefined;

  async function doRounds(): Promise<void> {
    do {
      await sleep(100);
      if (!isClosed) await courier.advance(performance.now());
    } while (!isClosed && !courier.isIdle);
    rounds = undefined;
  }

  function follow(job: Parameters<Courier['follow']>[0]) {
    rounds ??= doRounds();
    return courier.follow(job, performance.now());
  }

  async function tidyUp(): Promise<void> {
    await rounds;
    if (!login.session.isConnected) return;
    await courier.removeReleased();
    await cluster.tidyUp();
  }

  return {
    jobLimit: { cores: site.cores, memoryMb: site.memoryMb, timeLimitMinutes: site.minutes },
    queueLimit: launchesAtOnce(settings.max_queued_jobs),
    locate: rememberInstallations((program) =>
      findProgram(
        program,
        clusterPrograms(login),
        pathInSettings(program, settings, `the cluster "${settings.name}"`),
      ),
    ),
    async run(launch, watch) {
      const unsent = { lane: laneNameFor(launch, site.minutes), launch };
      const ending = await follow({ id: assignId(launch), launch, watch, unsent });
      // Someone has emptied the working folder.
      return ending ?? { cause: 'killed', exitCode: null, seconds: 0 };
    },
    async adopt(launch, watch) {
      const id = idOf(launch);
      return id === undefined ? undefined : follow({ id, launch, watch });
    },
    release(launch) {
      const id = idOf(launch);
      if (id === undefined) return;
      courier.release(id);
      rmSync(join(launch.folder, idNote), { force: true });
    },
    async close() {
      isClosed = true;
      // What is not tidied now, the next runner tidies.
      await Promise.race([tidyUp().catch(() => {}), sleep(closeWaitMs, undefined, { ref: false })]);
      login.session.close();
    },
  };
}

/** Ids sort by age, so jobs run in order. The random part keeps the jobs of a copied run apart from ours. */
function assignId({ key, folder }: PastLaunch): string {
  const id = `${Date.now().toString(36)}-${key}-${randomBytes(4).toString('hex')}`;
  try {
    writeFileSync(join(folder, idNote), id, { flag: 'wx' });
  } catch (error) {
    throw new UserError(
      `A job could not be recorded: ${messageOf(error)}.`,
      'Free some space, then resume the run.',
    );
  }
  return id;
}

function idOf({ key, folder }: PastLaunch): string | undefined {
  const match = /^[a-z\d]+-([a-z\d-]+)-[a-f\d]{8}$/i.exec(readNote(folder, idNote)?.text ?? '');
  return match?.[1] === key ? match[0] : undefined;
}

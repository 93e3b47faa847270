import { UserError } from '../../../shared/model/problem.ts';
import { type Allocation, type Cluster, isAlive } from './cluster.ts';
import { allocationsWanted, type Lane, parseLane } from './lane.ts';
import { Outage } from './shell-session.ts';

export interface QueueLimits {
  maxQueuedJobs: number;
  maxArrayTasks: number;
}

export interface Backlog {
  waitingJobsByLane: Map<string, number>;
  busySecondsByAllocation: Map<string, number>;
}

interface LaneHistory {
  meanSeconds?: number;
  /** How often all its allocations have gone without beginning a job. */
  barrenRounds: number;
}

const maxBarrenRounds = 3;
/** At a site without arrays, this bounds the calls to sbatch after one look at the queue. */
const maxSubmissionsPerLook = 10;
const submitLimitReached = /MaxSubmitJob/;

/** Keeps as many allocations in Slurm's queue as the waiting jobs can use and the limits allow. */
export class Allocator {
  readonly #cluster: Cluster;
  readonly #limits: QueueLimits;
  readonly #histories = new Map<string, LaneHistory>();
  #allocations = new Map<string, Allocation>();
  /** Lowered when the site's limit on a user's submitted jobs refuses an array, and raised again by degrees. */
  #arrayTasks: number;
  #isAtSubmitLimit = false;

  constructor(cluster: Cluster, limits: QueueLimits) {
    this.#cluster = cluster;
    this.#limits = limits;
    this.#arrayTasks = Math.max(1, limits.maxArrayTasks);
  }

  async look(): Promise<void> {
    this.#allocations = new Map((await this.#cluster.allocations()).map((found) => [found.id, found]));
  }

  /** As of the last look. Slurm forgets an allocation some minutes after its end. */
  find(id: string): Allocation | undefined {
    return this.#allocations.get(id);
  }

  noteBegun(lane: string): void {
    this.#historyOf(lane).barrenRounds = 0;
  }

  noteFinished(lane: string, seconds: number): void {
    const history = this.#historyOf(lane);
    history.meanSeconds = 0.9 * (history.meanSeconds ?? seconds) + 0.1 * seconds;
  }

  /** Why the jobs of a lane wait, for the frontier. */
  describeWait(lane: string): string {
    const alive = this.#aliveIn(lane);
    const pending = alive.find(({ state }) => state === 'PENDING');
    if (pending) return pending.reason === 'None' ? 'pending' : `pending: ${pending.reason}`;
    if (alive.length > 0) return 'pending: behind other jobs of this run';
    return this.#isAtSubmitLimit ? "pending: at the site's limit of submitted jobs" : 'pending';
  }

  /** Call it only right after a look. Gives the lanes that cannot be served, each with the reason. */
  async supply(backlog: Backlog, lingerSeconds: number): Promise<Map<string, UserError>> {
    const refusals = new Map<string, UserError>();
    let room = this.#limits.maxQueuedJobs - [...this.#allocations.values()].filter(isAlive).length;
    const needs = [...backlog.waitingJobsByLane.keys()]
      .flatMap((name) => parseLane(name) ?? [])
      .map((lane) => ({ lane, alive: this.#aliveIn(lane.name).length, wanted: this.#wanted(lane, backlog) }))
      .filter(({ wanted }) => wanted > 0)
      .sort((a, b) => a.alive - b.alive);
    for (const [index, { lane, alive, wanted }] of needs.entries()) {
      const count = Math.min(wanted, Math.ceil(room / (needs.length - index)));
      if (count <= 0) break;
      const history = this.#historyOf(lane.name);
      try {
        if (alive === 0 && history.barrenRounds >= maxBarrenRounds) throw await this.#explainBarren();
        const submitted = await this.#submit(lane, count, lingerSeconds);
        if (alive === 0 && submitted > 0) history.barrenRounds++;
        room -= submitted;
      } catch (error) {
        if (error instanceof Outage || !(error instanceof UserError)) throw error;
        history.barrenRounds = 0;
        refusals.set(lane.name, error);
      }
    }
    return refusals;
  }

  async #submit(lane: Lane, count: number, lingerSeconds: number): Promise<number> {
    let submitted = 0;
    for (let calls = 0; submitted < count && calls < maxSubmissionsPerLook; calls++) {
      const tasks = Math.min(count - submitted, this.#arrayTasks);
      try {
        await this.#cluster.submit(lane, tasks, lingerSeconds);
      } catch (error) {
        if (!(error instanceof UserError && submitLimitReached.test(error.message))) throw error;
        this.#isAtSubmitLimit = true;
        this.#arrayTasks = Math.ceil(tasks / 2);
        if (tasks === 1 || submitted > 0) break;
        continue;
      }
      submitted += tasks;
      this.#isAtSubmitLimit = false;
      this.#arrayTasks = Math.max(1, Math.min(this.#limits.maxArrayTasks, this.#arrayTasks * 2));
    }
    return submitted;
  }

  #wanted(lane: Lane, backlog: Backlog): number {
    const alive = this.#aliveIn(lane.name);
    const running = alive.filter(({ state }) => state === 'RUNNING');
    return allocationsWanted(lane, {
      waitingJobs: backlog.waitingJobsByLane.get(lane.name) ?? 0,
      pendingAllocations: alive.length - running.length,
      busySeconds: running.map(({ id }) => backlog.busySecondsByAllocation.get(id) ?? 0),
      meanSeconds: this.#historyOf(lane.name).meanSeconds,
    });
  }

  async #explainBarren(): Promise<UserError> {
    const log = (await this.#cluster.log()).trim().replaceAll('\n', ' ');
    return new UserError(
      `Slurm's allocations ended ${maxBarrenRounds} times without beginning a job. ` +
        (log ? `The last one wrote: ${log}` : 'They left no log.'),
      'Check that the set-up lines, node scratch and working folder also work on the compute nodes.',
    );
  }

  /** One that is completing will run nothing more, and can take long to go. */
  #aliveIn(lane: string): Allocation[] {
    return [...this.#allocations.values()].filter(
      (found) => found.lane === lane && isAlive(found) && found.state !== 'COMPLETING',
    );
  }

  #historyOf(lane: string): LaneHistory {
    const history = this.#histories.get(lane) ?? { barrenRounds: 0 };
    this.#histories.set(lane, history);
    return history;
  }
}

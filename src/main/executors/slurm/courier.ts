import { messageOf, UserError } from '../../../shared/model/problem.ts';
import type { Ending, Launch, PastLaunch, Watch } from '../executor.ts';
import { Allocator, type Backlog, type QueueLimits } from './allocator.ts';
import { causeOfLoss, type Cluster, type Delivery, isAlive, type Ticket } from './cluster.ts';
import { Outage } from './shell-session.ts';
import { type Round, Timetable } from './timetable.ts';

interface FollowedJob extends PromiseWithResolvers<Ending | undefined> {
  id: string;
  launch: PastLaunch;
  watch: Watch;
  /** Until it has been sent. */
  unsent?: { lane: string; launch: Launch };
  lane?: string;
  /** The last that was seen. */
  ticket?: Ticket;
  takenAtMs?: number;
  /** Since when a ticket, a report or files have been missing that should be there. */
  lateSinceMs?: number;
  cancelledAtMs?: number;
  /** Fetched already, while Slurm has yet to say why the job was killed. */
  delivery?: Delivery;
  shownState?: string;
}

export interface CourierOptions extends QueueLimits {
  /** NFS shows a node's files to other machines up to a minute late. */
  lateFilesMs: number;
}

/** Slurm gives a cancelled job 30 s by default. */
const cancelWaitMs = 35_000;

const isStopped = (job: FollowedJob) => job.watch.signal.aborted;
const allocationOf = ({ ticket }: FollowedJob) =>
  ticket && ticket.place !== 'waiting' ? ticket.allocation : undefined;

/** Moves jobs to a cluster and back, in rounds. It keeps no timer: the caller gives it the time. */
export class Courier {
  readonly #cluster: Cluster;
  readonly #allocator: Allocator;
  readonly #lateFilesMs: number;
  readonly #jobs = new Map<string, FollowedJob>();
  readonly #timetable = new Timetable();
  #released: string[] = [];
  /** Why the queue could not be read or added to. Files still move meanwhile. */
  #controllerFault: string | undefined;

  constructor(cluster: Cluster, options: CourierOptions) {
    this.#cluster = cluster;
    this.#allocator = new Allocator(cluster, options);
    this.#lateFilesMs = options.lateFilesMs;
  }

  get isIdle(): boolean {
    return this.#jobs.size === 0;
  }

  /** With `unsent` for a new job; without, for one that an earlier runner may have sent. */
  follow(
    job: Pick<FollowedJob, 'id' | 'launch' | 'watch' | 'unsent'>,
    nowMs: number,
  ): Promise<Ending | undefined> {
    if (this.isIdle) this.#timetable.wake(nowMs);
    const followed: FollowedJob = {
      ...job,
      ...Promise.withResolvers<Ending | undefined>(),
      lane: job.unsent?.lane,
    };
    this.#jobs.set(job.id, followed);
    return followed.promise;
  }

  release(id: string): void {
    this.#released.push(id);
  }

  async removeReleased(): Promise<void> {
    const count = this.#released.length;
    if (count > 0) await this.#cluster.remove(this.#released.slice());
    this.#released = this.#released.slice(count);
  }

  /** Does a round if one is due. Never rejects: faults go to the jobs. */
  async advance(nowMs: number): Promise<void> {
    const round = this.#timetable.beginRound(nowMs, this.#jobs.values().some(isStopped));
    if (!round) return;
    try {
      await this.#round(nowMs, round);
      this.#timetable.endRound('done');
    } catch (error) {
      this.#timetable.endRound('failed');
      this.#fail(error);
    }
  }

  async #round(nowMs: number, { looksAtQueue, lingerSeconds }: Round): Promise<void> {
    await this.removeReleased();
    // The queue comes first: a job whose allocation had ended before we list the tickets has had its last word.
    const hasLooked = looksAtQueue && (await this.#askSlurm(() => this.#allocator.look()));
    await this.#survey(nowMs);
    await this.#stop(nowMs);
    await this.#send();
    if (hasLooked) await this.#askSlurm(() => this.#supply(nowMs, lingerSeconds));
    await this.#collect(nowMs, hasLooked);
    this.#showStates();
  }

  async #askSlurm(ask: () => Promise<void>): Promise<boolean> {
    try {
      await ask();
      this.#controllerFault = undefined;
    } catch (error) {
      if (!(error instanceof Outage)) throw error;
      this.#controllerFault = error.problems[0].message;
    }
    return this.#controllerFault === undefined;
  }

  async #survey(nowMs: number): Promise<void> {
    const jobs = [...this.#jobs.values()];
    const tickets = await this.#cluster.tickets();
    const unseen: FollowedJob[] = [];
    for (const job of jobs) {
      const ticket = tickets.get(job.id);
      if (!ticket) {
        if (!job.unsent) unseen.push(job);
        continue;
      }
      if (ticket.place !== job.ticket?.place) job.lateSinceMs = undefined;
      job.ticket = ticket;
      job.unsent = undefined;
      if (ticket.place === 'waiting') job.lane = ticket.lane;
      else if (job.takenAtMs === undefined) {
        job.takenAtMs = nowMs;
        job.lane ??= this.#allocator.find(ticket.allocation)?.lane;
        if (job.lane) this.#allocator.noteBegun(job.lane);
      }
    }
    if (unseen.length === 0) return;
    const neverBegan = await this.#cluster.withdraw(unseen.map(({ id }) => id));
    for (const job of unseen) {
      if (neverBegan.has(job.id) || this.#isOverdue(job, nowMs)) this.#settle(job, undefined);
    }
  }

  async #stop(nowMs: number): Promise<void> {
    const stopped = [...this.#jobs.values()].filter(
      (job) => isStopped(job) && job.cancelledAtMs === undefined,
    );
    if (stopped.length === 0) return;
    const withdrawn = await this.#cluster.withdraw(stopped.map(({ id }) => id));
    for (const job of stopped)
      if (withdrawn.has(job.id)) this.#settle(job, { cause: 'stopped', exitCode: null, seconds: 0 });
    const isAll = this.#jobs.values().every(isStopped);
    // One that was taken just now shows its allocation in the next round.
    const begun = stopped.filter((job) => !withdrawn.has(job.id) && (isAll || allocationOf(job)));
    const running = begun
      .filter((job) => job.ticket?.place === 'taken')
      .flatMap((job) => allocationOf(job) ?? []);
    if (isAll || running.length > 0) await this.#cluster.cancel(isAll ? undefined : running);
    for (const job of begun) job.cancelledAtMs = nowMs;
  }

  async #send(): Promise<void> {
    const jobs = [...this.#jobs.values()].flatMap(({ id, unsent }) => (unsent ? [{ id, ...unsent }] : []));
    if (jobs.length === 0) return;
    await this.#cluster.send(jobs);
    for (const { id, lane } of jobs) {
      Object.assign(this.#jobs.get(id) ?? {}, { unsent: undefined, ticket: { place: 'waiting', lane } });
    }
  }

  async #supply(nowMs: number, lingerSeconds: number): Promise<void> {
    const backlog: Backlog = { waitingJobsByLane: new Map(), busySecondsByAllocation: new Map() };
    const { waitingJobsByLane, busySecondsByAllocation } = backlog;
    for (const { ticket, takenAtMs = nowMs } of this.#jobs.values().filter((job) => !isStopped(job))) {
      if (ticket?.place === 'taken')
        busySecondsByAllocation.set(ticket.allocation, (nowMs - takenAtMs) / 1000);
      if (ticket?.place === 'waiting')
        waitingJobsByLane.set(ticket.lane, (waitingJobsByLane.get(ticket.lane) ?? 0) + 1);
    }
    for (const [lane, refusal] of await this.#allocator.supply(backlog, lingerSeconds)) {
      // Taken back, so that the next runner starts them afresh with the corrected settings.
      const waiting = [...this.#jobs.values()].filter(
        ({ ticket }) => ticket?.place === 'waiting' && ticket.lane === lane,
      );
      await this.#cluster.withdraw(waiting.map(({ id }) => id));
      for (const job of waiting) this.#reject(job, refusal);
    }
  }

  async #collect(nowMs: number, hasLooked: boolean): Promise<void> {
    const hasLostAllocation = (job: FollowedJob) =>
      hasLooked && !isAlive(this.#allocator.find(allocationOf(job) ?? ''));
    const isGivenUp = (job: FollowedJob) => nowMs - (job.cancelledAtMs ?? nowMs) > cancelWaitMs;
    const over = [...this.#jobs.values()].filter((job) => {
      if (job.ticket?.place === 'ended') return true;
      if (job.ticket?.place !== 'taken') return false;
      if (isStopped(job)) return isGivenUp(job) || hasLostAllocation(job);
      if (hasLooked && !hasLostAllocation(job)) job.lateSinceMs = undefined;
      return hasLostAllocation(job) && this.#isOverdue(job, nowMs);
    });
    const unfetched = over.filter((job) => !job.delivery?.report);
    const deliveries = unfetched.length > 0 ? await this.#cluster.fetch(unfetched) : undefined;
    for (const job of over) {
      job.delivery = deliveries?.get(job.id) ?? job.delivery;
      const { report, seconds = 0, node } = job.delivery ?? {};
      const slurmJobId = allocationOf(job) ?? '';
      const facts = { exitCode: null, seconds, node, slurmJobId };
      if (report && report.cause !== 'killed') {
        if (job.lane) this.#allocator.noteFinished(job.lane, seconds);
        this.#settle(job, { ...facts, ...report });
      } else if (isStopped(job)) this.#settle(job, { ...facts, cause: 'stopped' });
      else if (report ? hasLostAllocation(job) || this.#isOverdue(job, nowMs) : this.#isOverdue(job, nowMs)) {
        const cause = causeOfLoss(
          this.#allocator.find(slurmJobId)?.state,
          await this.#cluster.log(slurmJobId),
        );
        this.#settle(job, { ...facts, cause });
      }
    }
  }

  #isOverdue(job: FollowedJob, nowMs: number): boolean {
    job.lateSinceMs ??= nowMs;
    return nowMs - job.lateSinceMs >= this.#lateFilesMs;
  }

  #showStates(): void {
    const waits = new Map<string, string>();
    for (const job of this.#jobs.values()) {
      if (job.ticket?.place === 'waiting') {
        const { lane } = job.ticket;
        if (!waits.has(lane)) waits.set(lane, this.#allocator.describeWait(lane));
        this.#show(
          job,
          this.#controllerFault ? `retrying: ${this.#controllerFault}` : (waits.get(lane) ?? ''),
        );
      } else if (job.ticket) {
        this.#show(
          job,
          this.#allocator.find(job.ticket.allocation)?.state === 'SUSPENDED' ? 'suspended' : '',
        );
      }
    }
  }

  #show(job: FollowedJob, state: string): void {
    if (state !== job.shownState) job.watch.onQueueState(state);
    job.shownState = state;
  }

  #fail(error: unknown): void {
    const cause = error instanceof UserError ? error.problems[0].message : messageOf(error);
    for (const job of this.#jobs.values()) {
      if (isStopped(job)) {
        const remedy = 'They run on, and the next resume collects them.';
        this.#reject(job, new UserError(`The jobs on the cluster could not be stopped. ${cause}`, remedy));
      } else if (error instanceof Outage) this.#show(job, `retrying: ${cause}`);
      else if (error instanceof UserError) this.#reject(job, error);
      else {
        const remedy = 'Check the free space on this machine, then resume the run.';
        this.#reject(
          job,
          new UserError(`Files could not be moved to or from the cluster: ${cause}.`, remedy),
        );
      }
    }
  }

  #settle(job: FollowedJob, ending: Ending | undefined): void {
    this.#jobs.delete(job.id);
    job.resolve(ending);
  }

  #reject(job: FollowedJob, error: UserError): void {
    this.#jobs.delete(job.id);
    job.reject(error);
  }
}

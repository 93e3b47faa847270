// A model of Slurm's queue and of allocation.sh in simulated time, for sizes and accidents that one node cannot give.
import { Courier } from '../../src/main/executors/slurm/courier.ts';
import { laneNameFor } from '../../src/main/executors/slurm/lane.ts';
import { UserError } from '../../src/shared/model/problem.ts';

/** Slurm's default MinJobAge. */
const remembersSeconds = 300;

export class SimulatedCluster {
  now = 0;
  calls = { sbatch: 0, squeue: 0, scancel: 0, files: 0 };
  /** By job id. */
  starts = new Map();
  jobs = new Map();
  queue = new Map();
  submitted = 0;
  mostQueued = 0;
  largestArray = 0;
  /** Called before and after each request has its effect. It may throw. */
  accident = (_request, _when) => {};
  #waiting = new Map();
  #site;

  constructor({ queueWaitSeconds = 5, submitLimit = Infinity } = {}) {
    this.#site = { queueWaitSeconds, submitLimit };
  }

  get alive() {
    return [...this.queue.values()].filter(({ endedAt }) => endedAt === undefined);
  }

  /** One second. */
  tick() {
    this.now++;
    for (const allocation of this.queue.values()) {
      if (allocation.endedAt === undefined) this.#work(allocation);
      else if (this.now - allocation.endedAt > remembersSeconds) this.queue.delete(allocation.id);
    }
  }

  /** Ends an allocation at a stroke, so that it leaves no report. */
  end(allocation, state) {
    Object.assign(allocation, { state, endedAt: this.now });
  }

  #work(allocation) {
    if (this.now < allocation.startsAt) return;
    allocation.state = 'RUNNING';
    if (allocation.job) {
      if (this.now < allocation.freeAt) return;
      allocation.job.ticket = { place: 'ended', allocation: allocation.id };
      allocation.job = undefined;
      if (this.now - allocation.startsAt >= allocation.shareSeconds) return this.end(allocation, 'COMPLETED');
    }
    const [id, job] = this.#waiting.entries().find(([, { ticket }]) => ticket.lane === allocation.lane) ?? [];
    if (job) {
      this.#waiting.delete(id);
      job.ticket = { place: 'taken', allocation: allocation.id };
      Object.assign(allocation, { job, freeAt: this.now + job.seconds });
      this.starts.set(id, (this.starts.get(id) ?? 0) + 1);
    } else if (this.now - allocation.freeAt > allocation.lingerSeconds) this.end(allocation, 'COMPLETED');
  }

  async #request(request, effect) {
    this.calls[request in this.calls ? request : 'files']++;
    this.accident(request, 'before');
    const result = effect();
    this.accident(request, 'after');
    return result;
  }

  tickets = () =>
    this.#request('tickets', () => new Map([...this.jobs].map(([id, { ticket }]) => [id, ticket])));

  send = (jobs) =>
    this.#request('send', () => {
      for (const { id, lane, launch } of jobs.filter((job) => !this.jobs.has(job.id))) {
        this.jobs.set(id, { seconds: launch.seconds, ticket: { place: 'waiting', lane } });
        this.#waiting.set(id, this.jobs.get(id));
      }
    });

  withdraw = (ids) =>
    this.#request('withdraw', () => {
      for (const id of ids) if (this.#waiting.delete(id)) this.jobs.delete(id);
      return new Set(ids.filter((id) => !this.jobs.has(id)));
    });

  fetch = (jobs) =>
    this.#request('fetch', () => {
      const deliver = ({ seconds, ticket }) => ({
        seconds,
        report: ticket.place === 'ended' ? { cause: 'exited', exitCode: 0 } : undefined,
      });
      return new Map(jobs.map(({ id }) => [id, deliver(this.jobs.get(id))]));
    });

  remove = (ids) => this.#request('remove', () => ids.forEach((id) => this.jobs.delete(id)));

  log = async () => '';

  allocations = () =>
    this.#request('squeue', () =>
      [...this.queue.values()].map(({ id, lane, state }) => ({ id, lane, state, reason: 'Priority' })),
    );

  submit = (lane, count, lingerSeconds) =>
    this.#request('sbatch', () => {
      if (this.alive.length + count > this.#site.submitLimit) {
        throw new UserError('sbatch: error: QOSMaxSubmitJobPerUserLimit');
      }
      const startsAt = this.now + this.#site.queueWaitSeconds;
      const common = {
        lane: lane.name,
        shareSeconds: lane.shareMinutes * 60,
        lingerSeconds,
        state: 'PENDING',
      };
      for (let task = 0; task < count; task++) {
        const id = String(++this.submitted);
        this.queue.set(id, { ...common, id, startsAt, freeAt: startsAt });
      }
      this.mostQueued = Math.max(this.mostQueued, this.alive.length);
      this.largestArray = Math.max(this.largestArray, count);
    });

  cancel = (ids) =>
    this.#request('scancel', () => {
      for (const allocation of this.alive)
        if (ids?.includes(allocation.id) ?? true) this.end(allocation, 'CANCELLED');
    });
}

export const newCourier = (cluster, limits = {}) =>
  new Courier(cluster, { maxQueuedJobs: 100, maxArrayTasks: 1001, lateFilesMs: 90_000, ...limits });

export function simulatedJob(id, seconds, { cores = 1, onQueueState = () => {} } = {}) {
  const launch = {
    seconds,
    program: { name: 'xtb' },
    resources: { cores, memoryMb: 500, timeLimitMinutes: null },
  };
  const watch = { signal: { aborted: false }, onQueueState };
  return { id, launch, watch, unsent: { lane: laneNameFor(launch, 24 * 60), launch } };
}

/** Feeds jobs to a courier as a campaign does, `atOnce` at a time, and gives their endings. */
export async function simulate(
  cluster,
  courier,
  jobs,
  { atOnce = Infinity, stepSeconds = 1, everySecond = () => {} } = {},
) {
  const endings = [];
  let [given, ended] = [0, 0];
  while (ended < jobs.length) {
    for (; given < jobs.length && given - ended < atOnce; given++) {
      const index = given;
      const record = (ending) => {
        endings[index] = ending;
        ended++;
        courier.release(jobs[index].id);
      };
      courier.follow(jobs[index], cluster.now * 1000).then(record, record);
    }
    cluster.tick();
    everySecond();
    if (cluster.now % stepSeconds === 0) await courier.advance(cluster.now * 1000);
    if (cluster.now > 1e7) throw new Error('The jobs never ended.');
  }
  return endings;
}

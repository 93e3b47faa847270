import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { causeOfLoss } from '../../src/main/executors/slurm/cluster.ts';
import { laneNameFor, parseLane } from '../../src/main/executors/slurm/lane.ts';
import { Outage } from '../../src/main/executors/slurm/shell-session.ts';
import { describeSite } from '../../src/main/executors/slurm/site.ts';
import { UserError } from '../../src/shared/model/problem.ts';
import { newCourier, simulate, SimulatedCluster, simulatedJob } from './simulated-cluster.ts';

const jobsOf = (count, seconds, more?) =>
  Array.from({ length: count }, (_, n) => simulatedJob(`${seconds}-${n}`, seconds, more));
const causes = (endings) => [...new Set(endings.map((ending) => ending.cause))];

test('every job runs exactly once, whichever requests or answers get lost', async () => {
  const losses = fc.array(fc.boolean(), { minLength: 20, maxLength: 200 });
  await fc.assert(
    fc.property(
      losses,
      fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1 }),
      async (lost, lengths) => {
        const cluster = new SimulatedCluster();
        let moment = 0;
        cluster.accident = () => {
          if (moment++ % 3 === 0 && lost[Math.floor(moment / 3)]) throw new Outage('Lost.');
        };
        const jobs = lengths.map((seconds, n) => simulatedJob(`j${n}`, seconds));
        const endings = await simulate(cluster, newCourier(cluster, { maxQueuedJobs: 3 }), jobs, {
          atOnce: 5,
        });
        expect(causes(endings)).toEqual(['exited']);
        expect([...cluster.starts.values()]).toEqual(jobs.map(() => 1));
        expect(cluster.mostQueued).toBeLessThanOrEqual(3);
      },
    ),
    { numRuns: 50 },
  );
});

test('long jobs get an allocation each, in arrays within the limit of the site', async () => {
  const cluster = new SimulatedCluster();
  await simulate(cluster, newCourier(cluster, { maxArrayTasks: 8 }), jobsOf(20, 3600, { cores: 4 }));
  expect([cluster.submitted, cluster.largestArray, cluster.calls.sbatch]).toEqual([20, 8, 3]);
});

test('long jobs that looked short spread out', async () => {
  const cluster = new SimulatedCluster();
  await simulate(cluster, newCourier(cluster), jobsOf(30, 3600));
  expect(cluster.now).toBeLessThan(3600 + 300);
});

test('a site without arrays gets single jobs', async () => {
  const cluster = new SimulatedCluster();
  const endings = await simulate(
    cluster,
    newCourier(cluster, { maxArrayTasks: 0 }),
    jobsOf(15, 100, { cores: 2 }),
  );
  expect([causes(endings), cluster.largestArray]).toEqual([['exited'], 1]);
});

test("the site's limit on submitted jobs is found and used, not reported as a fault", async () => {
  const cluster = new SimulatedCluster({ submitLimit: 7 });
  const endings = await simulate(cluster, newCourier(cluster), jobsOf(60, 600, { cores: 2 }));
  expect([causes(endings), cluster.mostQueued]).toEqual([['exited'], 7]);
});

test('jobs of two sizes share the cap on queued jobs', async () => {
  const cluster = new SimulatedCluster();
  const lanes = new Set();
  const jobs = [...jobsOf(20, 500, { cores: 2 }), ...jobsOf(20, 501, { cores: 4 })];
  const everySecond = () => cluster.now === 100 && cluster.alive.forEach(({ lane }) => lanes.add(lane));
  await simulate(cluster, newCourier(cluster, { maxQueuedJobs: 4 }), jobs, { everySecond });
  expect([lanes.size, cluster.mostQueued]).toEqual([2, 4]);
});

test('a node that dies without a word costs only the job that ran on it', async () => {
  const cluster = new SimulatedCluster();
  const everySecond = () => cluster.now === 150 && cluster.end(cluster.alive[0], 'NODE_FAIL');
  const endings = await simulate(cluster, newCourier(cluster, { maxQueuedJobs: 1 }), jobsOf(3, 100), {
    everySecond,
  });
  expect(endings.map(({ cause }) => cause)).toEqual(['exited', 'node_failure', 'exited']);
});

test('a report that shows up a minute after its allocation ended still counts', async () => {
  const cluster = new SimulatedCluster();
  function everySecond() {
    if (cluster.now === 50) cluster.end(cluster.alive[0], 'COMPLETED');
    if (cluster.now === 110) cluster.jobs.get('100-0').ticket = { place: 'ended', allocation: '1' };
  }
  expect(causes(await simulate(cluster, newCourier(cluster), jobsOf(1, 100), { everySecond }))).toEqual([
    'exited',
  ]);
});

test('a controller that is down for an hour is asked once a minute, and no job is given up', async () => {
  const cluster = new SimulatedCluster();
  cluster.accident = (request) => {
    if (request === 'squeue' && cluster.now > 20 && cluster.now < 3620) throw new Outage('Down.');
  };
  expect(causes(await simulate(cluster, newCourier(cluster), jobsOf(1, 4000)))).toEqual(['exited']);
  expect(cluster.calls.squeue).toBeLessThan(4000 / 60 + 45);
});

test('a stop that cannot reach the cluster says so', async () => {
  const cluster = new SimulatedCluster();
  const jobs = jobsOf(1, 1000);
  cluster.accident = () => {
    jobs[0].watch.signal.aborted = cluster.now > 20;
    if (cluster.now > 20) throw new Outage('No connection.');
  };
  const [ending] = await simulate(cluster, newCourier(cluster), jobs);
  expect(ending).toBeInstanceOf(UserError);
  expect(ending.message).toMatch(/could not be stopped. No connection. They run on/);
});

// The wording is that of Slurm 22.05.
test.for([
  ['*** JOB 7 ON n1 CANCELLED AT 2026-01-01T10:00:00 DUE TO TIME LIMIT ***', 'time_limit'],
  ['*** JOB 7 ON n1 CANCELLED AT 2026-01-01T10:00:00 DUE TO PREEMPTION ***', 'preempted'],
  ['*** JOB 7 ON n1 CANCELLED AT 2026-01-01T10:00:00 DUE TO NODE FAILURE, SEE SLURMCTLD LOG', 'node_failure'],
  ['*** JOB 7 ON n1 CANCELLED AT 2026-01-01T10:00:00 ***', 'killed'],
  ['Detected 1 oom-kill event(s) in StepId=7.batch.', 'out_of_memory'],
])('the log tells the cause once Slurm has forgotten the job: %s', ([log, cause]) => {
  expect(causeOfLoss(undefined, log)).toBe(cause);
});

test('a job that begins as late as an allocation allows still has its time', async () => {
  const minutes = fc.integer({ min: 1, max: 20_000 });
  await fc.assert(
    fc.property(fc.option(minutes), minutes, (timeLimitMinutes, maxMinutes) => {
      const resources = { cores: 2, memoryMb: 1000.5, timeLimitMinutes };
      const lane = parseLane(laneNameFor({ program: { name: 'orca' }, resources }, maxMinutes));
      expect(lane.minutes).toBeLessThanOrEqual(maxMinutes);
      expect(lane.minutes - lane.shareMinutes).toBeGreaterThanOrEqual(
        Math.min(timeLimitMinutes ?? Infinity, 0.9 * maxMinutes),
      );
    }),
  );
});

test("a site's limits come from its partition unless the settings give them", () => {
  const sinfo = [
    'short*|32|128000|30:00',
    'short*|48|192000|30:00',
    'long|128|1|7-00:00:00',
    'any|8|9000|infinite',
  ];
  const site = (changes, config = '') =>
    describeSite(
      { partition: null, cores: null, memory_mb: null, time_limit_minutes: null, ...changes },
      sinfo,
      config,
    );
  expect(site({})).toEqual({
    cores: 48,
    memoryMb: 192_000,
    minutes: 30,
    maxArrayTasks: 1001,
    knowsMemory: true,
  });
  expect(site({ partition: 'long' })).toMatchObject({ cores: 128, minutes: 1440, knowsMemory: false });
  expect(site({ partition: 'any', cores: 4, time_limit_minutes: 5000 })).toMatchObject({
    cores: 4,
    minutes: 5000,
  });
  expect(site({}, 'MaxArraySize  = 500\nSchedulerParameters = a,max_array_tasks=50').maxArrayTasks).toBe(50);
});

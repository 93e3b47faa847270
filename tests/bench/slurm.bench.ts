// How often Slurm is called for 100,000 jobs: the real courier against a simulated queue, in simulated time.
// The peer is one sbatch for each job, with no status query at all.
import { launchesAtOnce } from '../../src/main/executors/slurm/slurm-executor.ts';
import { newCourier, simulate, SimulatedCluster, simulatedJob } from '../executors/simulated-cluster.ts';

const jobCount = 100_000;
const maxQueuedJobs = 100;
const campaigns = [
  { name: '3 s, 1 core', meanSeconds: 3, cores: 1 },
  { name: '1 min, 1 core', meanSeconds: 60, cores: 1 },
  { name: '10 min, 8 cores', meanSeconds: 600, cores: 8 },
];

const rows = {};
for (const { name, meanSeconds, cores } of campaigns) {
  // Evenly spread between a third and five thirds of the mean.
  const secondsOf = (n) => Math.round(meanSeconds * (1 / 3 + (4 / 3) * ((n * 0.618034) % 1)));
  const jobs = Array.from({ length: jobCount }, (_, n) => simulatedJob(String(n), secondsOf(n), { cores }));
  const cluster = new SimulatedCluster({ queueWaitSeconds: 120 });
  const courier = newCourier(cluster, { maxQueuedJobs });
  const endings = await simulate(cluster, courier, jobs, {
    atOnce: launchesAtOnce(maxQueuedJobs),
    stepSeconds: 15,
  });
  if (
    !endings.every(({ cause }) => cause === 'exited') ||
    cluster.starts.values().some((count) => count !== 1)
  ) {
    throw new Error('A job failed or ran twice.');
  }
  const { sbatch, squeue } = cluster.calls;
  const workSeconds = jobs.reduce((sum, { launch }) => sum + launch.seconds, 0);
  rows[name] = {
    hours: Number((cluster.now / 3600).toFixed(1)),
    sbatch,
    squeue,
    allocations: cluster.submitted,
    'calls / peer': Number(((sbatch + squeue) / jobCount).toFixed(4)),
    'calls a minute': Number(((sbatch + squeue) / (cluster.now / 60)).toFixed(2)),
    'time / ideal': Number((cluster.now / (workSeconds / maxQueuedJobs)).toFixed(2)),
  };
}
console.log(`${jobCount} jobs, at most ${maxQueuedJobs} in the queue, each allocation waiting 2 min`);
console.table(rows);

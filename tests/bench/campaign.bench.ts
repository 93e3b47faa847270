// The runner's own cost: a fake campaign of 10,000 systems against one of 1,000, in the same run.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { chainTable, fakeStages } from '../support/workloads.ts';
import { measureCommand } from './measure.ts';

const folder = mkdtempSync(join(tmpdir(), 'molsemble-bench-'));
const workflow = join(folder, 'workflow.yaml');
writeFileSync(workflow, stringify({ stages: fakeStages({ max_conformers: 5 }) }));

const [small, large] = [1000, 10_000].map((systems) => {
  const [table, out] = [join(folder, `${systems}.csv`), join(folder, `run-${systems}`)];
  writeFileSync(table, chainTable(systems));
  const run = measureCommand(['run', workflow, table, '--out', out]);
  const jobs = Number(/Ran ([\d,]+) jobs/.exec(run.stderr)[1].replaceAll(',', ''));
  return {
    systems,
    jobs,
    run,
    status: measureCommand(['status', out]),
    resume: measureCommand(['resume', out]),
  };
});
rmSync(folder, { recursive: true });

console.table(
  [small, large].map(({ systems, jobs, run, status, resume }) => ({
    systems,
    jobs,
    'run / s': +run.seconds.toFixed(1),
    'jobs per s': Math.round(jobs / run.seconds),
    'peak / MB': Math.round(run.peakMb),
    'status / s': +status.seconds.toFixed(2),
    'idle resume / s': +resume.seconds.toFixed(2),
  })),
);
console.log(
  `Ten times the systems take ${(large.run.seconds / small.run.seconds).toFixed(1)} times as long.`,
);

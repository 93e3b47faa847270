// The memory and time of each export, for a run and for one ten times as large.
// npm run bench export [SYSTEMS]: the larger has 10,000 systems and 110,000 jobs unless told.
import { join } from 'node:path';
import { createApi } from '../../src/main/api/api.ts';
import { chains, complete, fakeStages, sharedFolder } from '../export/runs.ts';
import { measureCommand } from './measure.ts';

const MAX_MEMORY_RATIO = 1.25;

const exports = [
  ['systems', 'csv'],
  ['conformers', 'sdf'],
  ['results', 'csv'],
  ['results', 'xlsx'],
  ['provenance', 'jsonl'],
  ['atoms', 'parquet'],
];

const large = Number(process.argv[2] ?? 10_000);
const sizes = [large / 10, large];
const scratch = sharedFolder();
try {
  const runs = [];
  for (const size of sizes) {
    runs.push(await complete(join(scratch.path, `run${size}`), fakeStages({ conformers: 5 }), chains(size)));
  }
  console.log(
    `Peak memory and time for ${sizes.join(' and ')} systems; target: memory ratio at most ${MAX_MEMORY_RATIO}`,
  );
  for (const [table, format] of exports) {
    const out = join(scratch.path, `out.${format}`);
    const [small, big] = runs.map((run) => measureCommand(['export', run, '--table', table, '-o', out]));
    const ratio = big.peakMb / small.peakMb;
    const figures = ({ peakMb, seconds }) =>
      `${peakMb.toFixed(0).padStart(4)} MB ${seconds.toFixed(1).padStart(5)} s`;
    const written = /Wrote (\S+ \w+)/.exec(big.stderr)[1];
    console.log(
      `${`${table}.${format}`.padEnd(17)} ${figures(small)} → ${figures(big)}  memory × ${ratio.toFixed(2)}  (${written})`,
    );
    if (ratio > MAX_MEMORY_RATIO) process.exitCode = 1;
  }
  await browse(runs[1]);
} finally {
  scratch.remove();
}

/** What the Results screen waits for, from a cold start of its thread. */
async function browse(run) {
  const api = createApi();
  const call = async (name, args) => {
    const reply = await api.call(name, args);
    if (!reply.ok) throw new Error(reply.problems[0].message);
    return reply.value;
  };
  const startMs = performance.now();
  const secondsSince = (ms) => ((performance.now() - ms) / 1000).toFixed(2);
  const { snapshot } = await call('results.open', { run, table: 'provenance' });
  const page = (sort) =>
    call('results.page', { snapshot, arrangement: { search: '', filters: [], sort }, offset: 0, limit: 100 });
  await page(null);
  console.log(`Results screen, provenance: first rows after ${secondsSince(startMs)} s`);
  while ((await call('results.progress', { snapshot })).fraction < 1)
    await new Promise((wake) => setTimeout(wake, 100));
  const readSeconds = secondsSince(startMs);
  const sortMs = performance.now();
  const { total } = await page({ column: 'seconds', descending: true });
  console.log(
    `  all ${total.toLocaleString('en')} rows read after ${readSeconds} s; a sort then takes ${secondsSince(sortMs)} s`,
  );
  await api.close();
}

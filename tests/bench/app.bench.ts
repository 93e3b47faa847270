// npm run bench app [open|latency|scroll|table]: the real app in Chromium, each figure beside the same
// measurement on a small run or table.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openRun } from '../../src/main/store/open.ts';
import { countSystems } from '../../src/main/store/systems.ts';
import { openApp } from '../support/app.ts';
import { chainTable, fakeStages } from '../support/workloads.ts';

const folder = mkdtempSync(join(tmpdir(), 'molsemble-bench-'));
const app = await openApp();
const { page } = app;
const frontier = page.getByRole('grid', { name: 'Frontier' });
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function report(what, ms, targetMs, peer, peerMs) {
  const verdict = ms <= targetMs ? 'within' : 'OVER';
  console.log(
    `${what}: ${ms.toFixed(0)} ms, ${verdict} ${targetMs} ms; ${(ms / peerMs).toFixed(2)} × ${peer} (${peerMs.toFixed(0)} ms)`,
  );
}

function tableFile(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/** Starts a run in the app and shows it. Each system has 1 + `conformers` jobs. */
async function start(name, systems, conformers, delayMs = 0) {
  const run = join(folder, name);
  const stages = fakeStages({ max_conformers: conformers }, { delay_ms: delayMs }).slice(0, 2);
  await app.call('systems.open', { path: tableFile(`${name}.csv`, chainTable(systems)) });
  await app.call('run.start', {
    run,
    workflowText: JSON.stringify({ stages }),
    skipInvalid: false,
    cores: 1,
  });
  await show(run);
  return run;
}

async function show(run) {
  await app.call('start.openRun', { run });
  await page.reload();
  await app.show('Run');
  await frontier.getByText('m0', { exact: true }).waitFor();
}

async function untilEnded(run) {
  while ((await app.call('run.overview', { run })).runner) await sleep(500);
}

async function stop(run) {
  await app.call('run.steer', { run, action: 'stop' });
  await untilEnded(run);
}

/** Notes, by the clock that Node shares, when the page first draws the nth match of a selector. */
const timeAppearances = (selector) =>
  page.evaluate((wanted) => {
    const times = (window.appearedAtMs = []);
    (function look() {
      const count = document.querySelectorAll(wanted).length;
      while (times.length < count) times.push(Date.now());
      if (window.appearedAtMs === times) requestAnimationFrame(look);
    })();
  }, selector);

async function appearances(count) {
  await page.waitForFunction((least) => window.appearedAtMs.length >= least, count, { polling: 100 });
  return page.evaluate(() => window.appearedAtMs);
}

/** From the click on a recent run, in a freshly loaded page, to its first cells. */
async function openingMs(run) {
  await app.call('start.openRun', { run });
  await page.reload();
  await app.show('Start');
  const link = page.getByTitle(run, { exact: true }).and(page.getByRole('button'));
  await link.waitFor();
  await timeAppearances('.run-cell');
  const startMs = await link.evaluate((element) => {
    const nowMs = Date.now();
    element.click();
    return nowMs;
  });
  return (await appearances(1))[0] - startMs;
}

async function open() {
  const times = [];
  for (const [name, systems] of [
    ['large-run', 2000],
    ['small-run', 2],
  ]) {
    const run = await start(name, systems, 49);
    await untilEnded(run);
    const tries = [];
    for (let count = 0; count < 5; count++) tries.push(await openingMs(run));
    times.push(median(tries));
  }
  report('Opening a run of 100,000 jobs, median of 5', times[0], 2000, 'a run of 100', times[1]);
}

/** From the commit that ends a system, as another reader of the store sees it, to the frame that shows it. */
async function delaysMs(name, systems) {
  const watched = 12;
  const run = await start(name, systems, 1, 730);
  await timeAppearances('[data-column="1"] .run-cell[data-state=done]');
  const committedAtMs = [];
  using store = openRun(run);
  const before = countSystems(store, { show: 'done' });
  while (committedAtMs.length < watched) {
    const done = countSystems(store, { show: 'done' });
    while (committedAtMs.length < done) committedAtMs.push(Date.now());
    await sleep(5);
  }
  const shownAtMs = await appearances(watched);
  await stop(run);
  return committedAtMs
    .slice(0, watched)
    .map((ms, index) => shownAtMs[index] - ms)
    .slice(before);
}

async function latency() {
  const [large, small] = [await delaysMs('latency-large', 2000), await delaysMs('latency-small', 30)];
  report(
    `A change of state among 2,000 systems, slowest of ${large.length}`,
    Math.max(...large),
    500,
    'among 30',
    Math.max(...small),
  );
}

/** The longest task of the page's main thread, from Chromium's own trace, over 8 s of the wheel. */
async function longestTaskMs() {
  const browser = page.context().browser();
  await frontier.hover();
  await browser.startTracing(page, { categories: ['disabled-by-default-devtools.timeline'] });
  for (const endMs = Date.now() + 8000; Date.now() < endMs;) {
    await page.mouse.wheel(0, (endMs - Date.now()) % 4000 > 2000 ? 400 : -400);
    await sleep(16);
  }
  const { traceEvents } = JSON.parse(await browser.stopTracing());
  const threadOf = ({ pid, tid }) => `${pid} ${tid}`;
  const mainThreads = new Set(
    traceEvents.filter(({ args }) => args?.name === 'CrRendererMain').map(threadOf),
  );
  const tasks = traceEvents.filter(
    (event) => event.name === 'RunTask' && event.dur && mainThreads.has(threadOf(event)),
  );
  if (tasks.length === 0) throw new Error('The trace holds no task.');
  const longest = (key) => tasks.reduce((most, task) => Math.max(most, task[key] ?? 0), 0) / 1000;
  return { wallMs: longest('dur'), cpuMs: longest('tdur') };
}

async function scroll() {
  const run = await start('scrolled', 4000, 49);
  const live = await longestTaskMs();
  await stop(run);
  const still = await longestTaskMs();
  report(
    'Longest task while scrolling a run at full speed',
    live.wallMs,
    100,
    'with the run stopped',
    still.wallMs,
  );
  console.log(`  in CPU time: ${live.cpuMs.toFixed(0)} ms and ${still.cpuMs.toFixed(0)} ms`);
}

async function firstRowsMs(rows) {
  const chains = chainTable(5000).match(/C\w+F/g);
  const lines = Array.from(
    { length: rows },
    (_, row) => `r${row},${'C'.repeat(row / chains.length)}N${chains[row % chains.length]}`,
  );
  const path = tableFile(`${rows}.csv`, `system_id,smiles\n${lines.join('\n')}\n`);
  await app.call('systems.open', { path: tableFile('one.csv', chainTable(1)) });
  await page.reload();
  await app.show('Systems');
  await page.getByRole('grid').getByText('m0', { exact: true }).first().waitFor();
  await timeAppearances('[role=row][aria-rowindex="4"] [role=gridcell]:not(:has(.table-pending))');
  const startMs = Date.now();
  await app.call('systems.open', { path });
  return (await appearances(1))[0] - startMs;
}

async function table() {
  const small = await firstRowsMs(100);
  const large = await firstRowsMs(100_000);
  report('First rows of a 100,000-row table', large, 1000, 'one of 100', small);
  const { checking } = await app.call('systems.summary');
  console.log(
    `  checking went on, with progress: ${checking && (await page.getByRole('progressbar').count()) > 0}`,
  );
}

try {
  for (const benchmark of [open, latency, scroll, table]) {
    if ([undefined, benchmark.name].includes(process.argv[2])) await benchmark();
  }
} finally {
  await app.close();
  rmSync(folder, { recursive: true, force: true });
}

// What export, status and verify give, without the start of a command line for each look at a run.
import { parse } from 'csv-parse/sync';
import { openExport } from '../../src/main/export/content.ts';
import { readSummary } from '../../src/main/store/frontier.ts';
import { findRun, openRun } from '../../src/main/store/open.ts';
import { readRun } from '../../src/main/store/run.ts';
import { statusDocument } from '../../src/main/store/snapshot.ts';
import { verifyRun } from '../../src/main/store/verify.ts';

export async function csvOf(run, table, more = {}) {
  using store = openRun(run);
  return [...(await openExport(store, { table, format: 'csv', ...more })).chunks].join('');
}

export const rowsOf = async (run, table) => parse(await csvOf(run, table), { columns: true });

/** Undefined until the run has been made. */
export function statusOf(run) {
  using store = findRun(run);
  const plan = store && readRun(store).plan;
  return store && statusDocument(readSummary(store, plan), plan);
}

export async function damageOf(run) {
  using store = openRun(run);
  const { storeFaults, damage } = await verifyRun(store);
  return [...storeFaults, ...damage];
}

import { existsSync, mkdirSync } from 'node:fs';
import { missingProducts } from '../../shared/model/readiness.ts';
import type { RunSummary } from '../../shared/model/records.ts';
import type { Plan } from '../../shared/model/workflow.ts';
import { molsembleVersion } from '../platform/paths.ts';
import { replaceFile } from '../platform/replace-file.ts';
import { pathInRun } from './files.ts';
import { readSummary } from './frontier.ts';
import { FORMAT_VERSION } from './migrations.ts';
import { registryQueries } from './registries.ts';
import { isSnapshotCurrent, markSnapshot, readRun } from './run.ts';
import type { Store } from './store.ts';

// The JSON files of a run: copies of the store for people and scripts. Molsemble never relies on them.

/** The form of `status.json` and of `status --json`. */
export function statusDocument({ systems, stages, holder, pausedBecause, queue }: RunSummary, plan: Plan) {
  const unfinished = pausedBecause ? 'paused' : 'stopped';
  return {
    state: holder ? 'running' : systems.pending > 0 ? unfinished : 'finished',
    runner: holder ?? null,
    paused_because: pausedBecause ?? null,
    systems,
    stages: stages.map((stage, index) => ({
      stage_id: stage.stageId,
      backend: plan.stages[index].backend,
      operation: plan.stages[index].operation,
      systems: stage.systems,
      jobs: stage.jobs,
      conformers: stage.conformers,
      blocked_on: stage.systems.blocked > 0 ? missingProducts(plan, index, 0) : [],
    })),
    queue,
  };
}

/** The three small files, cheap enough to refresh while a run is live. */
export function writeManifests(store: Store): void {
  const { runId, createdAt, plan, userColumns } = readRun(store);
  const documents = {
    'run.json': {
      format_version: FORMAT_VERSION,
      run_id: runId,
      created_at: createdAt,
      molsemble_version: molsembleVersion,
      user_columns: userColumns,
    },
    'workflow.json': {
      ...plan.settings,
      stages: plan.stages.map(({ id, backend, operation, settings, inputs }) => ({
        id,
        backend,
        operation,
        settings,
        inputs: Object.fromEntries(inputs.map(({ type, producer }) => [type, producer])),
      })),
    },
    'status.json': statusDocument(readSummary(store, plan), plan),
  };
  for (const [name, document] of Object.entries(documents)) {
    replaceFile(pathInRun(store.folder, name), [`${JSON.stringify(document, null, 2)}\n`]);
  }
}

export function writeSnapshot(store: Store): void {
  writeManifests(store);
  const files = Object.entries(registryQueries).map(([name, query]) => ({
    path: pathInRun(store.folder, `registry/${name}.jsonl`),
    query,
  }));
  if (isSnapshotCurrent(store) && files.every(({ path }) => existsSync(path))) return;
  mkdirSync(pathInRun(store.folder, 'registry'), { recursive: true });
  for (const { path, query } of files) replaceFile(path, chunksOf(store, query));
  store.write(() => markSnapshot(store, 'current'));
  store.commit();
}

/** The query begins only when it is read: one that is begun and left keeps the store from closing. */
function* chunksOf(store: Store, query: string): Generator<string> {
  let chunk = '';
  for (const line of store.sql<string>(query).pluck().iterate()) {
    chunk += `${line}\n`;
    if (chunk.length < 1 << 16) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}

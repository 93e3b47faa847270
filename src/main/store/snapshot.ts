import { existsSync, mkdirSync } from 'node:fs';
import { missingProducts } from '../../shared/model/readiness.ts';
import type { RunSummary } from '../../shared/model/records.ts';
import type { Plan } from '../../shared/model/workflow.ts';
import { molsembleVersion } from '../platform/paths.ts';
import { pathInRun, replaceFile } from './files.ts';
import { readSummary } from './frontier.ts';
import { FORMAT_VERSION } from './migrations.ts';
import { isSnapshotCurrent, markSnapshot, readRun } from './run.ts';
import type { Store } from './store.ts';

// The JSON files of a run: copies of the store for people and scripts. Molsemble never relies on them.

/** A JSON object of the named columns; `name=expression` where they differ. */
const object = (...fields: string[]): string =>
  `json_object(${fields.map((field) => `'${field.split('=')[0].replace(/^\w+\./, '')}', ${field.replace(/^\w+=/, '')}`).join(', ')})`;

const asBoolean = (condition: string): string => `json(iif(${condition}, 'true', 'false'))`;
const ofJob = (table: string): string => `FROM jobs j CROSS JOIN ${table} x ON x.job_key = j.key`;

// prettier-ignore
const registries = {
  entries: `SELECT ${object('entry_id', 'system_ids=json_group_array(system_id ORDER BY position)')}
    FROM systems WHERE position IS NOT NULL GROUP BY entry_id ORDER BY min(position)`,
  systems: `SELECT ${object('entry_id', 'system_id', 'smiles', 'charge', 'multiplicity', 'inferred=json(inferred)',
    'user_values=json(user_values)', 'status', 'reason', 'message')}
    FROM systems WHERE position IS NOT NULL ORDER BY position`,
  conformers: `SELECT ${object('system_id', 'conformer_id', 'dropped_at', 'c.reason', 'c.message')}
    FROM systems s CROSS JOIN conformers c ON system_key = s.key WHERE position IS NOT NULL ORDER BY position, number`,
  stages: `SELECT json_insert(json_remove(value, '$.id'), '$.stage_id', value ->> 'id')
    FROM run, json_each(plan, '$.stages')`,
  jobs: `SELECT ${object('job_id', 'system_id', 'stage_id', 'conformer_id', 'fingerprint', 'parent_jobs=json(parents)',
    'j.status', `superseded=${asBoolean('stage IS NULL')}`, 'j.reason', 'j.message')}
    FROM jobs j CROSS JOIN systems s ON s.key = system_key`,
  attempts: `SELECT ${object('job_id', 'attempt', 'x.status', 'backend', 'operation', 'settings=json(t.text)',
    'program_version', 'repair', 'started_at', 'x.seconds', 'x.reason', 'x.message', 'note', 'reused_job_id',
    'reused_run_id', 'folder', 'cluster', 'node', 'slurm_job_id')}
    ${ofJob('attempts')} CROSS JOIN texts t ON t.key = settings_key`,
  products: `SELECT ${object('job_id', 'system_id', 'stage_id', 'x.conformer_id', 'type',
    `data=json_remove(data, '$.type', '$.modes')`)}
    ${ofJob('products')} CROSS JOIN systems s ON s.key = system_key`,
  artifacts: `SELECT ${object('job_id', 'attempt', 'path', 'role', 'bytes', 'sha256')} ${ofJob('artifacts')}`,
  validations: `SELECT ${object('job_id', 'stage_id', 'x.conformer_id', 'check=name', 'verdict', 'x.reason', 'x.message')}
    ${ofJob('validations')}`,
};

/** The form of `status.json` and of `status --json`. */
export function statusDocument({ systems, stages, holder, pausedBecause, queue }: RunSummary, plan: Plan) {
  const unfinished = pausedBecause ? 'paused' : 'stopped';
  return {
    state: holder ? 'running' : systems.pending > 0 ? unfinished : 'finished',
    runner: holder ?? null,
    paused_because: pausedBecause ?? null,
    systems,
    stages: stages.map(({ stageId, seconds: _, ...counts }, index) => ({
      stage_id: stageId,
      backend: plan.stages[index].backend,
      operation: plan.stages[index].operation,
      ...counts,
      blocked_on: counts.systems.blocked > 0 ? missingProducts(plan, index, 0) : [],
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
  const files = Object.entries(registries).map(([name, query]) => ({
    path: pathInRun(store.folder, `registry/${name}.jsonl`),
    query,
  }));
  if (isSnapshotCurrent(store) && files.every(({ path }) => existsSync(path))) return;
  mkdirSync(pathInRun(store.folder, 'registry'), { recursive: true });
  for (const { path, query } of files)
    replaceFile(path, chunksOf(store.sql<string>(query).pluck().iterate()));
  store.write(() => markSnapshot(store, 'current'));
  store.commit();
}

function* chunksOf(lines: Iterable<string>): Generator<string> {
  let chunk = '';
  for (const line of lines) {
    chunk += `${line}\n`;
    if (chunk.length < 1 << 16) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}

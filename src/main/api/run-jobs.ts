import { lstatSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { posix } from 'node:path';
import type { AttemptPlace, CellView, FilePart, JobView } from '../../shared/ipc/run.ts';
import { valuesOfStage } from '../../shared/model/history.ts';
import { UserError } from '../../shared/model/problem.ts';
import { describeProperty, orderProperties } from '../../shared/model/property.ts';
import type { AttemptRecord, JobRecord } from '../../shared/model/records.ts';
import { attemptFiles } from '../backends/attempt-files.ts';
import { type Operation, runsProgram } from '../backends/backend.ts';
import { findBackend } from '../backends/registry.ts';
import { listAttempts } from '../store/attempts.ts';
import { pathInRun } from '../store/files.ts';
import { readFrontierRow } from '../store/frontier.ts';
import { liveHolder } from '../store/holder.ts';
import { findJob, listJobs, listRepairedJobs } from '../store/jobs.ts';
import { listValidations, readJobResults } from '../store/results.ts';
import type { Store } from '../store/store.ts';
import { findSystem } from '../store/systems.ts';
import { isMadeUp, needSystem, withRun } from './run-reader.ts';

const SHOWN_BYTES = 48 * 1024;

export function readCell(
  run: string,
  place: { jobId?: string; systemId?: string; stageId?: string },
): CellView {
  return withRun(run, (store, { plan }) => {
    const { systemId = '', stageId: askedStageId } =
      place.jobId === undefined ? place : needJob(store, place.jobId);
    const system = needSystem(store, systemId);
    const asked = plan.stages.findIndex(({ id }) => id === askedStageId);
    const stage = asked >= 0 ? asked : Math.min(system.settledStages, plan.stages.length - 1);
    const stageId = plan.stages[stage].id;
    const isLive = liveHolder(store) !== undefined;
    const cell = readFrontierRow(store, plan, system, isLive)[stage];
    const attention = new Map<string, CellView['jobs'][number]['attention']>();
    for (const jobId of listRepairedJobs(store, system.key)) attention.set(jobId, 'repaired');
    for (const { jobId, verdict } of listValidations(store, system.key)) {
      if (verdict !== 'passed' && attention.get(jobId) !== 'rejected') attention.set(jobId, verdict);
    }
    const jobs = listJobs(store, system.key, { stageId }).map(({ jobId, conformerId, status, failure }) => ({
      jobId,
      conformerId,
      // A job that died with its runner is on record as running until the next one starts.
      status: status === 'running' && cell.state !== 'running' ? ('ready' as const) : status,
      failure,
      attention: attention.get(jobId),
    }));
    return { system, stageId, cell, jobs };
  });
}

function needJob(store: Store, jobId: string): JobRecord {
  const job = findJob(store, jobId);
  if (job) return job;
  throw new UserError(`This run has no job ${JSON.stringify(jobId)}.`, 'Choose a cell of the frontier.');
}

/** Undefined for one that only another version of Molsemble has. */
const operationOf = ({ backend, operation }: AttemptRecord): Operation | undefined =>
  findBackend(backend)?.operations.find(({ contract }) => contract.operation === operation);

const stepReaderOf = (operation: Operation | undefined) =>
  operation && runsProgram(operation) ? operation.readSteps : undefined;

/** A reused attempt has no folder of its own, but lists the files of the attempt that did the work. */
const folderOf = ({ folder, artifacts }: AttemptRecord): string | undefined =>
  folder ?? (artifacts[0] && posix.dirname(artifacts[0].path));

/** The kept files; for an attempt that still runs, those that it has written so far. */
function filesOf(run: string, attempt: AttemptRecord) {
  const folder = folderOf(attempt);
  return (operationOf(attempt)?.contract.artifacts ?? []).filter(({ name }) =>
    attempt.status === 'running'
      ? folder !== undefined && isFile(pathInRun(run, `${folder}/${name}`))
      : attempt.artifacts.some(({ path }) => path === `${folder}/${name}`),
  );
}

const isFile = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false })?.isFile() ?? false;

export function readJob(run: string, jobId: string): JobView {
  return withRun(run, (store, { plan }) => {
    const job = needJob(store, jobId);
    const system = findSystem(store, job.systemId);
    const own = readJobResults(store, job.key);
    // The stage and system of a superseded job may be gone, and its thermochemistry with them.
    const products = own.products
      .filter(
        ({ product }) => job.conformerId !== null && !(job.superseded && product.type === 'frequencies'),
      )
      .map((record) => ({ ...record, jobId, stageId: job.stageId }));
    const { values } = valuesOfStage(products, { plan, multiplicity: system?.multiplicity ?? 1 }).properties;
    const isLive = liveHolder(store) !== undefined;
    const attempts = listAttempts(store, job.key);
    return {
      job,
      attempts: attempts.map((attempt) => ({
        ...attempt,
        status: attempt.status === 'running' && !isLive && !attempt.folder ? 'interrupted' : attempt.status,
        files: filesOf(store.folder, attempt),
        hasSteps: stepReaderOf(operationOf(attempt)) !== undefined && folderOf(attempt) !== undefined,
      })),
      fake:
        isMadeUp(plan, plan.stages.findIndex(({ id }) => id === job.stageId) + 1) ||
        attempts.some(({ backend }) => findBackend(backend)?.madeUp),
      parents: job.parents.flatMap((parent) => findJob(store, parent) ?? []),
      values: orderProperties(Object.keys(values), plan).map((name) => ({
        name,
        value: values[name],
        meaning: describeProperty(name, plan).meaning,
      })),
      validations:
        system && !job.superseded
          ? listValidations(store, system.key).filter((validation) => validation.jobId === jobId)
          : own.validations,
    };
  });
}

function findAttempt({ run, jobId, attempt }: AttemptPlace): AttemptRecord {
  const found = withRun(run, (store) => listAttempts(store, needJob(store, jobId).key))[attempt - 1];
  if (found) return found;
  throw new UserError(`The job ${jobId} has no attempt ${attempt}.`, 'Choose another attempt.');
}

/** Only a file that the operation's contract names. Undefined when it is not on the disk. */
export function locateFile(
  place: AttemptPlace,
  name: string,
): { path: string; isInput: boolean } | undefined {
  const attempt = findAttempt(place);
  const file = filesOf(place.run, attempt).find((candidate) => candidate.name === name);
  if (!file) return undefined;
  const path = pathInRun(place.run, `${folderOf(attempt)}/${name}`);
  return isFile(path) ? { path, isInput: file.role === 'input' } : undefined;
}

/** The start of an input and the end of anything else, in whole lines. */
export async function readFilePart(place: AttemptPlace, name: string): Promise<FilePart | null> {
  const located = locateFile(place, name);
  if (!located) return null;
  await using file = await open(located.path);
  const { size: bytes } = await file.stat();
  const position = located.isInput ? 0 : Math.max(0, bytes - SHOWN_BYTES);
  const { buffer, bytesRead } = await file.read({ buffer: Buffer.alloc(SHOWN_BYTES), position });
  const text = buffer.toString('utf8', 0, bytesRead);
  if (bytes <= SHOWN_BYTES) return { text, bytes };
  return located.isInput
    ? { text: text.slice(0, text.lastIndexOf('\n') + 1) || text, bytes, cut: 'end' }
    : { text: text.slice(text.indexOf('\n') + 1) || text, bytes, cut: 'start' };
}

export async function readSteps(place: AttemptPlace): Promise<number[]> {
  const attempt = findAttempt(place);
  const [read, folder] = [stepReaderOf(operationOf(attempt)), folderOf(attempt)];
  return read && folder ? read(attemptFiles(pathInRun(place.run, folder))) : [];
}

import { createReadStream } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import type { ArtifactRecord, AttemptRecord, JobRecord } from '../../shared/model/records.ts';
import { molsembleVersion } from '../platform/paths.ts';
import { beginAttempt, endAttempt, listAttempts, nextAttemptNumber } from '../store/attempts.ts';
import { attemptFolder, measureFile, pathInRun } from '../store/files.ts';
import { findDoneJob, setJobState } from '../store/jobs.ts';
import { hasIntactProducts, readJobResults, saveJobResults } from '../store/results.ts';
import { readRun } from '../store/run.ts';
import type { Store } from '../store/store.ts';
import { secureArtifacts } from './attempt-folder.ts';
import type { Job } from './jobs.ts';
import type { Runner } from './runner.ts';

/** Takes the result of an equal job of this run, whatever program version made it. */
export function reuseOwn({ store }: Runner, job: Job): boolean {
  const equal = findDoneJob(store, job.fingerprint);
  if (!equal || !hasIntactProducts(store, equal.key)) return false;
  const attempt = listAttempts(store, equal.key).at(-1)!;
  record(store, job, { store, job: equal, attempt }, attempt.reusedFrom ?? { jobId: equal.jobId });
  return true;
}

/** Takes an equal job of the same program version from the other run, with copies of its files. */
export async function reuseFromDonor({ store, donor, installations }: Runner, job: Job): Promise<boolean> {
  const equal = donor && findDoneJob(donor, job.fingerprint);
  if (!equal || !hasIntactProducts(donor, equal.key)) return false;
  const attempt = listAttempts(donor, equal.key).at(-1)!;
  if (attempt.programVersion !== (installations.get(job.stage.backend)?.version ?? molsembleVersion))
    return false;

  const folder = attemptFolder(job.jobId, nextAttemptNumber(store, job.key));
  const artifacts = await copyArtifacts(donor, attempt.artifacts, store, folder);
  if (!artifacts) return false;
  const origin = { jobId: equal.jobId, runId: readRun(donor).runId };
  record(store, job, { store: donor, job: equal, attempt: { ...attempt, artifacts } }, origin);
  return true;
}

/** Undefined when a file is missing or changed: the number would then have nothing behind it. */
async function copyArtifacts(
  donor: Store,
  artifacts: ArtifactRecord[],
  store: Store,
  folder: string,
): Promise<ArtifactRecord[] | undefined> {
  if (artifacts.length === 0) return [];
  for (const { path, sha256 } of artifacts) {
    if ((await measureFile(pathInRun(donor.folder, path)))?.sha256 !== sha256) return undefined;
  }
  const target = pathInRun(store.folder, folder);
  await rm(target, { recursive: true, force: true });
  await mkdir(target, { recursive: true });
  const files = artifacts.map(({ path, role }) => ({ path, role, name: posix.basename(path) }));
  // Not copyFile, which would bring along the write protection of an archived run.
  for (const { path, name } of files)
    await writeFile(join(target, name), createReadStream(pathInRun(donor.folder, path)));
  return secureArtifacts(store.folder, folder, files);
}

function record(
  store: Store,
  job: Job,
  source: { store: Store; job: JobRecord; attempt: AttemptRecord },
  reusedFrom: AttemptRecord['reusedFrom'],
): void {
  const results = readJobResults(source.store, source.job.key, { modes: true });
  const { backend, operation, settings } = job.stage;
  const { programVersion, note, artifacts } = source.attempt;
  const attempt = nextAttemptNumber(store, job.key);
  store.write(() => {
    beginAttempt(store, job.key, { attempt, backend, operation, settings, programVersion, reusedFrom });
    endAttempt(store, job.key, attempt, { status: 'reused', seconds: 0, note, artifacts });
    saveJobResults(store, job.key, job.conformerId, results);
    setJobState(store, job.key, { status: 'done' });
  });
}

import { lstat, mkdir, readdir, rm, truncate, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { ArtifactContract } from '../../shared/model/contract.ts';
import type { ArtifactRecord } from '../../shared/model/records.ts';
import { measureFile, pathInRun, syncFolder } from '../store/files.ts';

const KEPT_FLOOD_BYTES = 2_000_000;

/** Whatever lies there is from a start that was never recorded, and is not to be trusted. */
export async function writeFreshFolder(folder: string, files: Record<string, string>): Promise<void> {
  await rm(folder, { recursive: true, force: true });
  await mkdir(folder, { recursive: true });
  await Promise.all(Object.entries(files).map(([name, text]) => writeFile(join(folder, name), text)));
}

/** Hashes the files that the contract keeps. They are on disk when this resolves. */
export async function secureArtifacts(
  runFolder: string,
  attemptFolder: string,
  contracts: readonly Pick<ArtifactContract, 'name' | 'role'>[],
): Promise<ArtifactRecord[]> {
  const folder = pathInRun(runFolder, attemptFolder);
  const measured = await Promise.all(
    contracts.map(async ({ name, role }) => {
      const file = await measureFile(join(folder, name), { sync: true });
      return file ? [{ path: `${attemptFolder}/${name}`, role, ...file }] : [];
    }),
  );
  const artifacts = measured.flat();
  if (artifacts.length > 0) {
    await Promise.all([folder, dirname(folder), dirname(dirname(folder))].map(syncFolder));
  }
  return artifacts;
}

/** Of a flood of output, the start is enough to see what went wrong. */
export async function trimFlood(folder: string, names: readonly string[]): Promise<void> {
  for (const name of names) {
    const stats = await lstat(join(folder, name)).catch(() => undefined);
    if (stats?.isFile() && stats.size > KEPT_FLOOD_BYTES)
      await truncate(join(folder, name), KEPT_FLOOD_BYTES);
  }
}

export async function removeScratch(folder: string, contracts: readonly ArtifactContract[]): Promise<void> {
  const names = await readdir(folder).catch(() => []);
  const scratch = names.filter((name) => !contracts.some((artifact) => artifact.name === name));
  // A file that will not go costs only its space.
  await Promise.allSettled(scratch.map((name) => rm(join(folder, name), { recursive: true, force: true })));
}

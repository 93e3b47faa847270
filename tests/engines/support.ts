import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { attemptFiles } from '../../src/main/backends/attempt-files.ts';
import { operationOf } from '../../src/main/backends/registry.ts';
import { checkSettings } from '../../src/shared/model/check-settings.ts';
import { scratchFolder } from '../support/scratch.ts';

export const plainTuning = {
  resources: { cores: 1, memoryMb: 1000, timeLimitMinutes: null },
  adjustments: {},
};

export const water = 'O 0 0 0.118; H 0 0.757 -0.47; H 0 -0.757 -0.47';

/** `atoms` reads "El x y z; El x y z". Engines look at the elements only, so the graph has no bonds. */
export function jobOf(name, atoms, { charge = 0, multiplicity = 1, ...given } = {}) {
  const [backend, operationName] = name.split('.');
  const operation = operationOf({ backend, operation: operationName });
  const { values: settings, problems } = checkSettings(operation.contract.settings, given);
  if (problems.length > 0) throw new Error(JSON.stringify(problems));
  const rows = atoms.split(';').map((row) => row.trim().split(/\s+/));
  const molecule = { atoms: rows.map(([element]) => ({ element })), bonds: [] };
  const coordinates = rows.flatMap((row) => row.slice(1).map(Number));
  return { operation, job: { molecule, coordinates, charge, multiplicity, settings } };
}

export const atomsText = (job, coordinates) =>
  job.molecule.atoms
    .map(({ element }, atom) => `${element} ${coordinates.slice(3 * atom, 3 * atom + 3).join(' ')}`)
    .join(';');

/** Runs one attempt, and reads it from the contract's artifacts alone. */
export async function attempt(installation, { operation, job }, tuning = plainTuning) {
  const { files, args, env } = operation.prepare(job, tuning, installation);
  const folder = scratchFolder(files);
  const streams = ['job.out', 'job.err'].map((name) => openSync(join(folder, name), 'w'));
  const { status } = spawnSync(installation.path, args, {
    cwd: folder,
    env: { ...process.env, ...env },
    stdio: ['ignore', ...streams],
  });
  streams.forEach((stream) => closeSync(stream));
  const kept = operation.contract.artifacts.map(({ name }) => name);
  for (const name of readdirSync(folder)) {
    if (!kept.includes(name)) rmSync(join(folder, name), { recursive: true });
  }
  return { ...(await operation.read(job, attemptFiles(folder), status)), folder, exitCode: status };
}

/** An attempt's folder, held in memory. */
export const filesOf = (texts) => ({
  text: async (name) => texts[name],
  async *lines(name) {
    if (texts[name]) yield* texts[name].split(/\r\n|\r|\n/);
  },
});

// Reads a 500 MB ORCA output: a recorded optimisation whose cycles are repeated. The peer is Node's own
// readline, which only splits the same file into lines.
import { appendFileSync, createReadStream, existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { readOrcaFile } from '../../src/main/backends/orca/output-file.ts';
import { referenceData } from '../support/requirements.ts';

const SIZE_MB = 500;

const source = referenceData('orca', 'v61_optfreq_phenolate.out');
if (!existsSync(source)) {
  console.log(`Skipped: put the reference data in ${referenceData('orca')}.`);
  process.exit();
}

async function cpuSecondsOf(work) {
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

const text = readFileSync(source, 'utf8');
const first = text.indexOf('CARTESIAN COORDINATES (ANGSTROEM)');
const cycles = text.slice(first, text.lastIndexOf('CARTESIAN COORDINATES (ANGSTROEM)'));
const folder = mkdtempSync(join(tmpdir(), 'molsemble-'));
try {
  const file = join(folder, 'job.out');
  appendFileSync(file, text.slice(0, first));
  for (let size = 0; size < SIZE_MB * 1e6; size += cycles.length) appendFileSync(file, cycles);
  appendFileSync(file, text.slice(first));

  const ours = await cpuSecondsOf(async () => {
    const { outcome } = await readOrcaFile(file);
    if (outcome !== 'ok') throw new Error(`The outcome is ${outcome}.`);
  });
  const peakMb = process.resourceUsage().maxRSS / 1024;
  const peer = await cpuSecondsOf(async () => {
    for await (const _ of createInterface({ input: createReadStream(file) }));
  });
  console.log(
    `${SIZE_MB} MB of ORCA output: ${ours.toFixed(1)} s of CPU, ${(ours / peer).toFixed(1)} times that of ` +
      `splitting it into lines; peak memory ${peakMb.toFixed(0)} MB.`,
  );
} finally {
  rmSync(folder, { recursive: true });
}

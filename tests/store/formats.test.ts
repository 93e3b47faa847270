// Runs written by earlier releases, zipped. Every later release must open, resume and export them.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { unzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { FORMAT_VERSION } from '../../src/main/store/migrations.ts';
import { registryOf } from '../support/campaign.ts';
import { exportedRows, molsemble } from '../support/cli.ts';
import { needProgram } from '../support/requirements.ts';
import { scratchFolder } from '../support/scratch.ts';

const fixtures = join(import.meta.dirname, 'fixtures');
const formats = Array.from({ length: FORMAT_VERSION }, (_, index) => `format-${index + 1}`);

/** Each zip holds `run`, and in `exports` the tables that its release gave for it. */
function unzipped(name) {
  const folder = scratchFolder();
  for (const [path, bytes] of Object.entries(unzipSync(readFileSync(join(fixtures, `${name}.zip`))))) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytes);
  }
  return { run: join(folder, 'run'), exports: join(folder, 'exports') };
}

/** Later releases may add columns, but not change these. */
async function expectSameTables({ run, exports }) {
  for (const file of readdirSync(exports)) {
    const expected = parse(readFileSync(join(exports, file)), { columns: true, bom: true });
    expect(await exportedRows(run, file.replace('.csv', ''))).toMatchObject(expected);
  }
}

describe.each(formats)('%s', (format) => {
  test('a finished run is whole, gives its tables, and has nothing left to run', async () => {
    const fixture = unzipped(`${format}-finished`);
    expect((await molsemble(['verify', fixture.run])).exitCode).toBe(0);
    expect((await molsemble(['resume', fixture.run])).stderr).toContain('Ran 0 jobs');
    await expectSameTables(fixture);
  });

  test('a half-done run gives its tables, and goes on without repeating a job', async (context) => {
    const fixture = unzipped(`${format}-half-done`);
    await expectSameTables(fixture);
    needProgram(context, 'xtb');
    const done = registryOf(fixture.run, 'jobs').filter(({ status }) => status === 'done');
    const attemptsOfDone = () =>
      registryOf(fixture.run, 'attempts').filter((attempt) =>
        done.some(({ job_id }) => job_id === attempt.job_id),
      );
    const before = attemptsOfDone();

    expect((await molsemble(['resume', fixture.run])).exitCode).toBe(0);
    expect(attemptsOfDone()).toMatchObject(before);
    expect(registryOf(fixture.run, 'jobs').filter(({ superseded }) => superseded)).toEqual([]);
    const ethanol = (await exportedRows(fixture.run, 'systems')).find(({ smiles }) => smiles === 'CCO');
    // xtb 6.5.1, run directly.
    expect(Number(ethanol.energy_hartree_min)).toBeCloseTo(-11.394339, 5);
    expect((await molsemble(['verify', fixture.run])).exitCode).toBe(0);
  });
});

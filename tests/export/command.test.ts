import { once } from 'node:events';
import { existsSync, lstatSync, readdirSync, readFileSync, symlinkSync, watch } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openExport } from '../../src/main/export/content.ts';
import { writeToFile } from '../../src/main/export/file.ts';
import { openRun } from '../../src/main/store/open.ts';
import { cliEntry, molsemble } from '../support/cli.ts';
import { needProgram } from '../support/requirements.ts';
import { scratchFolder } from '../support/scratch.ts';
import { chains, complete, fakeStages, sharedFolder, system } from './runs.ts';

const shared = sharedFolder();
afterAll(shared.remove);
const run = join(shared.path, 'run');
beforeAll(() =>
  complete(run, fakeStages({ conformers: 400 }).slice(0, 1), [
    ...chains(10),
    system('α-pinene', 'CC1=CCC2CC1C2(C)C'),
  ]),
);

const bytes = { encoding: 'buffer', stripFinalNewline: false };

async function exportTo(path, choice = {}) {
  using store = openRun(run);
  await writeToFile(await openExport(store, { table: 'systems', format: 'csv', ...choice }), path);
}

test('a file with accents begins with the mark that Excel needs, and standard output never does', async () => {
  const path = join(scratchFolder(), 'out.csv');
  const [piped, written] = await Promise.all([
    molsemble(['export', run], bytes),
    molsemble(['export', run, '-o', path]),
  ]);
  expect(Buffer.from(piped.stdout).toString('latin1')).toMatch(
    /^entry_id,system_id,smiles,charge,multiplicity,status,/,
  );
  expect(readFileSync(path)).toEqual(Buffer.concat([Buffer.from([0xef, 0xbb, 0xbf]), piped.stdout]));
  expect(written).toMatchObject({
    exitCode: 0,
    stdout: '',
    stderr: expect.stringContaining(`Wrote 11 rows to ${path}`),
  });
});

test('the mark is there however late the accent comes, and not without one', async () => {
  const path = join(scratchFolder(), 'out.csv');
  await exportTo(path, { table: 'conformers' });
  expect(readFileSync(path, 'utf8')).toMatch(/^\ufeffentry_id/);
  expect(readFileSync(path, 'utf8').trimEnd().split('\n')).toHaveLength(1 + 11 * 400);
  await exportTo(path, { systemId: 'chain1' });
  expect(readFileSync(path, 'utf8')).toMatch(/^entry_id/);
});

test('the format follows the ending of the file', async () => {
  const cwd = scratchFolder();
  const { stderr } = await molsemble(['export', run, '-o', 'Shapes.XYZ'], { cwd });
  expect(stderr).toContain('Wrote 4,400 conformers');
  expect(readFileSync(join(cwd, 'Shapes.XYZ'), 'utf8')).toMatch(/^6\nentry_id="chain1"/);
});

test.for([
  [['-o', 'out.xls'], 'names no format'],
  [['--table', 'atoms', '-o', 'out.sdf'], 'holds conformers, not the table atoms'],
  [['-o', 'nowhere/out.csv'], 'its folder does not exist'],
])('%j is refused, and nothing is written', async ([flags, cause]) => {
  const cwd = scratchFolder();
  expect(await molsemble(['export', run, ...flags], { cwd })).toMatchObject({
    exitCode: 2,
    stdout: '',
    stderr: expect.stringContaining(cause),
  });
  expect(readdirSync(cwd)).toEqual([]);
});

test("a run's own files are never overwritten, but an export may sit beside them", async () => {
  const link = join(scratchFolder(), 'link.csv');
  symlinkSync(join(run, 'store.sqlite'), link);
  const own = [
    'store.sqlite',
    'store.sqlite-wal',
    'run.json',
    'registry/systems.jsonl',
    'registry/../status.json',
  ];
  for (const path of [link, ...own.map((name) => `${run}/${name}`)]) {
    await expect(exportTo(path)).rejects.toThrow('is part of the run');
  }
  await exportTo(join(run, 'systems.csv'));
  expect(existsSync(join(run, 'systems.csv'))).toBe(true);
});

test('a link is written through, not replaced', async () => {
  const folder = scratchFolder({ 'real.csv': 'old' });
  symlinkSync('real.csv', join(folder, 'link.csv'));
  await exportTo(join(folder, 'link.csv'));
  expect(lstatSync(join(folder, 'link.csv')).isSymbolicLink()).toBe(true);
  expect(readFileSync(join(folder, 'real.csv'), 'utf8')).toContain('chain1');
});

test('a reader that closes the pipe ends the export quietly', async () => {
  const exporting = molsemble(['export', run, '--table', 'atoms'], { buffer: { stdout: false } });
  exporting.stdout.once('data', () => exporting.stdout.destroy());
  expect(await exporting).toMatchObject({ exitCode: 0, stderr: '' });
});

test.for([
  ['SIGKILL', undefined, 2],
  ['SIGINT', 130, 1],
])('%s in the middle of an export leaves the old file whole', async ([signal, exitCode, filesLeft]) => {
  const cwd = scratchFolder({ 'out.xlsx': 'old' });
  const exporting = molsemble(['export', run, '--table', 'atoms', '-o', 'out.xlsx'], { cwd });
  const watcher = watch(cwd);
  await once(watcher, 'change');
  watcher.close();
  exporting.kill(signal);
  expect((await exporting).exitCode).toBe(exitCode);
  expect(readFileSync(join(cwd, 'out.xlsx'), 'utf8')).toBe('old');
  expect(readdirSync(cwd)).toHaveLength(filesLeft);
});

test('running out of space is explained, and leaves only the old file', async (context) => {
  const prlimit = needProgram(context, 'prlimit', 'util-linux');
  const cwd = scratchFolder({ 'out.csv': 'old' });
  const command = [process.execPath, cliEntry, 'export', run, '--table', 'atoms', '-o', 'out.csv'];
  const ending = await execa(prlimit, ['--fsize=200000', ...command], { cwd, reject: false });
  expect(ending).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('the disk is full') });
  expect(readdirSync(cwd)).toEqual(['out.csv']);
  expect(readFileSync(join(cwd, 'out.csv'), 'utf8')).toBe('old');
});

import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import * as fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { ProgramMissing } from '../../src/main/executors/find-program.ts';
import { createExecutor } from '../../src/main/executors/index.ts';
import { quote } from '../../src/main/executors/quote.ts';
import { quotePath } from '../../src/main/executors/slurm/shell-text.ts';
import { checkUserSettings } from '../../src/shared/model/user-settings.ts';
import { scratchFolder } from '../support/scratch.ts';
import { scriptLaunch, shell, textOf, watching } from './launches.ts';

const engine = (version) => `#!/bin/sh\necho "engine ${version}" >&2; : >"$0.started"; exit 1`;
const program = {
  ...shell,
  name: 'orca',
  title: 'Engine',
  executables: ['engine'],
  identify: (output) => (output.startsWith('engine ') ? { version: output.slice(7) } : undefined),
  installAdvice: 'Get it.',
};

async function executorWith(settings = {}, variables = {}) {
  const before = process.env;
  process.env = { ...before, MOLSEMBLE_ORCA: '', ...variables };
  onTestFinished(() => void (process.env = before));
  const machine = { cores: 1, memoryMb: 1000 };
  return createExecutor({ settings: checkUserSettings(settings).values, runId: 'run', machine });
}

test('the variable comes before the settings, the PATH and the newest usual folder', async () => {
  const names = ['variable', 'settings/bin', 'path', 'usual-9', 'usual-10'];
  const folder = scratchFolder(Object.fromEntries(names.map((name) => [`${name}/engine`, engine(name)])));
  const version = async (settings, variables) =>
    (
      await (
        await executorWith(settings, variables)
      ).locate({ ...program, usualFolders: [`${folder}/usual-*`] })
    ).version;
  expect(await version({}, {})).toBe('usual-10');
  const PATH = `${folder}/path`;
  expect(await version({}, { PATH })).toBe('path');
  expect(await version({ orca_path: 'engine' }, { PATH })).toBe('path');
  const settings = { orca_path: `${folder}/settings` };
  expect(await version(settings, { PATH })).toBe('settings/bin');
  expect(await version(settings, { PATH, MOLSEMBLE_ORCA: `${folder}/variable/engine` })).toBe('variable');
});

test('a wrong path is an error although the program is on the PATH', async () => {
  const folder = scratchFolder({ engine: engine(1), other: '#!/bin/sh\necho something else' });
  const fault = async (MOLSEMBLE_ORCA) =>
    (await executorWith({}, { PATH: folder, MOLSEMBLE_ORCA })).locate(program).catch((error) => error);
  expect((await fault(`${folder}/absent`)).message).toMatch(/MOLSEMBLE_ORCA is ".*absent".*no such program/);
  expect((await fault(`${folder}/other`)).message).toMatch(/not a working Engine.*answered "something else"/);
  expect(await fault(`${folder}/other`)).not.toBeInstanceOf(ProgramMissing);
});

test('a namesake without its siblings is never started, and links are resolved', async () => {
  const folder = scratchFolder({
    'reader/engine': engine(0),
    'real/engine': engine(6),
    'real/module': '',
    'real/mpirun': '#!',
  });
  mkdirSync(join(folder, 'links'));
  symlinkSync(join(folder, 'real/engine'), join(folder, 'links/engine'));
  const locate = async (PATH) =>
    (await executorWith({}, { PATH })).locate({
      ...program,
      siblings: ['module'],
      helpers: ['mpirun', 'absent'],
    });
  const missing = await locate(`${folder}/reader`).catch((error) => error);
  expect(missing).toBeInstanceOf(ProgramMissing);
  expect(missing.message).toMatch(/not found on this machine.*was not started.*Get it/);
  expect(await locate(`${folder}/reader:${folder}/links`)).toEqual({
    path: `${folder}/real/engine`,
    version: '6',
    features: ['mpirun'],
  });
  expect(existsSync(join(folder, 'reader/engine.started'))).toBe(false);
});

test("the program's folder and the user's MPI lead the search paths", async () => {
  const folder = scratchFolder({
    'own/engine': '#!/bin/sh\necho $PATH $LD_LIBRARY_PATH',
    'mpi/bin/x': '',
    'mpi/lib/x': '',
  });
  const changes = { program: { ...program, usesMpi: true }, installation: { path: `${folder}/own/engine` } };
  const launch = scriptLaunch(folder, 'a', '', changes);
  const variables = { PATH: '/usr/bin', LD_LIBRARY_PATH: '' };
  await (await executorWith({ mpi_folder: `${folder}/mpi` }, variables)).run(launch, watching());
  expect(textOf(launch.folder, 'job.out')).toBe(
    `${folder}/own:${folder}/mpi/bin:/usr/bin ${folder}/own:${folder}/mpi/lib\n`,
  );
  const wrong = await executorWith({ mpi_folder: `${folder}/absent` });
  await expect(wrong.run(scriptLaunch(folder, 'b', '', changes), watching())).rejects.toThrow(
    /mpi_folder.*does not exist/,
  );
});

test('bash reads any quoted text back as it was', async () => {
  const unit = fc.constantFrom(...`'"\\$\`!*?~ \n\t;&|<>(){}[]#aα%-`);
  const texts = await fc.sample(fc.string({ unit, maxLength: 12 }), 500);
  const input = texts.map((text) => `printf '%s\\0' ${quote(text)}`).join('\n');
  expect(execaSync('bash', { input }).stdout.split('\0').slice(0, -1)).toEqual(texts);
});

test('a path on a cluster expands the home folder and variables, and nothing else', () => {
  const input = `printf %s ${quotePath('~/$A/${B}x/$(echo c) `d` */~')}`;
  expect(execaSync('bash', { input, env: { HOME: '/h', A: 'a *', B: 'b' } }).stdout).toBe(
    '/h/a */bx/$(echo c) `d` */~',
  );
});

import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import {
  machineResources,
  readUserSettings,
  writeUserSettings,
} from '../../src/main/platform/user-settings.ts';
import { clusterSpecs, userSettingSpecs } from '../../src/shared/model/user-settings.ts';
import { needProgram, projectRoot } from '../support/requirements.ts';
import { scratchFolder } from '../support/scratch.ts';

function useSettings(content?) {
  process.env.MOLSEMBLE_CONFIG = join(
    scratchFolder(content === undefined ? {} : { 'a/s.yaml': content }),
    'a/s.yaml',
  );
  return () => readFileSync(process.env.MOLSEMBLE_CONFIG, 'utf8');
}

test.for([undefined, '', '# nothing\n'])('no settings give the defaults: %j', (content) => {
  useSettings(content);
  expect(readUserSettings()).toMatchObject({ cores: null, xtb_path: null, clusters: [] });
});

test.for([
  ['a BOM and CRLF', '\ufeffcores: 3\r\nxtb_path: C:\\α\\xtb.exe\r\n'],
  ['UTF-16', Buffer.from('\ufeffcores: 3\r\nxtb_path: C:\\α\\xtb.exe\r\n', 'utf16le')],
  ['UTF-16, big end first', Buffer.from('\ufeffcores: 3\nxtb_path: C:\\α\\xtb.exe\n', 'utf16le').swap16()],
])('reads a file with %s', ([, content]) => {
  useSettings(content);
  expect(readUserSettings()).toMatchObject({ cores: 3, xtb_path: 'C:\\α\\xtb.exe' });
});

test('an account or partition that looks like a number stays as typed', () => {
  useSettings('clusters:\n  - { name: 1.10, account: 007, partition: 1e3 }');
  expect(readUserSettings().clusters).toMatchObject([{ name: '1.10', account: '007', partition: '1e3' }]);
});

test.for([
  ['cores: 2\nmemroy_mb: 100', /line 2: Unknown key "memroy_mb". Did you mean "memory_mb"/],
  ['clusters:\n  - name: a\n    time_limit: 24', /line 3: .*Did you mean "time_limit_minutes"/],
  ['\ncores: many', /line 2: "cores" cannot be "many"/],
  ['cores: 2\norca_path: "C:\\orca"', /line 2: This is not valid YAML.*single quotes/],
  ['cores: *nothing', /not valid YAML/],
  ['- cores', /line 1: Expected keys with values/],
  ['clusters:\n  - name: a\n  - host: b', /line 3: "name" is missing/],
  ['clusters:\n  - name: a\n  - name: a', /line 3: Two clusters are named "a"/],
  ['clusters:\n  - name: a\n    host: -p 22 login', /line 3: .* is not a host.*ssh config/],
  ['clusters:\n  - name: a\n    time_limit_minutes: 4:00:00', /line 3: .*whole number from 1 \(min\)/],
  [Buffer.from('cores: 1\nxtb_path: /home/jos\xe9/xtb', 'latin1'), /line 2: .*UTF-8/],
])('refuses %j with its line', ([content, message]) => {
  useSettings(content);
  expect(readUserSettings).toThrow(message);
});

test('saving keeps comments, leaves defaults out and reads back the same', () => {
  const text = useSettings(
    '# mine\n\ncores: 2 # of 8\nmemory_mb: 900\nclusters:\n  - name: a\n  # the big one\n  - name: b\n    qos: x # ask first\n',
  );
  const before = readUserSettings();
  const clusters = [{ ...before.clusters[1], setup: 'module purge\nmodule load orca', account: '007' }];
  const changed = { ...before, cores: 4, memory_mb: null, clusters };
  writeUserSettings(changed);
  expect(readUserSettings()).toEqual(changed);
  expect(text()).toMatch(/# mine\n\ncores: 4 # of 8\n.*# the big one.*# ask first/s);
  expect(text()).not.toMatch(/memory|folder|null/);
});

test('saving creates the file, and wrong settings leave it alone', () => {
  const text = useSettings();
  writeUserSettings({});
  writeUserSettings({ cores: 2 });
  expect(() => writeUserSettings({ cores: 0 })).toThrow(/"cores" cannot be 0/);
  expect(text()).toBe('cores: 2\n');
});

test('the settings cannot promise more than the machine has, but the flag can', () => {
  expect(machineResources({ cores: 1, memory_mb: 200 })).toEqual({ cores: 1, memoryMb: 200 });
  expect(machineResources({ cores: 100_000, memory_mb: null }).cores).toBe(availableParallelism());
  expect(machineResources({ cores: 1, memory_mb: null }, 64).cores).toBe(64);
  expect(machineResources({ cores: null, memory_mb: null }).memoryMb).toBeLessThanOrEqual(
    (0.75 * totalmem()) / 2 ** 20,
  );
});

test('a process tied to one core uses one', async (context) => {
  const taskset = needProgram(context, 'taskset', 'util-linux');
  const [, core] = /Cpus_allowed_list:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'));
  const script = `import('./src/main/platform/user-settings.ts').then((m) => process.stdout.write(m.machineResources({}).cores + ''))`;
  expect(
    (await execa(taskset, ['-c', core, process.execPath, '-e', script], { cwd: projectRoot })).stdout,
  ).toBe('1');
});

test('the manual names every setting', () => {
  const manual = ['settings', 'clusters']
    .map((page) => readFileSync(join(projectRoot, `docs/${page}.md`), 'utf8'))
    .join();
  const keys = Object.keys({ ...userSettingSpecs, ...clusterSpecs });
  expect(keys.filter((key) => !manual.includes(`\`${key}\``))).toEqual([]);
});

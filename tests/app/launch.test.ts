import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, onTestFinished, test, vi } from 'vitest';
import { launchDesktop } from '../../src/main/hosts/cli/launch-desktop.ts';
import { adoptLoginPath } from '../../src/main/hosts/electron/login-path.ts';
import { buildRenderer } from '../support/app.ts';
import { molsemble } from '../support/cli.ts';
import { scratchFolder } from '../support/scratch.ts';

function setEnvironment(variables) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => vi.unstubAllEnvs());
}

/** A package whose `electron` has the layout of the real one, with a shell script as its binary. */
function packageWith({ binary, download }) {
  setEnvironment({ DISPLAY: ':99', SSH_CONNECTION: undefined, ELECTRON_RUN_AS_NODE: '1' });
  return scratchFolder({
    'node_modules/electron/package.json': '{}',
    'node_modules/electron/install.js': download
      ? "require('node:fs').writeFileSync(__dirname + '/path.txt', 'electron')"
      : 'throw new Error("fetch failed")',
    'node_modules/electron/dist/electron': `#!/bin/sh\n${binary}`,
  });
}

test('Electron is downloaded once and started on the package, as a window and not as Node', async () => {
  const root = packageWith({ download: true, binary: 'echo "$1 [$ELECTRON_RUN_AS_NODE]" > "$1/started"' });
  expect(await launchDesktop(root)).toEqual({ exitCode: 0 });
  expect(readFileSync(join(root, 'started'), 'utf8')).toBe(`${root} []\n`);
});

test('each reason for having no desktop is named', async () => {
  expect(await launchDesktop(packageWith({ download: false }))).toEqual({
    obstacle: 'Electron could not be downloaded',
  });
  expect(
    await launchDesktop(
      packageWith({ download: true, binary: 'echo "[1:FATAL] No usable sandbox" >&2; exit 1' }),
    ),
  ).toEqual({ obstacle: 'Electron could not start (No usable sandbox)' });
  expect(await launchDesktop(scratchFolder())).toEqual({ obstacle: 'Electron is not installed' });
});

test('without a display, bare molsemble says so in one line and serves the app', async () => {
  const env = {
    DISPLAY: '',
    WAYLAND_DISPLAY: '',
    SSH_CONNECTION: 'remote',
    MOLSEMBLE_RENDERER: await buildRenderer(),
  };
  const app = molsemble([], { env });
  onTestFinished(() => app.kill());
  const { value: address } = await createInterface(app.stdout)[Symbol.asyncIterator]().next();
  expect((await fetch(address)).status).toBe(200);
  app.kill('SIGINT');
  const { stderr, exitCode } = await app;
  expect(stderr.split('\n')[0]).toBe('There is no display, so the app is served to your browser instead.');
  expect(exitCode).toBe(130);
});

test("an app started outside a terminal takes the PATH of the user's shell, whatever that leaves running", async () => {
  const folder = scratchFolder({
    shell: `#!/bin/sh
      printf Welcome
      while [ -e "$0" ]; do sleep 1; done &
      PATH=/opt/xtb/bin:/usr/bin:/bin
      eval "$2"`,
  });
  setEnvironment({ SHELL: join(folder, 'shell'), TERM: undefined, PATH: '/bin:/inherited' });
  await adoptLoginPath();
  expect(process.env.PATH).toBe('/opt/xtb/bin:/usr/bin:/bin:/inherited');

  setEnvironment({ SHELL: join(folder, 'absent'), PATH: '/inherited' });
  await adoptLoginPath();
  expect(process.env.PATH).toBe('/inherited');
});

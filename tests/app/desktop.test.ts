import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { desktopHost } from '../../src/renderer/client/desktop-host.ts';
import { buildRenderer } from '../support/app.ts';
import { molsemble } from '../support/cli.ts';
import { scratchFolder } from '../support/scratch.ts';
import { electronStandIn } from './electron-stand-in.ts';

process.env.MOLSEMBLE_RENDERER = await buildRenderer();
process.env.TERM = 'dumb';
const { startDesktop } = await import('../../src/main/hosts/electron/desktop.ts');
const { menuTemplate } = await import('../../src/main/hosts/electron/menu.ts');

/** The real host, preload, renderer's client and handlers, with only Electron itself replaced. */
async function openDesktop() {
  const standIn = electronStandIn();
  await startDesktop(standIn.electron);
  const host = desktopHost(await standIn.loadPreload());
  const messages = [];
  host.listen((message) => messages.push(message));
  return { ...standIn, host, messages, window: standIn.seen.windows[0] };
}

const until = (check) => vi.waitFor(check, { timeout: 120_000 });

async function startFakeRun(host, delayMs) {
  const folder = scratchFolder({ 'table.csv': 'smiles\nCCO\nCCC\n' });
  const run = join(folder, 'run');
  const workflowText = `stages: [{ backend: fake, operation: generate_conformers, settings: { delay_ms: ${delayMs} } }]`;
  await host.call('systems.open', { path: join(folder, 'table.csv') });
  await host.call('run.start', { run, workflowText, skipInvalid: false });
  return run;
}

test('the window is isolated and sandboxed, and can go nowhere else', async () => {
  const { seen, window } = await openDesktop();
  expect(window.options.webPreferences).toMatchObject({
    contextIsolation: true,
    sandbox: true,
    nodeIntegration: false,
  });
  const page = await seen.fetch({ url: window.webContents.mainFrame.url });
  expect(await page.text()).toContain('<title>Molsemble</title>');
  expect(page.headers.get('content-security-policy')).toContain("default-src 'none'");
  expect((await seen.fetch({ url: 'molsemble://app/../cli.js' })).status).toBe(404);

  expect(seen.openWindow()).toEqual({ action: 'deny' });
  const leaving = { url: 'https://elsewhere.example/', preventDefault: vi.fn() };
  window.webContents.emit('will-navigate', leaving);
  expect(leaving.preventDefault).toHaveBeenCalled();
  expect(await new Promise((answer) => seen.askPermission({}, 'media', answer))).toBe(false);
});

test('calls are checked, and only the own page is answered', async () => {
  const { host, loadPreload, window } = await openDesktop();
  expect(
    (await host.call('workflow.check', { text: 'stages: [{ backend: xbt }]' })).problems[0].remedy,
  ).toContain('xtb');
  await expect(host.call('workflow.check', {})).rejects.toThrow('not valid');

  const otherFrame = desktopHost(await loadPreload({ url: window.webContents.mainFrame.url }));
  await expect(otherFrame.call('start.session', {})).rejects.toThrow('refused');
  window.webContents.mainFrame.url = 'https://elsewhere.example/';
  await expect(host.call('start.session', {})).rejects.toThrow('refused');
});

test('native dialogs choose and save files, and a cancelled one does nothing', async () => {
  const { host, answers, seen } = await openDesktop();
  const folder = scratchFolder();
  expect(await host.chooseFile({ title: 'Open' })).toBeNull();
  expect(await host.saveData('a.xyz', new Blob(['1']))).toBeNull();
  Object.assign(answers, { open: folder, save: join(folder, 'b.xyz') });
  expect(await host.chooseFolder({ title: 'Open' })).toBe(folder);
  expect(await host.saveData('a.xyz', new Blob(['Å']))).toBe(answers.save);
  expect(readdirSync(folder)).toEqual(['b.xyz']);
  expect(readFileSync(answers.save, 'utf8')).toBe('Å');
  answers.save = join(folder, 'absent', 'c.xyz');
  await expect(host.saveData('a.xyz', new Blob([]))).rejects.toThrow('absent does not exist');
  expect(seen.suggestedPath).toBe(join(folder, 'a.xyz'));
});

test('a run shows on the taskbar, ends with a notification, and exports as the command line does', async () => {
  const { host, seen, answers, messages } = await openDesktop();
  const run = await startFakeRun(host, 50);
  await until(() => expect(seen.progress.at(-1)).toBe(-1));
  expect(seen.progress[0]).toBeGreaterThanOrEqual(0);
  expect(seen.blockers.size).toBe(0);
  expect(seen.notifications).toHaveLength(1);
  expect(messages).toContainEqual({ kind: 'event', name: 'start.notice', payload: seen.notifications[0] });

  answers.save = join(scratchFolder(), 'systems.csv');
  await host.download('results.file', { run, table: 'systems', format: 'csv' });
  const expected = join(scratchFolder(), 'systems.csv');
  await molsemble(['export', run, '-o', expected]);
  expect(readFileSync(answers.save, 'utf8')).toBe(readFileSync(expected, 'utf8'));
});

test('while jobs run the machine stays awake, and quitting asks first', async () => {
  const { host, seen, answers, window } = await openDesktop();
  const run = await startFakeRun(host, 60_000);
  await until(() => expect(seen.blockers.size).toBe(1));

  answers.button = 'Keep running';
  window.close();
  expect((await host.call('run.overview', { run })).runner).toBe('running');
  expect(seen.questions).toEqual(['Quit while jobs are running?']);
  expect(seen.exitCode).toBeUndefined();

  answers.button = 'Quit';
  window.close();
  await until(() => expect(seen.exitCode).toBe(0));
  expect((await host.call('run.overview', { run })).summary.holder).toBeUndefined();
});

test('the window comes back where it was, unless that display is gone', async () => {
  for (const [x, expectedX] of [
    [200, 200],
    [5000, undefined],
  ]) {
    const { window, answers, seen } = await openDesktop();
    answers.bounds = { x, y: 50, width: 1300, height: 700 };
    window.close();
    await until(() => expect(seen.exitCode).toBe(0));
    expect(seen.questions).toEqual([]);
    expect((await openDesktop()).window.options.x).toBe(expectedX);
  }
});

test('a second instance leaves, and the first comes to the front', async () => {
  const first = await openDesktop();
  const second = electronStandIn({ isFirstInstance: false });
  await startDesktop(second.electron);
  expect(second.seen).toMatchObject({ windows: [], exitCode: 0 });
  first.electron.app.emit('second-instance');
  expect(first.seen.shown).toBe(true);
});

test('menu items reach the page, and no two share a shortcut', async () => {
  const { seen, messages } = await openDesktop();
  const itemsOf = (menu) => menu.flatMap(({ submenu = [] }) => submenu).filter((item) => item.accelerator);
  itemsOf(seen.menu)
    .find(({ label }) => label === 'Save Workflow')
    .click();
  expect(messages).toEqual([{ kind: 'command', command: 'save-workflow' }]);
  for (const platform of ['darwin', 'win32']) {
    const keys = itemsOf(menuTemplate(() => {}, platform)).map((item) => item.accelerator);
    expect(new Set(keys).size).toBe(keys.length);
  }
});

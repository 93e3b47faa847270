import { existsSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { removeOldUploads, storeUpload } from '../../src/main/hosts/web/uploads.ts';
import { buildRenderer, startServer } from '../support/app.ts';
import { molsemble } from '../support/cli.ts';
import { scratchFolder } from '../support/scratch.ts';

let server;
beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.close());

/** `fetch` would not let a test set Host, nor leave a path as it is written. */
function ask(path, { method = 'GET', headers, body } = {}) {
  const { hostname, port } = new URL(server.address);
  return new Promise((resolve, reject) =>
    request({ hostname, port, path, method, headers }, async (response) =>
      resolve({ status: response.statusCode, headers: response.headers, body: await text(response) }),
    )
      .on('error', reject)
      .end(body),
  );
}

const token = () => new URL(server.address).searchParams.get('token');

test('the printed address is on loopback and opens the app under a strict policy', async () => {
  expect(server.address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=[0-9a-f]{48}$/);
  const response = await fetch(server.address);
  expect(await response.text()).toContain('<title>Molsemble</title>');
  expect(response.headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self';/);
  expect(response.headers.get('set-cookie')).toBeNull();
});

test('without the token, or with a foreign Host or Origin, nothing is answered or changed', async () => {
  const target = join(scratchFolder(), 'written.yaml');
  const write = (prefix, headers) =>
    ask(`${prefix}/call/workflow.write`, {
      method: 'POST',
      headers,
      body: JSON.stringify({ path: target, text: 'x' }),
    });
  const own = `/${token()}`;
  const refused = await Promise.all([
    ...['/', '/?token=', '/?token=wrong', '/main.js', '/events', '/%', `${own.slice(0, -1)}/`].map((path) =>
      ask(path),
    ),
    ask(`/?token=${token()}`, { headers: { host: 'elsewhere.example' } }),
    write(''),
    write(`/${'0'.repeat(48)}`),
    write(own, { host: 'elsewhere.example' }),
    write(own, { host: 'localhost.elsewhere.example' }),
    write(own, { origin: 'http://elsewhere.example' }),
    write(own, { origin: 'http://127.0.0.1:1' }),
    write(own, { origin: 'null' }),
  ]);
  expect(refused.map(({ status }) => status)).toEqual(refused.map(() => 403));
  expect(JSON.stringify(refused)).not.toContain(token());
  expect(existsSync(target)).toBe(false);

  // The near end of a tunnel may have any port.
  await write(own, { host: 'localhost:9999', origin: 'http://localhost:9999' });
  expect(readFileSync(target, 'utf8')).toBe('x');
});

test("only the renderer's own files are served", async () => {
  expect((await ask(`/${token()}/main.js`)).status).toBe(200);
  for (const name of ['..%2Fcli.js', '%2Fetc%2Fhostname', 'a/main.js', 'absent.js']) {
    expect((await ask(`/${token()}/${name}`)).status).toBe(404);
  }
});

test('names and arguments are checked, and failures come back as problems', async () => {
  await expect(server.call('constructor')).rejects.toThrow('There is no call named "constructor"');
  await expect(server.call('start.activity')).rejects.toThrow('There is no call');
  await expect(server.call('workflow.check', { text: 5 })).rejects.toThrow(/not valid[^]*text/);
  await expect(server.call('workflow.check', { text: '', extra: 1 })).rejects.toThrow(/extra/);
  await expect(server.call('files.list', { path: join(server.home, 'absent') })).rejects.toThrow(
    'absent does not exist.',
  );
  await expect(server.call('start.openRun', { run: scratchFolder() })).rejects.toThrow(
    'holds no Molsemble run',
  );
  expect((await ask(`/${token()}/call/start.session`, { method: 'POST', body: '{' })).body).toContain(
    'not JSON',
  );
});

test('uploads of one batch lie side by side, and a name cannot leave the folder', async () => {
  const upload = async (name) =>
    JSON.parse(
      (await ask(`/${token()}/upload/batch-0001/${encodeURIComponent(name)}`, { method: 'POST', body: name }))
        .body,
    );
  const { value: path } = await upload('α table.csv');
  await upload('water.xyz');
  expect(readFileSync(path, 'utf8')).toBe('α table.csv');
  expect(readdirSync(join(path, '..')).sort()).toEqual(['water.xyz', 'α table.csv']);
  expect((await upload('../outside.csv')).ok).toBe(false);
  expect((await upload('..\\outside.csv')).ok).toBe(false);
});

test("old uploads are removed, but never the user's own files beside them", async () => {
  const home = scratchFolder({ 'uploads/thesis-2019/data.csv': '' });
  vi.stubEnv('MOLSEMBLE_CONFIG', join(home, 'settings.yaml'));
  onTestFinished(() => vi.unstubAllEnvs());
  const own = join(home, 'uploads/thesis-2019/data.csv');
  const old = await storeUpload('batch-0001', 'table.csv', Readable.from(['smiles']));
  const recent = await storeUpload('batch-0002', 'table.csv', Readable.from(['smiles']));
  for (const file of [own, old]) utimesSync(dirname(file), 0, 0);
  await removeOldUploads();
  expect([own, old, recent].map((file) => existsSync(file))).toEqual([true, false, true]);
});

test('a folder is listed with its folders first and its runs marked', async () => {
  const folder = scratchFolder({ 'a10.csv': '', 'a9.csv': '', '.hidden': '', 'z/run.json': '{}', 'y/x': '' });
  const { entries } = await server.call('files.list', { path: folder });
  expect(entries.map(({ name, kind }) => `${kind} ${name}`)).toEqual([
    'folder y',
    'run z',
    'file a9.csv',
    'file a10.csv',
  ]);
});

test('a damaged memory of the last session does not keep the app from opening', async () => {
  await server.call('start.setTheme', { theme: 'dark' });
  writeFileSync(join(server.home, '.molsemble/recent-runs.json'), '[{"pa');
  expect(await server.call('start.session')).toMatchObject({ theme: 'dark', run: null });
});

test('a port in use, a bad port and a folder that is no run are refused in plain words', async () => {
  const env = { MOLSEMBLE_RENDERER: await buildRenderer() };
  for (const [args, words] of [
    [['--port', new URL(server.address).port], 'is in use'],
    [['--port', 'eighty'], 'whole number'],
    [[scratchFolder()], 'holds no Molsemble run'],
  ]) {
    const { exitCode, stdout, stderr } = await molsemble(['serve', ...args], { env });
    expect({ exitCode, stdout }).toEqual({ exitCode: 2, stdout: '' });
    expect(stderr).toContain(words);
  }
});

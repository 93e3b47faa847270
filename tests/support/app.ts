import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { AxeBuilder } from '@axe-core/playwright';
import { execa } from 'execa';
import { chromium } from 'playwright';
import { cliEntry } from './cli.ts';
import { findOnPath, projectRoot } from './requirements.ts';

const temporaryFolder = () => mkdtempSync(join(tmpdir(), 'molsemble-app-'));
const remove = (folder) => rmSync(folder, { recursive: true, force: true, maxRetries: 5 });

let rendererBuild;

/** Builds the renderer once for each process, apart from dist/, so that tests always see the present source. */
export function buildRenderer() {
  rendererBuild ??= (async () => {
    const folder = temporaryFolder();
    process.on('exit', () => remove(folder));
    await execa(process.execPath, [join(projectRoot, 'scripts/build.ts'), '--renderer', folder]);
    return folder;
  })();
  return rendererBuild;
}

/** Starts `molsemble serve` with settings of its own. Give a `home` again to reopen the app as it was left. */
export async function startServer({ run, home, env = {}, entry = cliEntry } = {}) {
  const folder = home ?? temporaryFolder();
  const server = execa(process.execPath, [entry, 'serve', ...(run ? [run] : [])], {
    cwd: folder,
    reject: false,
    env: {
      HOME: folder,
      USERPROFILE: folder,
      MOLSEMBLE_CONFIG: join(folder, '.molsemble', 'settings.yaml'),
      MOLSEMBLE_RENDERER: entry === cliEntry ? await buildRenderer() : undefined,
      ...env,
    },
  });
  // The server writes here only what it did not expect.
  server.stderr.on('data', (text) => /Error/.test(text) && console.error(String(text)));
  const { value: address } = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
  if (!address) throw new Error(`The server did not start: ${(await server).stderr}`);
  const { origin, searchParams } = new URL(address);
  const base = `${origin}/${searchParams.get('token')}`;

  return {
    address,
    base,
    home: folder,
    /** Calls a handler as the renderer would. Throws its problems. */
    async call(name, args = {}) {
      const response = await fetch(`${base}/call/${name}`, { method: 'POST', body: JSON.stringify(args) });
      const reply = await response.json();
      if (reply.ok) return reply.value;
      throw Object.assign(new Error(reply.problems.map((problem) => problem.message).join('\n')), reply);
    },
    async close() {
      server.kill();
      await server;
      if (!home) remove(folder);
    },
  };
}

/** The real app in Chromium at 1280 × 720. Takes the options of `startServer`. Close it when done. */
export async function openApp({ webgl = true, ...serverOptions } = {}) {
  const executablePath = findOnPath('chromium');
  if (!executablePath) throw new Error('Install chromium (Debian: chromium).');
  const server = await startServer(serverOptions);
  const browser = await chromium.launch({
    executablePath,
    args: [
      '--disable-lcd-text',
      '--font-render-hinting=none',
      ...(webgl
        ? ['--use-angle=swiftshader', '--enable-unsafe-swiftshader', '--disable-gpu-compositing']
        : ['--disable-3d-apis']),
    ],
  });
  const context = await browser.newContext({
    viewport: { width: 1280, height: 720 },
    reducedMotion: 'reduce',
  });
  context.setDefaultTimeout(60_000);
  const page = await context.newPage();

  /** Uncaught errors, breaches of the security policy, and requests to anywhere but the server. */
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('request', (request) => {
    if (/^https?:/.test(request.url()) && new URL(request.url()).origin !== new URL(server.address).origin)
      errors.push(`Requested ${request.url()}`);
  });
  await page.goto(server.address);
  await page.getByRole('navigation', { name: 'Screens' }).waitFor();

  async function setTheme(colorScheme) {
    await page.emulateMedia({ colorScheme });
    await page.locator(`html[data-theme=${colorScheme}]`).waitFor();
  }

  async function inBothThemes(action) {
    const results = [];
    for (const theme of ['dark', 'light']) {
      await setTheme(theme);
      results.push(await action(theme));
    }
    return results;
  }

  return {
    ...server,
    page,
    errors,
    setTheme,
    /** Goes to a screen by its name in the navigation, such as "Systems". */
    async show(screen) {
      await page.getByRole('navigation', { name: 'Screens' }).getByRole('button', { name: screen }).click();
      await page.getByRole('heading', { level: 1 }).waitFor();
    },
    /** Answers the open file dialog with a file or folder of the server. */
    async choose(path) {
      const dialog = page
        .getByRole('dialog')
        .filter({ has: page.getByRole('grid', { name: 'Files and folders' }) });
      await dialog.getByLabel('Path', { exact: true }).fill(path);
      await dialog.locator('[type=submit]').click();
    },
    /** Does something that starts a download, and gives the file's name and bytes. */
    async downloaded(action) {
      const [download] = await Promise.all([page.waitForEvent('download'), action()]);
      return {
        name: download.suggestedFilename(),
        bytes: Buffer.concat(await (await download.createReadStream()).toArray()),
      };
    },
    /** The serious and critical axe findings in either theme, as lines of text. A selector narrows the search. */
    async accessibilityFindings(within) {
      const findings = await inBothThemes(async (theme) => {
        const axe = new AxeBuilder({ page }).setLegacyMode();
        if (within) axe.include(within);
        // Only contrast depends on the theme.
        const { violations } = await (theme === 'dark' ? axe.withRules('color-contrast') : axe).analyze();
        return violations
          .filter(({ impact }) => impact === 'serious' || impact === 'critical')
          .flatMap(({ id, nodes }) =>
            nodes.map((node) => `${theme} ${id}: ${node.html.slice(0, 160)} ${node.failureSummary}`),
          );
      });
      return findings.flat();
    },
    async close() {
      await browser.close();
      await server.close();
    },
  };
}

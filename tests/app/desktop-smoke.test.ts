import { join } from 'node:path';
import { _electron } from 'playwright';
import { expect, test } from 'vitest';
import { installedElectron } from '../../src/main/hosts/cli/launch-desktop.ts';
import { projectRoot } from '../support/requirements.ts';
import { scratchFolder } from '../support/scratch.ts';

test('the real desktop app runs the example', async (context) => {
  const executablePath = installedElectron(projectRoot);
  if (!executablePath)
    context.skip('Download the Electron binary with "npx install-electron", and run on a display.');
  // Windows finds no application data in a profile without these folders.
  const home = scratchFolder({ 'AppData/Roaming/.keep': '', 'AppData/Local/.keep': '' });
  const { ELECTRON_RUN_AS_NODE: _, ...inherited } = process.env;
  const env = { ...inherited, HOME: home, USERPROFILE: home, MOLSEMBLE_CONFIG: join(home, 'settings.yaml') };
  const app = await _electron.launch({ executablePath, args: [projectRoot], env });
  try {
    const page = await app.firstWindow();
    expect(await page.evaluate(() => typeof require)).toBe('undefined');
    await page.getByRole('button', { name: 'Run the example' }).click();
    await page.getByRole('heading', { level: 1, name: 'Run' }).waitFor({ timeout: 60_000 });
    await page.getByRole('button', { name: 'Start', exact: true }).click();
    await page.getByText(/\d+ systems done/).waitFor({ timeout: 120_000 });
  } finally {
    // Windows cannot delete the scratch folder while the app has its files open.
    const closed = app.waitForEvent('close');
    await app.evaluate(({ app }) => app.exit()).catch(() => {});
    await closed;
  }
});

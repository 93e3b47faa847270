import { readFileSync, writeFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { needCluster, startCluster } from '../executors/private-cluster.ts';
import { openApp } from '../support/app.ts';
import { campaignIn } from '../support/campaign.ts';
import { needProgram } from '../support/requirements.ts';

test('shows why a job waits on a cluster, and leaves it there when the app quits', async (context) => {
  needCluster(context);
  needProgram(context, 'chromium');
  needProgram(context, 'xtb');
  const cluster = await startCluster();
  onTestFinished(() => cluster.stop());
  const stages = [
    { backend: 'builtin', operation: 'generate_conformers' },
    { backend: 'xtb', operation: 'single_point' },
  ];
  const campaign = campaignIn(stages, 'system_id,smiles\nwater,O\n');
  const folder = cluster.newFolder();
  campaign.env.MOLSEMBLE_CONFIG = campaign.path('settings.yaml');
  writeFileSync(campaign.env.MOLSEMBLE_CONFIG, JSON.stringify({ clusters: [{ name: 'test', folder }] }));
  await cluster.slurm('scontrol', 'update', `NodeName=${cluster.node}`, 'State=DRAIN', 'Reason=test');

  const app = await openApp({ env: campaign.env });
  try {
    const { page } = app;
    const workflowText = readFileSync(campaign.path('workflow.yaml'), 'utf8');
    await app.call('systems.open', { path: campaign.path('table.csv') });
    await app.call('run.start', { run: campaign.out, workflowText, skipInvalid: false, cluster: 'test' });
    await app.call('start.openRun', { run: campaign.out });
    await page.reload();
    await app.show('Run');
    await page
      .getByRole('grid', { name: 'Frontier' })
      .getByText(/^pending: \w/)
      .waitFor();
    await page.getByRole('region', { name: 'Progress' }).getByText('+ 1 queued').waitFor();
    await page
      .getByRole('region', { name: 'Overview' })
      .getByText(/^pending: \w/)
      .waitFor();
  } finally {
    await app.close();
  }
  expect(await cluster.allocationsIn(folder)).toMatchObject([{ state: 'PENDING' }]);

  await cluster.slurm('scontrol', 'update', `NodeName=${cluster.node}`, 'State=RESUME');
  expect((await campaign.command('resume', campaign.out)).exitCode).toBe(0);
  expect(await cluster.allocationsIn(folder)).toHaveLength(1);
  expect(campaign.registry('attempts').map(({ status }) => status)).toEqual(['done', 'done']);
});

import { appendFileSync, existsSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createApi } from '../../src/main/api/api.ts';
import { campaignIn, chainTable, fakeStages, until } from '../support/campaign.ts';
import { needProgram } from '../support/requirements.ts';

/** The app's handlers, with the campaign's table as the draft. */
async function appFor(campaign) {
  const api = createApi();
  onTestFinished(() => api.close());
  const notices = [];
  api.events.on('event', (name, payload) => name === 'start.notice' && notices.push(payload));
  async function call(name, args = {}) {
    const reply = await api.call(name, name.startsWith('run.') ? { run: campaign.out, ...args } : args);
    if (reply.ok) return reply.value;
    throw new Error(reply.problems.map(({ message, remedy }) => `${message} ${remedy}`).join('\n'));
  }
  const workflowText = () => readFileSync(campaign.path('workflow.yaml'), 'utf8');
  const overview = () => call('run.overview');
  const openTable = () => call('systems.open', { path: campaign.path('table.csv') });
  await openTable();
  return {
    api,
    notices,
    call,
    overview,
    openTable,
    changes: (args) => call('run.changes', { workflowText: workflowText(), ...args }),
    start: (args) =>
      call('run.start', { workflowText: workflowText(), skipInvalid: false, cores: 1, ...args }),
    ended: () => until(async () => !(await overview()).runner, 'the runner to end'),
  };
}

const countJobs = ({ summary }, status) => summary.stages.reduce((sum, { jobs }) => sum + jobs[status], 0);

describe('starting a run from the app', () => {
  test('refuses a bad row until told to skip it, then gives the tables of the command line', async () => {
    const campaign = campaignIn(fakeStages(), `${chainTable(3)}broken,C1CC\n`);
    const app = await appFor(campaign);
    await expect(app.start()).rejects.toThrow(/ring/i);
    expect(existsSync(campaign.out)).toBe(false);

    await app.start({ skipInvalid: true });
    await app.ended();
    expect(app.notices).toEqual([{ title: 'run has finished', body: 'Systems: 3 done, 1 failed.' }]);
    expect(app.api.activity()).toBeNull();
    const fromApp = await campaign.rows('systems');
    rmSync(campaign.out, { recursive: true });
    await campaign.run('--skip-invalid');
    expect(fromApp).toEqual(await campaign.rows('systems'));
  });

  test('pauses, lets the machine sleep, goes on, and stops when the app closes', async () => {
    const app = await appFor(campaignIn(fakeStages({}, { delay_ms: 100 }), chainTable(200)));
    await app.start();
    expect(app.api.activity()).toMatchObject({ label: 'Running run' });
    await expect(app.start()).rejects.toThrow(/already running/);

    await app.call('run.steer', { action: 'pause' });
    await until(() => app.api.activity() === null, 'the jobs in flight to end');
    const paused = await app.overview();
    expect(paused).toMatchObject({ runner: 'paused', summary: { holder: { via: 'app' } } });
    expect(countJobs(paused, 'running')).toBe(0);

    await app.call('run.steer', { action: 'unpause' });
    expect(app.api.activity()).not.toBeNull();
    await until(async () => (await app.overview()).secondsLeft > 0, 'an estimate');
    expect(countJobs(await app.overview(), 'done')).toBeGreaterThan(countJobs(paused, 'done'));

    await app.api.close();
    const { runner, summary } = await app.overview();
    expect([runner, summary.holder]).toEqual([undefined, undefined]);
    expect(summary.systems.pending).toBeGreaterThan(0);
    expect(app.notices).toEqual([]);
    await expect(app.call('run.steer', { action: 'stop' })).rejects.toThrow(/not running/);
  });

  test('tells what a draft would change, and runs only that', async () => {
    const campaign = campaignIn(fakeStages().slice(0, 2), chainTable(3));
    const app = await appFor(campaign);
    await app.start();
    await app.ended();

    campaign.setStages(fakeStages());
    campaign.setTable(chainTable(2));
    await app.openTable();
    expect(await app.changes()).toMatchObject({
      systems: { removed: 1, unchanged: 2 },
      workflow: { fromStageId: 'energy' },
    });
    expect((await app.changes({ keepSystems: true })).systems).toMatchObject({ removed: 0, unchanged: 3 });

    await app.start({ keepSystems: true });
    await app.ended();
    expect((await app.overview()).summary.systems).toEqual({ done: 3, failed: 0, pending: 0 });
    expect(campaign.registry('attempts')).toHaveLength(3 * (1 + 3 + 3));

    campaign.setStages(fakeStages(), { undefined_stereo: 'enumerate' });
    await expect(app.start({ keepSystems: true })).rejects.toThrow(/undefined_stereo/);
  });

  test('takes finished jobs from another run', async () => {
    const campaign = campaignIn(fakeStages(), chainTable(2));
    await campaign.runInto(campaign.path('donor'));
    const app = await appFor(campaign);
    await app.start({ reuse: campaign.path('donor') });
    await app.ended();
    expect(new Set(campaign.registry('attempts').map(({ status }) => status))).toEqual(new Set(['reused']));
  });

  test('says why it cannot start, and writes nothing', async () => {
    const campaign = campaignIn([fakeStages()[0], { backend: 'xtb', operation: 'optimize' }], chainTable(1));
    const app = await appFor(campaign);
    await expect(app.start({ cluster: 'nowhere' })).rejects.toThrow(/nowhere/);
    await expect(
      app.start({ workflowText: 'stages: [{backend: xtb, operation: optimise}]' }),
    ).rejects.toThrow(/optimize/);
    const loading = 'stages: [{backend: builtin, operation: load_conformers}]';
    await expect(app.start({ workflowText: loading })).rejects.toThrow(/given geometries/);
    expect(existsSync(campaign.out)).toBe(false);
    expect(app.api.activity()).toBeNull();
  });
});

test("reads the end of a long log, and no file but an attempt's own", async (context) => {
  needProgram(context, 'xtb');
  const stages = [
    { id: 'search', backend: 'builtin', operation: 'generate_conformers' },
    { id: 'relax', backend: 'xtb', operation: 'optimize' },
  ];
  const campaign = campaignIn(stages, 'system_id,smiles\nwater,O\n');
  const app = await appFor(campaign);
  await app.start();
  await app.ended();
  const { jobId } = (await app.call('run.cell', { systemId: 'water' })).jobs[0];
  const { folder } = (await app.call('run.job', { jobId })).attempts[0];
  const read = (name) => app.call('run.file', { jobId, attempt: 1, name });
  const log = campaign.path('run', folder, 'job.out');

  // GFN2 water, from xtb 6.5.1 run by itself.
  expect((await app.call('run.steps', { jobId, attempt: 1 })).at(-1)).toBeCloseTo(-5.070544, 5);

  appendFileSync(log, `${'a whole line\n'.repeat(400_000)}the end\n`);
  const { text, cut, bytes } = await read('job.out');
  expect([cut, bytes]).toEqual(['start', readFileSync(log).length]);
  expect(text).toMatch(/^(a whole line\n){100,5000}the end\n$/);

  expect(await read('../../../store.sqlite')).toBeNull();
  rmSync(log);
  expect(await read('job.out')).toBeNull();
  symlinkSync(campaign.path('table.csv'), log);
  await expect(read('job.out')).rejects.toThrow(/link/);
});

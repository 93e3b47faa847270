import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { resumeRun, startRun } from '../../src/main/api/start-run.ts';
import { openTable } from '../../src/main/export/tables.ts';
import { readSummary } from '../../src/main/store/frontier.ts';
import { openRun } from '../../src/main/store/open.ts';
import { readRun } from '../../src/main/store/run.ts';
import { campaignIn, fakeStages } from '../support/campaign.ts';
import { scratchFolder } from '../support/scratch.ts';

const table = 'system_id,smiles\na,CCO\nb,CCCC\n';
const ran = ({ stderr }) => Number(/Ran (\d+) job/.exec(stderr)[1]);

test('only what a change affects runs, and the user is told', async () => {
  const campaign = campaignIn(fakeStages(), table);
  expect(ran(await campaign.run())).toBe(2 * 7);
  const before = await campaign.rows('conformers');

  const again = await campaign.run();
  expect([again.exitCode, ran(again)]).toEqual([0, 0]);

  campaign.setTable(`${table}c,CCN\n`);
  const added = await campaign.run();
  expect(added.stderr).toContain('1 system added');
  expect(ran(added)).toBe(7);

  // Three new searches, and two stages for each of the 3 × 2 new conformers.
  campaign.setStages(fakeStages({ max_conformers: 5 }));
  expect(ran(await campaign.run())).toBe(3 + 12);
  const after = await campaign.rows('conformers');
  const energies = (rows) => rows.map((row) => [row.system_id, row.conformer_id, row.energy_hartree]);
  expect(energies(after)).toEqual(expect.arrayContaining(energies(before)));
  const weights = after.filter((row) => row.system_id === 'a').map((row) => Number(row.weight));
  expect(weights).toHaveLength(5);
  expect(weights.reduce((sum, weight) => sum + weight)).toBeCloseTo(1, 5);

  campaign.setStages([...fakeStages({ max_conformers: 5 }), { backend: 'builtin', operation: 'select' }]);
  expect(ran(await campaign.run())).toBe(3);

  campaign.setTable('system_id,smiles\na,CCO\nb,CCCCC\n');
  const corrected = await campaign.run();
  expect(corrected.stderr).toContain('1 system changed, 1 system removed');
  expect(ran(corrected)).toBe(12);
  expect((await campaign.rows('systems')).map((row) => row.smiles)).toEqual(['CCO', 'CCCCC']);
  expect(campaign.registry('jobs').filter((job) => job.superseded && job.system_id === 'c')).toHaveLength(13);
});

test('equal jobs run once across rows, and --reuse takes them from another run', async () => {
  const campaign = campaignIn(fakeStages(), 'system_id,smiles\na,CCO\ntwin,CCO\n');
  expect((await campaign.run()).stderr).toContain('Ran 7 jobs and reused 7');
  const [a, twin] = await campaign.rows('systems');
  expect(twin.energy_hartree_boltzmann).toBe(a.energy_hartree_boltzmann);

  cpSync(campaign.out, campaign.path('first'), { recursive: true });
  campaign.out = campaign.path('second');
  campaign.setTable('system_id,smiles\nrenamed,CCO\nnew,CCC\n');
  expect((await campaign.run('--reuse', campaign.path('first'))).stderr).toContain('Ran 7 jobs and reused 7');
  const { run_id } = JSON.parse(readFileSync(campaign.path('first', 'run.json'), 'utf8'));
  const reused = campaign.registry('attempts').filter(({ status }) => status === 'reused');
  expect(reused.map((attempt) => attempt.reused_from_run)).toEqual(Array(7).fill(run_id));
  expect((await campaign.rows('systems'))[0].energy_hartree_boltzmann).toBe(a.energy_hartree_boltzmann);
});

test('the workflow.json of a run is a workflow that asks for nothing new', async () => {
  const campaign = campaignIn(fakeStages(), table);
  await campaign.run();
  writeFileSync(campaign.path('workflow.yaml'), readFileSync(campaign.path('run', 'workflow.json')));
  expect((await campaign.run()).stderr).toContain('Nothing is left to run');
});

test('after any edits and stops, a run has the tables and counts of a fresh one', async () => {
  const root = scratchFolder();
  const calculation = fc.record({
    backend: fc.constant('fake'),
    operation: fc.constantFrom('optimize', 'single_point'),
    settings: fc.record({ fail_rate: fc.constantFrom(0, 0.5) }),
  });
  const selection = fc.constant({ backend: 'builtin', operation: 'select', settings: { max_conformers: 2 } });
  const edit = fc.record({
    conformers: fc.integer({ min: 2, max: 3 }),
    later: fc.array(fc.oneof(calculation, selection), { maxLength: 3 }),
    rows: fc.uniqueArray(fc.tuple(fc.constantFrom('a', 'b', 'c'), fc.constantFrom('CCO', 'CCC', 'bad')), {
      minLength: 1,
      selector: ([id]) => id,
    }),
    interrupted: fc.boolean(),
  });
  const start = (folder, { conformers, later, rows }) =>
    startRun({
      folder,
      via: 'app',
      cores: 1,
      workflowFile: 'workflow.yaml',
      workflowText: stringify({ stages: [fakeStages({ max_conformers: conformers })[0], ...later] }),
      table: {
        userColumns: [],
        systems: rows.map(([id, smiles]) => ({
          entryId: id,
          systemId: id,
          smiles,
          charge: 0,
          multiplicity: 1,
          inferred: [],
          userValues: [],
          invalid: smiles === 'bad' ? 'Not a SMILES.' : undefined,
        })),
      },
    });
  async function contents(folder) {
    using store = openRun(folder);
    const { stages, systems } = readSummary(store, readRun(store).plan);
    const tables = [];
    for (const name of ['systems', 'conformers', 'results', 'failures']) {
      tables.push([...(await openTable(store, { table: name })).rows]);
    }
    return { tables, systems, stages: stages.map(({ seconds: _, ...counts }) => counts) };
  }

  let count = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { minLength: 2, maxLength: 4 }), async (edits) => {
      const [edited, fresh] = [`${root}/edited-${count}`, `${root}/fresh-${count++}`];
      for (const next of edits) {
        const campaign = await start(edited, next);
        if (next.interrupted) campaign.stop();
        expect((await campaign.finished).problem).toBeUndefined();
      }
      await (
        await resumeRun({ folder: edited, via: 'app' })
      ).finished;
      await (
        await start(fresh, edits.at(-1))
      ).finished;
      expect(await contents(edited)).toEqual(await contents(fresh));
    }),
    { numRuns: Number(process.env.MOLSEMBLE_TEST_EDITS ?? 6) },
  );
});

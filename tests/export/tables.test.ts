import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { columnsReference } from '../../src/main/export/reference.ts';
import { remarksOn } from '../../src/main/export/remarks.ts';
import { openTable } from '../../src/main/export/tables.ts';
import { openRun } from '../../src/main/store/open.ts';
import { tableNames } from '../../src/shared/model/exported-table.ts';
import { scratchFolder } from '../support/scratch.ts';
import { begin, chains, complete, fakeStages, rowsOf, sharedFolder, system } from './runs.ts';

const shared = sharedFolder();
afterAll(shared.remove);

const unreadable = system('bad', 'C1CC', {
  charge: null,
  multiplicity: null,
  invalid: 'A ring is not closed.',
});
const inputs = [...chains(12), unreadable];
const run = join(shared.path, 'run');
beforeAll(() => complete(run, fakeStages({ failRate: 0.6 }), inputs));

const bySystem = (rows) => Map.groupBy(rows, (row) => row.system_id);
const sum = (values) => values.reduce((total, value) => total + value, 0);

describe('a finished run that lost conformers and systems', () => {
  test('weights follow the Boltzmann law, and averages follow the weights', async () => {
    const systems = await rowsOf(run, 'systems');
    const ensembles = bySystem(await rowsOf(run, 'conformers'));
    expect(systems.map((row) => row.system_id)).toEqual(inputs.map(({ systemId }) => systemId));
    const done = systems.filter((row) => row.status === 'done');
    expect([...ensembles.keys()]).toEqual(done.map((row) => row.system_id));
    expect(done.some((row) => row.n_conformers > 1)).toBe(true);
    for (const row of done) {
      const members = ensembles.get(row.system_id);
      // 627.5095 kcal/mol per hartree, and RT = 0.592485 kcal/mol at 298.15 K.
      const above = members.map((member) => 627.5095 * (member.energy_hartree - members[0].energy_hartree));
      const factors = above.map((energy) => Math.exp(-energy / 0.592485));
      const dipoles = members.map((member) => member.dipole_debye);
      expect(above).toEqual(above.toSorted((a, b) => a - b));
      members.forEach((member, index) => {
        expect(member.relative_energy_kcal_mol).toBeCloseTo(above[index], 5);
        expect(member.weight).toBeCloseTo(factors[index] / sum(factors), 5);
      });
      expect(row).toMatchObject({
        n_conformers: members.length,
        dipole_debye_boltzmann: expect.closeTo(sum(members.map((one) => one.weight * one.dipole_debye)), 10),
        dipole_debye_lowest: dipoles[0],
        dipole_debye_min: Math.min(...dipoles),
        dipole_debye_max: Math.max(...dipoles),
      });
    }
  });

  test('a failed system says why, and has no values from the stages that it passed', async () => {
    const failed = (await rowsOf(run, 'systems')).filter((row) => row.status === 'failed');
    expect(failed.at(-1)).toMatchObject({
      system_id: 'bad',
      failed_at: null,
      reason: 'invalid_input',
      message: unreadable.invalid,
    });
    expect(failed[0]).toMatchObject({
      failed_at: 'relax',
      reason: 'fake_failure',
      n_conformers: 0,
      energy_hartree_lowest: null,
    });
  });

  test('a system that went on without some conformers carries a warning', async () => {
    const done = (await rowsOf(run, 'systems')).filter((row) => row.status === 'done');
    const words = {
      1: 'fake_failure at relax: 2 conformers lost.',
      2: 'fake_failure at relax: 1 conformer lost.',
      3: null,
    };
    expect(done.map((row) => row.warnings)).toEqual(done.map((row) => words[row.n_conformers]));
  });

  test('an earlier stage shows status, conformers and values as they stood then', async () => {
    const systems = await rowsOf(run, 'systems', { stage: 'search' });
    expect(systems.map((row) => [row.status, row.n_conformers, row.warnings])).toEqual([
      ...chains(12).map(() => ['done', 3, null]),
      ['failed', 0, null],
    ]);
    expect(systems[0]).not.toHaveProperty('dipole_debye_lowest');
    expect((await rowsOf(run, 'failures', { stage: 'search' })).map((row) => row.system_id)).toEqual(['bad']);
    for (const table of ['results', 'provenance']) {
      expect(new Set((await rowsOf(run, table, { stage: 'relax' })).map((row) => row.stage_id))).toEqual(
        new Set(['search', 'relax']),
      );
    }
  });

  test("a dropped conformer's older energy stays out of a later stage's column", async () => {
    const rows = await rowsOf(run, 'conformers', { all: true });
    expect(rows).toHaveLength(36);
    const dropped = rows.filter((row) => row.dropped_at);
    expect(dropped).toHaveLength(36 - (await rowsOf(run, 'conformers')).length);
    for (const row of dropped) {
      expect(row).toMatchObject({
        dropped_at: 'relax',
        reason: 'fake_failure',
        geometry_stage: 'search',
        energy_hartree: null,
        weight: null,
      });
    }
  });

  test.for(['search', 'relax', 'refine'])(
    'each energy after %s leads to a finished job of that stage',
    async (stage) => {
      const results = await rowsOf(run, 'results');
      const attempts = await rowsOf(run, 'provenance');
      const conformers = await rowsOf(run, 'conformers', { stage });
      expect(conformers.length).toBeGreaterThan(0);
      for (const { system_id, conformer_id, energy_hartree } of conformers) {
        const key = { system_id, conformer_id, stage_id: stage, property: 'energy_hartree' };
        const found = results.filter((row) =>
          Object.entries(key).every(([name, value]) => row[name] === value),
        );
        expect(found).toMatchObject([{ value: energy_hartree, unit: 'Eh' }]);
        const attempt = attempts.find((row) => row.job_id === found[0].job_id);
        expect(attempt).toMatchObject({ system_id, stage_id: stage, status: 'done', backend: 'fake' });
      }
    },
  );

  test('failures lists each failed job once, and the row that never ran', async () => {
    const failed = (await rowsOf(run, 'provenance')).filter((row) => row.status === 'failed');
    const failures = await rowsOf(run, 'failures');
    expect(failures.map((row) => row.job_id)).toEqual([...failed.map((row) => row.job_id), null]);
    expect(failures.at(-1)).toMatchObject({
      system_id: 'bad',
      reason: 'invalid_input',
      system_status: 'failed',
    });
  });

  test.for(['systems', 'conformers', 'atoms', 'results'])('every row of %s is marked fake', async (table) => {
    expect(new Set((await rowsOf(run, table)).map((row) => row.origin))).toEqual(new Set(['fake']));
  });

  test('the reference names every column', async () => {
    const reference = columnsReference();
    using store = openRun(run);
    for (const table of tableNames) {
      for (const { name } of (await openTable(store, { table, all: true })).columns) {
        expect(reference).toContain(`| \`${name.replace(/_(boltzmann|lowest|min|max)$/, '')}\` |`);
      }
    }
  });

  test('an unknown stage is refused with the nearest', async () => {
    await expect(rowsOf(run, 'systems', { stage: 'relx' })).rejects.toThrow('Did you mean "relax"?');
  });
});

test('a live run shows unfinished systems without values, and says how many they are', async () => {
  const folder = join(scratchFolder(), 'run');
  const stages = fakeStages({ conformers: 1, delayMs: 600_000 });
  await complete(folder, fakeStages({ conformers: 1 }), chains(1));
  const campaign = await begin(folder, stages, chains(2));
  try {
    await vi.waitFor(
      async () => expect(await rowsOf(folder, 'conformers', { stage: 'relax' })).toHaveLength(2),
      30_000,
    );
    expect(await rowsOf(folder, 'systems')).toMatchObject([
      { status: 'done', n_conformers: 1, energy_hartree_lowest: expect.any(Number) },
      { status: 'pending', n_conformers: null, energy_hartree_lowest: null, dipole_debye_lowest: null },
    ]);
    for (const table of ['conformers', 'atoms']) {
      expect([...bySystem(await rowsOf(folder, table, { all: true })).keys()]).toEqual(['chain1']);
    }
    using store = openRun(folder);
    const { view } = await openTable(store, { table: 'systems' });
    expect(remarksOn(view, 'systems', { unfinished: 'Try earlier.' })[0]).toMatchObject({
      message: '1 of 2 systems has not finished stage "refine", and has no properties here.',
      remedy: 'Try earlier.',
    });
  } finally {
    campaign.stop();
    await campaign.finished;
  }
});

test('a half-read table blocks no runner, and refuses to go on under an edited workflow', async () => {
  const folder = await complete(join(scratchFolder(), 'run'), fakeStages(), chains(3));
  using store = openRun(folder);
  const rows = (await openTable(store, { table: 'systems' })).rows[Symbol.iterator]();
  rows.next();
  // The runner needs the store to itself for a moment, which an open transaction would deny it.
  await complete(folder, fakeStages({ seed: 2 }), chains(3));
  expect(() => rows.next()).toThrow('changed while it was being read');
});

test('superseded jobs, and those of removed rows, show only when all are asked for', async () => {
  const folder = await complete(join(scratchFolder(), 'run'), fakeStages({ conformers: 1 }), chains(2));
  await complete(folder, fakeStages({ conformers: 1, seed: 2 }), [...chains(1), system('twin', 'CO')]);
  const current = await rowsOf(folder, 'provenance');
  expect(current).toHaveLength(6);
  expect(current[3]).toMatchObject({
    system_id: 'twin',
    status: 'reused',
    reused_from_job: current[0].job_id,
  });
  expect(current[1].parent_jobs).toBe(current[0].job_id);
  const superseded = (await rowsOf(folder, 'provenance', { all: true })).filter((row) => row.superseded);
  expect(superseded.map((row) => `${row.system_id} ${row.stage_id}`).sort()).toEqual([
    'chain1 refine',
    'chain2 refine',
    'chain2 relax',
    'chain2 search',
  ]);
});

test("the user's columns come back unchanged, and never take the name of another", async () => {
  const userColumns = ['status', 'user_status', 'dipole_debye_min', 'weight', '__proto__'];
  const userValues = ['ordered', 'b', '1.50', '007', 'p'];
  const rows = [system('a', 'C[CH2]', { multiplicity: 2, inferred: ['charge', 'multiplicity'], userValues })];
  const folder = await complete(join(scratchFolder(), 'run'), fakeStages(), rows, { userColumns });
  const [row] = await rowsOf(folder, 'systems');
  expect(Object.entries(row).slice(4, 11)).toEqual([
    ['multiplicity', 2],
    ['user_user_status', 'ordered'],
    ['user_status', 'b'],
    ['user_dipole_debye_min', '1.50'],
    ['weight', '007'],
    ['__proto__', 'p'],
    ['status', 'done'],
  ]);
  expect(row.inferred).toBe('charge multiplicity');
});

test('a run that was stopped and taken up on one core gives the tables of an unbroken one', async () => {
  const folder = join(scratchFolder(), 'run');
  const stages = fakeStages({ failRate: 0.6 });
  const campaign = await begin(folder, fakeStages({ failRate: 0.6, delayMs: 600_000 }), inputs);
  await vi.waitFor(async () => expect(await rowsOf(folder, 'results')).not.toEqual([]), 30_000);
  campaign.stop();
  await campaign.finished;
  await complete(folder, stages, inputs, { cores: 1 });
  for (const table of tableNames.filter((name) => name !== 'provenance')) {
    expect(await rowsOf(folder, table, { all: true }), table).toEqual(
      await rowsOf(run, table, { all: true }),
    );
  }
});

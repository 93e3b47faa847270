import {
  appendFileSync,
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { describe, expect, test } from 'vitest';
import { campaignIn, chainTable, fakeStages } from '../support/campaign.ts';
import { needProgram, projectRoot } from '../support/requirements.ts';

const xtbStages = [
  { id: 'search', backend: 'builtin', operation: 'generate_conformers', settings: { max_conformers: 1 } },
  { id: 'relax', backend: 'xtb', operation: 'optimize' },
];

function tamper(campaign, statements) {
  const database = new Sqlite(join(campaign.out, 'store.sqlite'));
  database.exec(statements);
  database.close();
}

async function finished(stages = fakeStages(), table = chainTable(2)) {
  const campaign = campaignIn(stages, table);
  expect((await campaign.run()).exitCode).toBe(0);
  return campaign;
}

const contentsOf = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => [name, readFileSync(join(parentPath, name), 'base64')]);

test('a stopped run is its manifests, one store file and nine registries, with relative paths only', async () => {
  const campaign = await finished();
  expect(readdirSync(campaign.out).sort()).toEqual([
    'registry',
    'run.json',
    'runner.lock',
    'status.json',
    'store.sqlite',
    'workflow.json',
  ]);
  const names = [
    'entries',
    'systems',
    'conformers',
    'stages',
    'jobs',
    'attempts',
    'products',
    'artifacts',
    'validations',
  ];
  expect(names.map((name) => campaign.registry(name).length)).toEqual([2, 2, 6, 3, 14, 14, 42, 0, 0]);
  for (const [, content] of contentsOf(campaign.out)) expect(atob(content)).not.toContain(campaign.path());
});

test('the registries have the keys that the manual lists, and number atoms from 1', async (context) => {
  needProgram(context, 'xtb');
  const select = { backend: 'builtin', operation: 'select', settings: { max_conformers: 1 } };
  const stages = [
    { ...xtbStages[0], settings: {} },
    xtbStages[1],
    select,
    { backend: 'xtb', operation: 'frequencies' },
  ];
  const campaign = await finished(stages, 'system_id,smiles\nwater,O\nacid,OC=O\n');
  const manual = readFileSync(join(projectRoot, 'docs/run-directory.md'), 'utf8').split('\n');
  const unlisted = (row, record) =>
    Object.keys(record).filter(
      (key) => !manual.find((line) => line.startsWith(`| \`${row}\` `)).includes(`\`${key}\``),
    );
  for (const file of readdirSync(join(campaign.out, 'registry'))) {
    const name = file.replace('.jsonl', '');
    expect(unlisted(name, campaign.registry(name)[0]), name).toEqual([]);
  }
  const products = campaign.registry('products');
  expect(products.flatMap(({ type, data }) => unlisted(type, data))).toEqual([]);
  const latest = (system, type) =>
    products.findLast((product) => product.system_id === system && product.type === type).data;
  const water = (type) => latest('water', type);
  expect(Object.values({ ...water('geometry'), ...water('frequencies') })).not.toContain(null);
  // xtb 6.5.1, run directly.
  expect(water('energy').energy_hartree).toBeCloseTo(-5.070544, 5);
  expect(water('properties').atom_values.mulliken_charge).toHaveLength(3);
  expect(water('properties').pair_values.bond_order).toEqual(
    [2, 3].map((atom) => [1, atom, expect.closeTo(0.92, 1)]),
  );
  expect(latest('acid', 'selection').dropped).toEqual([
    { conformer_id: 'c002', reason: expect.any(String), message: expect.any(String) },
  ]);
});

test('a job whose stored result is gone is not reused', async () => {
  const campaign = await finished(fakeStages(), 'system_id,smiles\na,CCO\n');
  tamper(campaign, `DELETE FROM products WHERE job_key = (SELECT max(key) FROM jobs)`);
  const { stderr } = await campaign.runInto(campaign.path('again'), '--reuse', campaign.out);
  expect(stderr).toContain('Ran 1 job and reused 6');
});

describe('verify', () => {
  test('finds a changed and a missing file in a moved run, and only those jobs are redone', async (context) => {
    needProgram(context, 'xtb');
    const campaign = await finished(xtbStages, 'smiles\nO\nN\nC\n');
    const expected = await campaign.rows('conformers');
    renameSync(campaign.out, campaign.path('moved é'));
    campaign.out = campaign.path('moved é');
    expect((await campaign.command('verify', campaign.out)).exitCode).toBe(0);

    const [changed, missing] = campaign.registry('artifacts').filter(({ role }) => role === 'log');
    appendFileSync(join(campaign.out, changed.path), ' ');
    rmSync(join(campaign.out, missing.path));
    const { exitCode, stdout } = await campaign.command('verify', campaign.out);
    expect(exitCode).toBe(1);
    expect(stdout).toContain(`changed: ${changed.path}`);
    expect(stdout).toContain(`missing: ${missing.path}`);
    expect(stdout).toMatch(/2 jobs with damage.*--redo-damaged/s);

    expect((await campaign.command('resume', campaign.out, '--redo-damaged')).stderr).toContain('Ran 2 jobs');
    expect((await campaign.command('verify', campaign.out)).exitCode).toBe(0);
    expect(await campaign.rows('conformers')).toEqual(expected);
  });

  test('finds a number that has changed inside the store', async () => {
    const campaign = await finished();
    tamper(campaign, `UPDATE products SET data = replace(data, '-', '-1') WHERE rowid = 2`);
    expect((await campaign.command('verify', campaign.out)).stdout).toContain('changed: the stored result');
    await campaign.command('resume', campaign.out, '--redo-damaged');
    expect((await campaign.command('verify', campaign.out)).exitCode).toBe(0);
  });

  test.each([0, 8 * 4096])('finds a store that is overwritten from byte %i', async (position) => {
    const campaign = await finished();
    const file = openSync(join(campaign.out, 'store.sqlite'), 'r+');
    writeSync(file, Buffer.alloc(3 * 4096, 0xab), 0, 3 * 4096, position);
    closeSync(file);
    const { exitCode, stdout } = await campaign.command('verify', campaign.out);
    expect([exitCode, stdout]).toEqual([1, expect.stringContaining('is damaged')]);
  });
});

test('a run of a newer format is refused untouched, by its manifest or by its store', async () => {
  const campaign = await finished();
  const manifest = readFileSync(join(campaign.out, 'run.json'), 'utf8');
  async function expectRefusal() {
    const before = contentsOf(campaign.out);
    for (const { exitCode, stderr } of [
      await campaign.run(),
      await campaign.command('status', campaign.out),
    ]) {
      expect([exitCode, stderr]).toEqual([2, expect.stringContaining('format 99')]);
    }
    expect(contentsOf(campaign.out)).toEqual(before);
  }
  writeFileSync(join(campaign.out, 'run.json'), '{ "format_version": 99 }');
  await expectRefusal();
  writeFileSync(join(campaign.out, 'run.json'), manifest);
  tamper(campaign, 'PRAGMA user_version = 99');
  await expectRefusal();
});

describe("someone else's run", () => {
  test('cannot have a file outside it read or written', async () => {
    const campaign = await finished();
    mkdirSync(campaign.path('outside'));
    tamper(campaign, `INSERT INTO artifacts VALUES (1, 1, '../table.csv', 'log', 1, 'x')`);
    expect((await campaign.command('verify', campaign.out)).stdout).toContain('missing: ../table.csv');

    rmSync(join(campaign.out, 'registry'), { recursive: true });
    symlinkSync(campaign.path('outside'), join(campaign.out, 'registry'));
    symlinkSync(campaign.path('outside', 'written'), join(campaign.out, 'status.json.partial'));
    const { exitCode, stderr } = await campaign.command('resume', campaign.out);
    expect([exitCode, stderr]).toEqual([3, expect.stringContaining('is a link')]);
    expect(readdirSync(campaign.path('outside'))).toEqual([]);
  });

  test('cannot name a program, or put text of its own into an input file', async (context) => {
    needProgram(context, 'xtb');
    const campaign = await finished(xtbStages, 'smiles\nO\n');
    tamper(
      campaign,
      `UPDATE molecules SET molecule = replace(molecule, '"H"', '"H\\n$write"');
       UPDATE systems SET status = 'pending', settled_stages = 1; DELETE FROM settled_stages WHERE stage = 1`,
    );
    expect((await campaign.command('resume', campaign.out)).stderr).toContain('a molecule is unreadable');

    const marker = campaign.path('started');
    tamper(
      campaign,
      `UPDATE run SET workflow_text = workflow_text || '    settings: { program: touch ${marker} }'`,
    );
    expect((await campaign.command('resume', campaign.out)).stderr).toContain('Unknown key "program"');
    expect(existsSync(marker)).toBe(false);
  });
});

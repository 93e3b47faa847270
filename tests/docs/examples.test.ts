// Runs the templates, and the workflows, tables and settings that the pages show.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { checkWorkflow } from '../../src/main/api/check-workflow.ts';
import { listTemplates } from '../../src/main/api/templates.ts';
import { checkUserSettings } from '../../src/shared/model/user-settings.ts';
import { installStandIn } from '../engines/stand-in/install.ts';
import { registryOf } from '../support/campaign.ts';
import { molsemble } from '../support/cli.ts';
import { needProgram, projectRoot } from '../support/requirements.ts';
import { scratchFolder } from '../support/scratch.ts';
import { pages, read, textsOf } from './pages.ts';

const fitsSchema = new Ajv({ strict: false }).compile(JSON.parse(read('assets/workflow.schema.json')));
const shown = (kind) => pages.flatMap((page) => textsOf(page, kind).map((text) => [page, text]));
const templates = listTemplates().map(({ id, text }) => [`${id}.yaml`, text]);

// `npm run demo` runs the table.
test('assets/examples holds only the templates, each described, and the table', () => {
  expect(readdirSync(join(projectRoot, 'assets/examples')).sort()).toEqual(
    [...templates.map(([file]) => file), 'molecules.csv'].sort(),
  );
  expect(listTemplates().filter(({ description }) => description === '')).toEqual([]);
});

test.for([...templates, ...shown('yaml')])('the workflow of %s runs', async ([source, text], context) => {
  const { plan, problems } = checkWorkflow(text, source);
  expect(problems).toEqual([]);
  expect(fitsSchema(parse(text)), JSON.stringify(fitsSchema.errors)).toBe(true);
  expect(fitsSchema(parse(text.replace('operation:', 'operatoin:')))).toBe(false);

  const backends = new Set(plan.stages.map(({ backend }) => backend));
  for (const program of ['xtb', 'psi4']) if (backends.has(program)) needProgram(context, program);
  // The smallest molecules that have the atoms which a workflow names.
  const smiles = /smarts:|atoms:/.test(JSON.stringify(parse(text)).replaceAll('"', '')) ? 'OCC(=O)O' : 'O';
  const cwd = scratchFolder({ 'workflow.yaml': text, 'molecules.csv': `smiles\n${smiles}\n` });
  const run = ['run', 'workflow.yaml', 'molecules.csv', '--out', 'run'];
  const { exitCode, stderr } = await molsemble(run, { cwd, env: installStandIn().env });
  expect([exitCode, stderr]).toEqual([0, expect.not.stringContaining('warning:')]);
  const done = registryOf(join(cwd, 'run'), 'jobs').filter(({ status }) => status === 'done');
  expect(new Set(done.map(({ stage_id }) => stage_id))).toEqual(new Set(plan.stages.map(({ id }) => id)));
});

test('the schema refuses a misspelt setting', () => {
  const [[, text]] = templates;
  expect(fitsSchema(parse(text.replace('max_conformers', 'max_conformer')))).toBe(false);
});

test.each(shown('yaml settings'))('the settings of %s are sound', (_page, text) => {
  expect(checkUserSettings(parse(text)).problems).toEqual([]);
});

test.each(shown('csv'))('the table of %s has the one fault that the page tells of', async (_page, text) => {
  const cwd = scratchFolder({ 'workflow.yaml': templates[0][1], 'table.csv': text });
  const { stdout } = await molsemble(['check', 'workflow.yaml', 'table.csv', '--json'], { cwd });
  const errors = JSON.parse(stdout).problems.filter(({ severity }) => severity === 'error');
  expect(errors).toMatchObject([{ system_id: 'acetate', column: 'charge' }]);
});

test.for(shown('ssh-config'))('ssh reads the configuration of %s', async ([, text], context) => {
  const ssh = needProgram(context, 'ssh', 'openssh-client');
  const cwd = scratchFolder({ config: text });
  // With -G it only prints what it would do.
  const { stdout } = await execa(ssh, ['-G', '-F', 'config', /^Host (\S+)/.exec(text)[1]], { cwd });
  expect(stdout).toContain('controlmaster auto');
});

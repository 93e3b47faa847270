import { existsSync, globSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Ajv } from 'ajv';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { generatedFiles } from '../../scripts/generate.ts';
import { checkWorkflow } from '../../src/main/api/check-workflow.ts';
import { listTemplates } from '../../src/main/api/templates.ts';
import { checkUserSettings } from '../../src/shared/model/user-settings.ts';
import { cliEntry, molsemble } from '../support/cli.ts';
import { needProgram, projectRoot } from '../support/requirements.ts';
import { scratchFolder } from '../support/scratch.ts';

const read = (path) => readFileSync(join(projectRoot, path), 'utf8');
const pages = ['README.md', ...globSync('docs/*.md', { cwd: projectRoot })];
const blocksOf = (page, kind) =>
  [...read(page).matchAll(/^ *```(.*)\n([^]*?)^ *```$/gm)]
    .filter((block) => block[1] === kind)
    .map((block) => block[2]);
const proseOf = (page) => read(page).replaceAll(/```[^]*?```|`.*?`/g, '');
const fitsSchema = new Ajv({ strict: false }).compile(JSON.parse(read('assets/workflow.schema.json')));

test.each(Object.entries(generatedFiles()))('%s is current: run "npm run docs"', (path, text) => {
  expect(read(path)).toBe(text);
});

test('the templates have no problem, and the schema takes them but not a slip', () => {
  for (const { id, text, description } of listTemplates()) {
    expect(checkWorkflow(text, id).problems).toEqual([]);
    expect(description).not.toBe('');
    expect(fitsSchema(parse(text)), JSON.stringify(fitsSchema.errors)).toBe(true);
    expect(fitsSchema(parse(text.replace('max_conformers', 'max_conformer')))).toBe(false);
  }
});

test('the README lists every page', () => {
  for (const page of pages.slice(1)) expect(read('README.md')).toContain(`(${page})`);
});

describe.each(pages)('%s', (page) => {
  test('has working links, npm scripts, workflows and settings', () => {
    for (const [, target] of proseOf(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)) {
      expect(existsSync(join(projectRoot, dirname(page), target)), target).toBe(true);
    }
    for (const [, script] of read(page).matchAll(/npm run (\w+)/g)) {
      expect(JSON.parse(read('package.json')).scripts).toHaveProperty(script);
    }
    for (const text of blocksOf(page, 'yaml')) {
      expect(checkWorkflow(text, page).problems).toEqual([]);
      expect(fitsSchema(parse(text)), JSON.stringify(fitsSchema.errors)).toBe(true);
    }
    for (const text of blocksOf(page, 'yaml settings'))
      expect(checkUserSettings(parse(text)).problems).toEqual([]);
  });

  // These need a cluster, a browser or an ORCA output, and have tests of their own.
  const shown = blocksOf(page, 'text').flatMap((text) => text.match(/(?<=^ *molsemble ).*/gm) ?? []);
  test.each(shown)('shows "%s" with a command and flags that exist', async (line) => {
    const [command, ...words] = line.split(' ');
    const { stdout } = await molsemble([command, '--help']);
    expect(stdout).toContain(`Usage: molsemble ${command} `);
    for (const flag of words.filter((word) => word.startsWith('-'))) expect(stdout).toContain(` ${flag}`);
  });

  const commands = blocksOf(page, 'sh').join('');
  if (commands === '') return;
  test('has commands that run', async (context) => {
    needProgram(context, 'xtb');
    const folder = scratchFolder({
      // Kept by `init`, and quicker than its own examples.
      'molecules.csv': 'system_id,smiles\nwater,O\nethanol,CCO\n',
      'bin/molsemble': `#!/bin/sh\nexec "${process.execPath}" "${cliEntry}" "$@"\n`,
    });
    const env = { PATH: `${join(folder, 'bin')}:${process.env.PATH}` };
    const script = `molsemble init xtb-screen\n${commands}`;
    const { exitCode, stderr } = await execa('sh', ['-exc', script], { cwd: folder, env, reject: false });
    expect(exitCode, stderr).toBe(0);
  });
});

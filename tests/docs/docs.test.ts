import { existsSync, readdirSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { Command } from 'commander';
import { describe, expect, test } from 'vitest';
import { generatedFiles } from '../../scripts/generate.ts';
import { projectRoot } from '../support/requirements.ts';
import { blocksOf, isCommand, pages, proseOf, read, scriptsOf, spansOf, textsOf } from './pages.ts';

/** Those that commands.test.ts and examples.test.ts run, and `text` for a diagram or an output. */
const blockKinds = ['sh', 'yaml', 'yaml settings', 'csv', 'ssh-config', 'text'];

const program = new Command();
const commandsFolder = '../../src/main/hosts/cli/commands';
for (const file of readdirSync(join(import.meta.dirname, commandsFolder))) {
  (await import(`${commandsFolder}/${file}`)).register?.(program);
}
const flags = new Set(program.commands.flatMap(({ options }) => options.map(({ long }) => long)));
const flagsOfOtherPrograms = ['--constraint', '--etemp'];
const flagsIn = (text) => text.match(/(?<![\w-])--[a-z][a-z-]*/g) ?? [];

const anchorsOf = (page) =>
  read(page)
    .match(/(?<=^#+ ).*/gm)
    .map((title) =>
      title
        .toLowerCase()
        .replaceAll(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );

test.each(Object.entries(generatedFiles()))('%s is current: run "npm run docs"', (path, text) => {
  expect(read(path)).toBe(text);
});

test('the README lists every page', () => {
  for (const page of pages.slice(1)) expect(read('README.md')).toContain(`(${page})`);
});

test('the docs tell of every flag, and of none that is gone', () => {
  const code = pages.flatMap((page) => [...spansOf(page), ...scriptsOf(page).flat()]);
  const ours = code.filter((text) => text.startsWith('molsemble ') || !isCommand(text));
  const told = ours.flatMap(flagsIn).filter((flag) => !flagsOfOtherPrograms.includes(flag));
  expect(new Set(told)).toEqual(new Set([...flags, '--help', '--version']));
});

describe.each(pages)('%s', (page) => {
  test('has working links and npm scripts', () => {
    for (const [, path, anchor] of proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)/g)) {
      const target = path ? posix.join(dirname(page), path) : page;
      expect(existsSync(join(projectRoot, target)), target).toBe(true);
      if (anchor) expect(anchorsOf(target)).toContain(anchor);
    }
    for (const [, script] of read(page).matchAll(/npm run (\w+)/g)) {
      expect(JSON.parse(read('package.json')).scripts).toHaveProperty(script);
    }
  });

  test('has no block that no test runs: commands belong in an "sh" block', () => {
    expect(blocksOf(page).filter(({ kind }) => !blockKinds.includes(kind))).toEqual([]);
    const lines = textsOf(page, 'text').flatMap((text) => text.split('\n'));
    expect(lines.filter((line) => isCommand(line.replace(/^\$ /, '')))).toEqual([]);
  });
});

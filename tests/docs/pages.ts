import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from '../support/requirements.ts';

export const read = (path) => readFileSync(join(projectRoot, path), 'utf8');

export const pages = ['README.md', ...globSync('docs/*.md', { cwd: projectRoot }).sort()];

const fence = /^( *)```(.*)\n([^]*?)^ *```$/gm;

export const blocksOf = (page) =>
  [...read(page).matchAll(fence)].map(([, indent, kind, text]) => ({
    kind,
    text: text.replaceAll(new RegExp(`^${indent}`, 'gm'), ''),
  }));

export const textsOf = (page, kind) =>
  blocksOf(page).flatMap((block) => (block.kind === kind ? block.text : []));

export const proseOf = (page) =>
  read(page)
    .replaceAll(fence, '')
    .replaceAll(/`[^`]*`/g, '');

/** What the prose sets in backticks. */
export const spansOf = (page) =>
  [
    ...read(page)
      .replaceAll(fence, '')
      .matchAll(/`([^`]*)`/g),
  ].map(([, text]) => text.replaceAll(/\s+/g, ' '));

/** A program with arguments, perhaps after some variables. */
export const isCommand = (text) =>
  /^(\w+=\S+ )*(molsemble|npm|npx|node|ssh|git|apt|conda|pip|sbatch|scancel|squeue) \S/.test(text.trim());

const linesOf = (script) => script.split('\n').flatMap((line) => line.replace(/(^|\s+)#.*/, '') || []);

/** The lines of each `sh` block of a page. */
export const scriptsOf = (page) => textsOf(page, 'sh').map(linesOf);

/** Whether `command` holds every word of `mention` but its placeholders, as `export RUN -o` is in `export a -o b`. */
function isInstance(command, mention) {
  const words = mention.replaceAll(/[[\]]/g, '').split(' ');
  return words.every((word) => /^[A-Z]+$/.test(word) || command.split(' ').includes(word));
}

/** The commands in a page's prose, less those that a block of some page shows in full. */
export function mentionsOf(page) {
  const shown = pages.flatMap(scriptsOf).flat();
  const mentions = new Set(spansOf(page).filter(isCommand));
  return [...mentions].filter((mention) => !shown.some((command) => isInstance(command, mention)));
}

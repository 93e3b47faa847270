import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { execa } from 'execa';
import { projectRoot } from './requirements.ts';

/** `npm test` has just built what ships, and it starts faster. Vitest alone runs the source. */
export const cliEntry = join(
  projectRoot,
  process.env.npm_lifecycle_event === 'test' ? 'dist/cli.js' : 'src/main/hosts/cli/main.ts',
);

/** Runs the command line. Never rejects: look at `exitCode`. */
export const molsemble = (args, options = {}) =>
  execa(process.execPath, [cliEntry, ...args], { reject: false, ...options });

/** The rows of an exported table, as objects of text. */
export async function exportedRows(run, table, ...flags) {
  const { stdout, stderr, exitCode } = await molsemble(['export', run, '--table', table, ...flags]);
  if (exitCode !== 0) throw new Error(stderr);
  return parse(stdout, { columns: true, bom: true });
}

import { fstatSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import {
  type Format,
  formats,
  isStructureFormat,
  type TableName,
} from '../../../shared/model/exported-table.ts';
import { UserError } from '../../../shared/model/problem.ts';
import { type Content, needsMark, openExport } from '../../export/content.ts';
import { explainWriteFault, writeToFile } from '../../export/file.ts';
import { remarksOn } from '../../export/remarks.ts';
import { shrinkPageCache } from '../../store/export-queries.ts';
import { explainStorageFault } from '../../store/faults.ts';
import { openRun } from '../../store/open.ts';
import { exitCodes } from './exit-codes.ts';
import { plural, printable, printProblems, say } from './output.ts';

export interface ExportFlags {
  table?: TableName;
  format?: Format;
  stage?: string;
  all?: boolean;
  out?: string;
}

const remedies = {
  unfinished: 'Add --stage to see the run after an earlier stage.',
  failed: 'See why with --table failures.',
};

export async function exportRun(folder: string, flags: ExportFlags): Promise<void> {
  const out = flags.out === '-' || flags.out === '/dev/stdout' ? undefined : flags.out;
  if (out === '') throw new UserError('The file name after -o is empty.', 'Name a file, or leave out -o.');
  const format = chooseFormat(flags.format, out);
  const table = flags.table ?? (isStructureFormat(format) ? 'conformers' : 'systems');
  if (out === undefined && process.stdout.isTTY && (format === 'parquet' || format === 'xlsx')) {
    throw new UserError(`The format ${format} is not text.`, `Name a file, such as -o ${table}.${format}.`);
  }
  // Rows die young, so a growing heap only adds up to 100 MB over a long export.
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--heap-growing-percent=20');
  using store = openRun(folder);
  try {
    shrinkPageCache(store);
    const content = await openExport(store, { table, format, stage: flags.stage, all: flags.all });
    const isWhole = await (out === undefined ? toStandardOutput(content) : toFile(content, out));
    if (isWhole) printProblems(remarksOn(content.view, table, remedies));
  } catch (error) {
    throw explainStorageFault(error, store.folder);
  }
}

const otherEndings: Record<string, Format> = {
  sd: 'sdf',
  ndjson: 'jsonl',
  pq: 'parquet',
  tab: 'tsv',
  txt: 'csv',
};

function chooseFormat(given: Format | undefined, out: string | undefined): Format {
  const ending = extname(out ?? '')
    .slice(1)
    .toLowerCase();
  if (given !== undefined || ending === '') return given ?? 'csv';
  const format =
    formats.find((known) => known === ending) ??
    (Object.hasOwn(otherEndings, ending) && otherEndings[ending]);
  if (format) return format;
  throw new UserError(
    `The ending of ${out} names no format that Molsemble writes.`,
    `End it in one of ${formats.join(', ')}, or add --format.`,
  );
}

async function toFile(content: Content, path: string): Promise<boolean> {
  const interruption = new AbortController();
  const interrupt = () => interruption.abort();
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    await writeToFile(content, path, interruption.signal);
  } catch (error) {
    if (!interruption.signal.aborted) throw error;
    say('Interrupted. No file was written.');
    process.exitCode = exitCodes.interrupted;
    return false;
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
  }
  const written = plural(content.count(), isStructureFormat(content.format) ? 'conformer' : 'row');
  say(`Wrote ${written} to ${printable(resolve(path))}`);
  return true;
}

/** False when the reader, such as `head`, has seen enough. */
async function toStandardOutput({ chunks, format }: Content): Promise<boolean> {
  let wouldNeedMark = false;
  for (const chunk of chunks) {
    wouldNeedMark ||= needsMark(format, chunk);
    const error = await new Promise<NodeJS.ErrnoException | null | undefined>((done) =>
      process.stdout.write(chunk, done),
    );
    if (error?.code === 'EPIPE') return false;
    if (error) throw explainWriteFault(error, 'to standard output');
  }
  if (wouldNeedMark && fstatSync(process.stdout.fd).isFile()) {
    const message = 'This table has characters that Excel shows rightly only in a file written with -o.';
    printProblems([{ severity: 'note', message }]);
  }
  return true;
}

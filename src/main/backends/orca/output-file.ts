import { createReadStream } from 'node:fs';
import { messageOf, UserError } from '../../../shared/model/problem.ts';
import { readOrcaOutput } from './reader.ts';
import type { OrcaReport } from './report.ts';

/** No line of ORCA's is this long, but a file damaged in a crash may be one endless line. */
const LONGEST_LINE = 10_000;

/** Windows PowerShell writes UTF-16 when it redirects a program's output. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second !== 0) ? 'utf-16be' : 'utf-8';
}

async function* linesOf(path: string): AsyncIterable<string> {
  let decoder: TextDecoder | undefined;
  let rest = '';
  for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
    decoder ??= new TextDecoder(encodingOf(chunk));
    const lines = (rest + decoder.decode(chunk, { stream: true })).split(/[\r\n]/);
    rest = lines.pop()!.slice(0, LONGEST_LINE);
    for (const line of lines) if (line) yield line;
  }
  yield rest;
}

const causes: Record<string, string> = {
  ENOENT: 'There is no such file.',
  EISDIR: 'This is a folder.',
  EACCES: 'You may not read this file.',
};

export async function readOrcaFile(path: string): Promise<OrcaReport> {
  try {
    return await readOrcaOutput(linesOf(path));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (!code) throw error;
    const message = causes[code] ?? `${messageOf(error)}.`;
    throw new UserError([
      { severity: 'error', file: path, message, remedy: 'Give the path of an ORCA output.' },
    ]);
  }
}

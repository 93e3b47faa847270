import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import iconv from 'iconv-lite';
import { messageOf, type Problem, UserError } from '../../shared/model/problem.ts';
import { guessCodePage } from './code-page.ts';
import { inMegabytes, limits } from './limits.ts';
import { quoted, refusal } from './refusal.ts';

export interface DecodedText {
  /** Without a byte-order mark. Every line ends in a line feed alone. */
  text: string;
  encoding: string;
  /** A warning, where the encoding is a guess. */
  problems: Problem[];
}

const byteOrderMarks: [encoding: string, bytes: number[]][] = [
  ['UTF-8', [0xef, 0xbb, 0xbf]],
  ['UTF-32LE', [0xff, 0xfe, 0, 0]],
  ['UTF-32BE', [0, 0, 0xfe, 0xff]],
  ['UTF-16LE', [0xff, 0xfe]],
  ['UTF-16BE', [0xfe, 0xff]],
];

const unreadable: Record<string, [cause: string, remedy: string]> = {
  ENOENT: ['There is no such file.', 'Check its name and folder.'],
  ENOTDIR: ['There is no such file.', 'Check its name and folder.'],
  EISDIR: ['This is a folder.', 'Name a file inside it.'],
  EACCES: ['You are not allowed to read this file.', 'Change its permissions, or use a copy.'],
  EPERM: ['You are not allowed to read this file.', 'Change its permissions, or use a copy.'],
  EBUSY: ['Another program holds this file.', 'Close it there and try again.'],
};

/** Reads a file or a pipe, and stops at the limit. Throws a `UserError`. */
export async function readBytes(file: string, maxBytes: number = limits.fileBytes): Promise<Buffer> {
  const tooLarge = () =>
    refusal(`The file is larger than the limit of ${inMegabytes(maxBytes)}.`, 'Split it into parts.', {
      file,
    });
  try {
    if ((await stat(file)).size > maxBytes) throw tooLarge();
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of createReadStream(file, { highWaterMark: 1 << 20 }) as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > maxBytes) throw tooLarge();
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    if (error instanceof UserError) throw error;
    const [cause, remedy] = unreadable[(error as NodeJS.ErrnoException).code ?? ''] ?? [
      `The file cannot be read: ${messageOf(error)}.`,
      'Check its name, or use a copy.',
    ];
    throw refusal(cause, remedy, { file });
  }
}

/** Throws a `UserError` for a file that is missing, too large or not text. */
export async function readTextFile(file: string, encoding?: string): Promise<DecodedText> {
  return decodeText(await readBytes(file), file, encoding);
}

/** A byte-order mark outranks `chosenEncoding`. */
export function decodeText(bytes: Buffer, file: string, chosenEncoding?: string): DecodedText {
  if (chosenEncoding !== undefined && !iconv.encodingExists(chosenEncoding)) {
    throw refusal(
      `The encoding ${quoted(chosenEncoding)} is unknown.`,
      'Name one such as utf-8, utf-16, windows-1252, windows-1251, shift_jis or gbk.',
    );
  }
  const marked = byteOrderMarks.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte))?.[0];
  const known = marked ?? chosenEncoding ?? unmarkedUnicode(bytes);
  const encoding = known ?? guessCodePage(bytes);
  const text = iconv
    .decode(bytes, encoding)
    .replace(/\r*\n|\r/g, '\n')
    .replace(/^\ufeff+/gm, '');
  const end = endOfText(text);
  const placeOf = (index: number) => ({ file, line: text.slice(0, index).split('\n').length });

  const zero = text.indexOf('\0');
  if (zero >= 0 && zero < end) {
    throw refusal(
      'This is not a text file, or it mixes encodings: it holds zero bytes.',
      'Save it again as UTF-8 text.',
      placeOf(zero),
    );
  }
  const isWholeUtf8 = encoding === 'UTF-8' && isUtf8(bytes);
  if (known && !isWholeUtf8 && text.includes('\ufffd')) {
    throw refusal(
      `This line is not valid ${encoding}.`,
      'Save the file again as UTF-8, or name its true encoding.',
      placeOf(text.indexOf('\ufffd')),
    );
  }
  const problems: Problem[] = [];
  const foreign = known ? -1 : text.search(/[^\p{ASCII}]/u);
  if (foreign >= 0) {
    const sample = /[^\s,;]*[^\p{ASCII}][^\s,;]*/u.exec(text.slice(Math.max(0, foreign - 20), foreign + 20));
    problems.push({
      severity: 'warning',
      ...placeOf(foreign),
      message: `The file does not name its encoding. Read as ${encoding}, it has ${quoted(sample?.[0] ?? '')} here.`,
      remedy: 'If that is wrong, save it as UTF-8 or, for a table, name the encoding (--encoding).',
    });
  }
  return { text: text.slice(0, end), encoding, problems };
}

/** Old programs end a file with Ctrl-Z, or pad it with zeros. */
function endOfText(text: string): number {
  let end = text.length;
  while (text[end - 1] === '\x1a' || text[end - 1] === '\0') end--;
  return end;
}

function unmarkedUnicode(bytes: Buffer): string | undefined {
  const start = bytes.subarray(0, 2000);
  const zerosAt = (parity: number) =>
    start.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (odd > start.length / 4 && even < odd / 8) return 'UTF-16LE';
  if (even > start.length / 4 && odd < even / 8) return 'UTF-16BE';
  if (isUtf8(bytes)) return 'UTF-8';
  // UTF-8 with a stray byte is a damaged file. Read as a code page, all its other accents would be spoilt.
  const foreign = bytes.toString('utf8', 0, 1 << 22).match(/[^\p{ASCII}]/gu) ?? [];
  const stray = foreign.filter((character) => character === '\ufffd').length;
  return 3 * stray < foreign.length ? 'UTF-8' : undefined;
}

import { unescapeSdfValue } from '../../../shared/model/text-escapes.ts';
import { checkSize } from '../grid.ts';
import { claimName } from '../source-table.ts';
import type { StructureRecord } from './record.ts';

const countsLine = /^[ \d]{6}.*V[23]000\s*$|^[ \d]{2}\d[ \d]{2}\d(?:[ \d]{3})*\s*$/i;

/** Splits SDF or MOL into records. The connection tables are left for RDKit, so that a bad one costs one row. */
export function readSdf(text: string, file?: string): StructureRecord[] {
  const records: StructureRecord[] = [];
  let line = 1;
  let start = 0;
  const ends = /^\$\$\$\$.*\n?/gm;
  while (start < text.length) {
    const end = ends.exec(text);
    const lines = text.slice(start, end?.index).split('\n');
    if (lines.some((content) => content.trim())) records.push(readRecord(lines, line));
    checkSize(records.length, 0, line, file);
    line += lines.length;
    start = end ? ends.lastIndex : text.length;
  }
  return records;
}

function readRecord(lines: string[], line: number): StructureRecord {
  // Pasting and editing often drop a blank title, or add blank lines, so the counts line sets the frame.
  const counts = countsLine.test(lines[3] ?? '')
    ? 3
    : lines.slice(0, 12).findIndex((content) => countsLine.test(content));
  const header = ['', '', '', ...lines.slice(0, Math.max(counts, 0))].slice(-3);
  const closing = lines.findIndex((content, index) => index > counts && /^M +END/.test(content));
  const firstField = lines.findIndex((content, index) => index > counts && content.startsWith('>'));
  const end = closing >= 0 ? closing : firstField >= 0 ? firstField : lines.length;

  const fields = new Map<string, string>();
  const taken = new Map<string, number>();
  for (let at = end; at < lines.length; at++) {
    const name = /^>[^<]*<(.*)>/.exec(lines[at])?.[1].trim();
    if (name === undefined) continue;
    const value: string[] = [];
    while (lines[at + 1]?.trim() && !/^>[^<]*<.*>/.test(lines[at + 1])) value.push(lines[++at].trimEnd());
    fields.set(claimName(name || 'field', taken), unescapeSdfValue(value.join('\n')));
  }
  const table = lines.slice(Math.max(counts, 0), end).filter((content) => content.trim());
  const molblock = ['', header[1], '', ...table, 'M  END', ''].join('\n');
  const title = (counts < 0 ? lines[0] : header[0]).trim();
  return { line, title, fields, molblocks: [molblock], frames: [], hydrogens: 'likely' };
}

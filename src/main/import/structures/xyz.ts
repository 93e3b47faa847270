import { readXyzComment } from '../../../shared/model/text-escapes.ts';
import { isSpinHeader, isUsualHeader } from '../columns.ts';
import { checkSize } from '../grid.ts';
import { counted, quoted, refusal } from '../refusal.ts';
import {
  addAtom,
  type Frame,
  isSanePosition,
  readDecimal,
  readElement,
  type StructureRecord,
} from './record.ts';

/** An element and three coordinates; further columns are ignored. */
export function readAtomLine(line = '') {
  const [label, ...words] = line.trim().split(/\s+/, 4);
  const atom = readElement(label);
  const position = words.map(readDecimal);
  return atom && isSanePosition(position) ? { atom, position } : undefined;
}

/** One record for each frame. The count and the comment line may be missing from a single frame. */
export function readXyz(text: string, file?: string): StructureRecord[] {
  const lines = text.trimEnd().split('\n');
  const records: StructureRecord[] = [];
  const isCount = (at: number) => /^\s*\d+\s*$/.test(lines[at] ?? '');
  for (let at = 0; at < lines.length;) {
    // ORCA parts the frames of a scan with ">".
    if (/^\s*>?\s*$/.test(lines[at])) {
      at++;
      continue;
    }
    const line = at + 1;
    const isBare = records.length === 0 && !isCount(at);
    if (!isBare && !isCount(at)) {
      const message = readAtomLine(lines[at])
        ? `There are more atoms than the count on line ${records.at(-1)?.line} says.`
        : `Expected the number of atoms of the next frame, but found ${quoted(lines[at].trim())}.`;
      throw refusal(message, 'Correct the count, or remove the line.', { file, line });
    }
    const hasComment = isBare
      ? !readAtomLine(lines[at])
      : !readAtomLine(lines[at + 1]) || readAtomLine(lines[at + 1 + Number(lines[at])]) !== undefined;
    const count = isBare ? lines.length - at - Number(hasComment) : Number(lines[at++]);
    const comment = hasComment ? (lines[at++] ?? '') : '';
    if (count === 0) throw refusal('This frame has no atoms.', 'Remove it.', { file, line });

    const frame: Frame = { elements: [], coordinates: [] };
    for (; frame.elements.length < count; at++) {
      const found = readAtomLine(lines[at]);
      if (found) addAtom(frame, found.atom, found.position);
      else if (at >= lines.length || isCount(at)) {
        const message = `The frame should have ${counted(count, 'atom')}, but ends after ${frame.elements.length}.`;
        throw refusal(message, 'The file may be cut short. Correct the count, or remove the frame.', {
          file,
          line,
        });
      } else if (lines[at].trim() || isBare) {
        const message = `Expected an element and x, y and z, but found ${quoted(lines[at].trim())}.`;
        throw refusal(message, 'Write each atom as in "C 0.0 1.4 0.0", and remove dummy atoms.', {
          file,
          line: at + 1,
        });
      }
    }
    records.push({ line, ...readComment(comment), molblocks: [], frames: [frame], hydrogens: 'likely' });
    checkSize(records.length, 0, line, file);
  }
  return records;
}

function readComment(comment: string): Pick<StructureRecord, 'title' | 'fields'> {
  const pair = /^\s*([+-]?\d)[\s,]+([1-9])\s*$/.exec(comment);
  if (pair)
    return {
      title: '',
      fields: new Map([
        ['charge', pair[1]],
        ['multiplicity', pair[2]],
      ]),
    };
  const fields = readXyzComment(comment);
  for (const layoutKey of ['Properties', 'Lattice', 'pbc']) fields.delete(layoutKey);
  if (!fields.has('system_id')) {
    for (const [, key, value] of comment.matchAll(/\b(\w{1,20}) ?[:=] *([+-]?\d+)(?![\d.])/g)) {
      if (isUsualHeader(key, 'charge', 'multiplicity', 'unpaired_electrons') || isSpinHeader(key))
        fields.set(key, value);
    }
  }
  // Most comments are an energy or the name of a program, and say nothing of which molecule it is.
  const isName = !/[=:]|\d\.\d|^\W*\d+\s*$|\b(frame|conf\w*|step|generated|created|coordinates)\b/i.test(
    comment,
  );
  return { title: isName ? comment.trim() : '', fields };
}

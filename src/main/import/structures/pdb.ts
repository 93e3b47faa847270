import { checkSize } from '../grid.ts';
import { quoted, refusal } from '../refusal.ts';
import {
  addAtom,
  type Frame,
  isSanePosition,
  readDecimal,
  readElement,
  type StructureRecord,
} from './record.ts';

/** One record for each model. Bonds come from distances, as CONECT lines are so often partial. */
export function readPdb(text: string, file?: string): StructureRecord[] {
  const records: StructureRecord[] = [];
  let open: StructureRecord | undefined;
  let title = '';
  let keptLocation: string | undefined;
  for (const [index, content] of text.split('\n').entries()) {
    if (content.startsWith('END')) open = undefined;
    if (content.startsWith('COMPND'))
      title = content
        .slice(10)
        .replace(/^UNNAMED.*|.*:.*/, '')
        .trim();
    if (!/^(ATOM|HETATM)/.test(content)) continue;

    const location = content.slice(16, 17).trim();
    if (location && location !== (keptLocation ??= location)) continue;
    const position = [30, 38, 46].map((column) => readDecimal(content.slice(column, column + 8)));
    const atom = readElement(content.slice(76, 78).trim()) ?? elementFromName(content);
    if (!atom || !isSanePosition(position)) {
      throw refusal(
        `Cannot read the ${atom ? 'coordinates' : 'element'} of ${quoted(content.trim())}.`,
        'A PDB file has x, y and z in columns 31 to 54, and the element in 77 and 78.',
        { file, line: index + 1 },
      );
    }
    if (!open) {
      const frame: Frame = { elements: [], coordinates: [] };
      open = {
        line: index + 1,
        title,
        fields: new Map(),
        molblocks: [],
        frames: [frame],
        hydrogens: 'unlikely',
      };
      checkSize(records.push(open), 0, index + 1, file);
    }
    addAtom(open.frames[0], atom, position);
    const charge = /^([1-9])([+-])/.exec(content.slice(78, 80));
    if (charge) open.charge = (open.charge ?? 0) + Number(charge[2] + charge[1]);
  }
  return records;
}

/** A name that starts in column 13 has a two-letter element: "CA  " is calcium, and " CA " a carbon. */
function elementFromName(content: string) {
  const name = content.slice(12, 16);
  const isTwoLetters = /^[A-Za-z]{2}/.test(name) && !/^H\S{3}/.test(name);
  const halogen = /^ (CL|BR)/i.exec(name)?.[1];
  const twoLetters = halogen ?? (isTwoLetters ? name.slice(0, 2) : '');
  return readElement(twoLetters) ?? readElement(/[A-Za-z]/.exec(name)?.[0] ?? '');
}

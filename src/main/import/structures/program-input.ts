import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { ANGSTROM_PER_BOHR } from '../../../shared/chem/units.ts';
import type { Coordinates } from '../../../shared/model/molecule.ts';
import { limits } from '../limits.ts';
import { quoted, refusal } from '../refusal.ts';
import { decodeText } from '../text.ts';
import {
  addAtom,
  type Frame,
  isSanePosition,
  readDecimal,
  readElement,
  type StructureRecord,
} from './record.ts';
import { readXyz } from './xyz.ts';
import { placeAtom } from './z-matrix.ts';

interface Line {
  text: string;
  line: number;
}

type Layout = 'cartesian' | 'z-matrix' | 'references first';

const numbered = (text: string, comment: RegExp): Line[] =>
  text.split('\n').map((content, index) => ({ text: content.replace(comment, '').trim(), line: index + 1 }));

const recordOf = (line: number, frames: Frame[], charge: string, multiplicity: string): StructureRecord => ({
  line,
  title: '',
  fields: new Map(),
  molblocks: [],
  frames,
  charge: Number(charge) + 0,
  multiplicity: Number(multiplicity),
  hydrogens: 'all',
});

export const orcaGeometry =
  /^[ \t]*\*[ \t]*(xyzfile|xyz|internal|int|gzmt)[ \t]+([+-]?\d+)[ \t]+([1-9]\d*)(.*)/im;

/** The geometry, charge and multiplicity of the first job. */
export function readOrcaInput(text: string, file?: string): StructureRecord[] {
  const lines = numbered(text, /#[^#]*#?/g);
  const start = lines.findIndex((line) => orcaGeometry.test(line.text));
  if (start < 0) {
    throw refusal(
      'This ORCA input has no geometry block.',
      'Give it as "* xyz CHARGE MULTIPLICITY", the atoms, and "*".',
      { file },
    );
  }
  const { line } = lines[start];
  const [, kind, charge, multiplicity, rest] = orcaGeometry.exec(lines[start].text) ?? [];
  if (kind.toLowerCase() === 'xyzfile') {
    const path = resolve(
      dirname(file ?? '.'),
      rest
        .replace(/\*$/, '')
        .trim()
        .replace(/^"(.*)"$/, '$1'),
    );
    const frames = readXyz(readBeside(path, file, line), path).flatMap((record) => record.frames);
    return [recordOf(line, frames, charge, multiplicity)];
  }
  const end = lines.findIndex((next, index) => index > start && next.text.endsWith('*'));
  if (end < 0) throw refusal('The geometry block is never closed.', 'End it with "*".', { file, line });
  const atoms = lines
    .slice(start + 1, end + 1)
    .map((atom) => ({ ...atom, text: atom.text.replace(/\*$|\$/g, '').trim() }))
    .filter((atom) => atom.text);
  const inBohr = lines.some((next) => /^!.*\bbohrs\b/i.test(next.text));
  const layout = /^xyz/i.test(kind) ? 'cartesian' : /^gzmt/i.test(kind) ? 'z-matrix' : 'references first';
  return [
    recordOf(line, [readAtoms(atoms, () => layout, new Map(), inBohr, { file, line })], charge, multiplicity),
  ];
}

function readBeside(path: string, file: string | undefined, line: number): string {
  let bytes: Buffer | undefined;
  try {
    const found = statSync(path);
    if (found.isFile() && found.size <= limits.fileBytes) bytes = readFileSync(path);
  } catch {
    // Reported below, with the line that names the file.
  }
  if (!bytes)
    throw refusal(`The geometry file ${quoted(path)} cannot be read.`, 'Put it beside the input.', {
      file,
      line,
    });
  return decodeText(bytes, path).text;
}

/** The geometry, charge and multiplicity of the first job. */
export function readGaussianInput(text: string, file?: string): StructureRecord[] {
  const lines = numbered(text, /(?<=\S\s*)!.*/).filter((line) => !line.text.startsWith('!'));
  const sections: Line[][] = [[]];
  for (const line of lines.slice(
    Math.max(
      0,
      lines.findIndex((next) => next.text.startsWith('#')),
    ),
  )) {
    if (line.text) sections[sections.length - 1].push(line);
    else sections.push([]);
  }
  const chargeLine = /^([+-]?\d+)[\s,]+([1-9]\d*)(?:[\s,]+[+-]?\d+)*$/;
  const at = sections.findIndex(
    (section, index) => index > 0 && section.length > 1 && chargeLine.test(section[0].text),
  );
  if (at < 0) {
    const remedy =
      'It needs the route, a title, then the charge and multiplicity with the atoms below; a checkpoint is not read.';
    throw refusal('This Gaussian input has no geometry.', remedy, { file });
  }
  const [first, ...rest] = sections[at];
  const [, charge, multiplicity] = chargeLine.exec(first.text) ?? [];
  const heading = rest.findIndex((line) => /^(variables|constants):?$/i.test(line.text));
  const atoms = heading < 0 ? rest : rest.slice(0, heading);
  const variables = new Map<string, number>();
  for (const line of [...rest.slice(atoms.length), ...sections.slice(at + 1, at + 3).flat()]) {
    const [name, value] = line.text.split(/[\s=,]+/);
    if (!variables.has(name.toLowerCase())) variables.set(name.toLowerCase(), readDecimal(value));
  }
  const inBohr = /units?\s*[=(]+[^)\s]*\b(au|bohr)/i.test(sections[0].map((line) => line.text).join(' '));
  // Cartesian lines have three numbers, perhaps after a 0 or -1 that says whether the atom is frozen.
  const layoutOf = (words: string[]): Layout => {
    if (words.length >= 4 && /^(0|-1)$/.test(words[0]) && !Number.isNaN(readDecimal(words[3]))) words.shift();
    else if (words.length === 0 || (words.length !== 3 && !/\./.test(words[0]))) return 'z-matrix';
    return 'cartesian';
  };
  const frame = readAtoms(atoms, layoutOf, variables, inBohr, { file, line: first.line });
  return [recordOf(first.line, [frame], charge, multiplicity)];
}

function readAtoms(
  lines: Line[],
  layoutOf: (words: string[]) => Layout,
  variables: Map<string, number>,
  inBohr: boolean,
  place: { file?: string; line: number },
): Frame {
  const frame: Frame = { elements: [], coordinates: [] };
  const labels = new Map<string, number>();
  const placed: Coordinates = [];
  const valueOf = (word = '') => {
    const named = variables.get(word.replace(/^[+-]/, '').toLowerCase());
    return /^[+-]?[a-z]/i.test(word) && named !== undefined
      ? named * (word.startsWith('-') ? -1 : 1)
      : readDecimal(word);
  };
  const atomOf = (word = '') =>
    /^\d+$/.test(word) ? Number(word) - 1 : (labels.get(word.toLowerCase()) ?? -1);
  for (const { text, line } of lines) {
    const [label, ...words] = text.replace(/\s*\([^()]*\)/g, '').split(/[\s,]+/);
    const layout = layoutOf(words);
    const position =
      layout === 'cartesian'
        ? words.slice(0, 3).map(valueOf)
        : layout === 'z-matrix'
          ? placeAtom(
              placed,
              [words[0], words[2], words[4]].map(atomOf),
              [words[1], words[3], words[5]].map(valueOf),
            )
          : placeAtom(placed, words.slice(0, 3).map(atomOf), words.slice(3, 6).map(valueOf));
    const isDummy = /^(X|Xx|DA)\d*$/i.test(label);
    const atom = /:|-Bq/i.test(label) ? undefined : readElement(label);
    if (!isSanePosition(position) || !(atom || isDummy)) {
      const remedy =
        'Give an element and its coordinates. Ghost atoms, point charges and lattice vectors cannot be used.';
      throw refusal(`Cannot read the atom ${quoted(text)}.`, remedy, { ...place, line });
    }
    labels.set(label.toLowerCase(), placed.length / 3);
    placed.push(...position);
    // Gaussian writes O(Iso=18), and ORCA M = 17.999 after the coordinates.
    const isotope = Math.round(Number(/\b(?:iso|m) ?= ?([\d.]+)/i.exec(text)?.[1])) || atom?.isotope;
    if (atom)
      addAtom(
        frame,
        { ...atom, isotope },
        position.map((value) => value * (inBohr ? ANGSTROM_PER_BOHR : 1)),
      );
  }
  if (frame.elements.length === 0)
    throw refusal('The geometry has no atoms.', 'Add them below this line.', place);
  return frame;
}

// What has to be known of a MOL record, V2000 or V3000, before RDKit reads it or beyond what RDKit tells.

import { readElement } from './record.ts';

/** The words of each line of a V3000 block, after "M  V30". Undefined where there is no such block. */
function v3000Block(molblock: string, name: 'ATOM' | 'BOND'): string[][] | undefined {
  const block = new RegExp(`BEGIN ${name}\\s*\\n([^]*?)\\nM {2}V30 END ${name}`).exec(molblock)?.[1];
  return block
    ?.replaceAll('-\nM  V30 ', '')
    .split('\n')
    .map((line) => line.split(/\s+/).slice(2));
}

export function atomsOf(molblock: string, atomCount: number) {
  return (
    v3000Block(molblock, 'ATOM')?.map(([, label = '', x, y, z, map]) => ({
      atom: readElement(label),
      position: [x, y, z].map(Number),
      mapNumber: Number(map),
    })) ??
    molblock
      .split('\n', 4 + atomCount)
      .slice(4)
      .map((line) => ({
        atom: readElement(line.slice(31, 34).trim()),
        position: [0, 10, 20].map((column) => Number(line.slice(column, column + 10))),
        mapNumber: Number(line.slice(60, 63)),
      }))
  );
}

/** Above it come the dative bond and the hydrogen bond. */
const LAST_COVALENT_TYPE = 8;

/** Between atoms that are numbered in the order in which the bonds name them. */
export function covalentBondsOf(molblock: string, atomCount: number): [number, number][] {
  const lines = molblock.split('\n');
  const bonds =
    v3000Block(molblock, 'BOND')?.map(([, type, a, b]) => [a, b, type]) ??
    lines
      .slice(4 + atomCount, 4 + atomCount + Number(lines[3].slice(3, 6)))
      .map((line) => [0, 3, 6].map((column) => line.slice(column, column + 3)));
  const indices = new Map<number, number>();
  const indexOf = (id: number) => indices.get(id) ?? indices.set(id, indices.size).size - 1;
  return bonds
    .map((words) => words.map(Number))
    .filter(([, , type]) => type <= LAST_COVALENT_TYPE)
    .map(([a, b]) => [indexOf(a), indexOf(b)]);
}

/** The aliases that say more than an atom's name does: "OMe" or "CF3", but not "C12" on a carbon. */
export function groupLabelsOf(molblock: string): { atom: number; label: string }[] {
  return Array.from(molblock.matchAll(/^A {2}([ \d]{3}) *\n(.+)/gm), ([, number, label]) => ({
    atom: Number(number) - 1,
    label: label.trim(),
  })).filter(({ atom, label }) => {
    const symbol = molblock
      .split('\n', 5 + atom)
      [4 + atom]?.slice(31, 34)
      .trim();
    return label.replace(/H?\d*$/, '') !== symbol && label.replace(/\d+$/, '') !== symbol;
  });
}

import type { Bond, Molecule } from '../model/molecule.ts';
import { graphOf, UNCONNECTED } from './graph.ts';

const symbolOfBond = ({ aromatic, order, dative }: Bond) =>
  dative ? '~' : aromatic ? ':' : ['', '=', '#'][order - 1];

/**
 * A SMARTS that finds the picked atoms, mapped in order, and the paths between them. With a `reach` it also
 * asks for their numbers of neighbours and hydrogens, and for the heavy atoms that many bonds around.
 */
export function writeSmarts(molecule: Molecule, picked: readonly number[], reach: number): string {
  const { neighbours, distances } = graphOf(molecule);
  const isHydrogen = (atom: number) => molecule.atoms[atom].element === 'H';
  const core = new Set(picked);
  for (const [index, start] of picked.entries()) {
    const end = picked.slice(0, index).findLast((other) => distances[start][other] !== UNCONNECTED) ?? start;
    for (let atom = start; atom !== end; core.add(atom)) {
      atom = neighbours[atom].find((next) => distances[next][end] < distances[atom][end])!;
    }
  }
  const isNear = (atom: number) =>
    [...core].some((own) => distances[own][atom] !== UNCONNECTED && distances[own][atom] <= reach);
  const unwritten = new Set(
    [...neighbours.keys()].filter((atom) => core.has(atom) || (!isHydrogen(atom) && isNear(atom))),
  );

  function writeAtom(atom: number): string {
    const { element, aromatic } = molecule.atoms[atom];
    const map = picked.includes(atom) ? `:${picked.indexOf(atom) + 1}` : '';
    if (element === 'H') return `[#1${map}]`;
    // A neighbouring carbon may be aliphatic in one system of a series and aromatic in the next.
    if (element === 'C' && !core.has(atom)) return '[#6]';
    const counts = `X${neighbours[atom].length}H${neighbours[atom].filter(isHydrogen).length}`;
    return `[${aromatic ? element.toLowerCase() : element}${reach > 0 && core.has(atom) ? counts : ''}${map}]`;
  }

  // Rings are left open: the tree matches wherever the ring does.
  function writeFrom(atom: number): string {
    const branches = molecule.bonds.flatMap((bond) => {
      const next = bond.atoms[1 - bond.atoms.indexOf(atom)];
      return bond.atoms.includes(atom) && unwritten.delete(next) ? [{ bond, next }] : [];
    });
    const written = branches.map(({ bond, next }) => symbolOfBond(bond) + writeFrom(next));
    return (
      writeAtom(atom) +
      written.map((text, index) => (index < written.length - 1 ? `(${text})` : text)).join('')
    );
  }
  return picked.flatMap((atom) => (unwritten.delete(atom) ? [writeFrom(atom)] : [])).join('.');
}

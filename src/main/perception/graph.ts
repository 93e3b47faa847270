import type { Mol } from '@rdkit/rdkit';
import { symbolOf } from '../../shared/chem/elements.ts';
import type { Atom, Bond, Molecule, StereoBond, StereoCentre } from '../../shared/model/molecule.ts';

/** A molecule before its canonical SMILES and its handedness are known. */
export type Graph = Omit<Molecule, 'smiles' | 'achiral'>;

/** RDKit read it, but it is no definite molecule. The message is a sentence for the user. */
export class IndefiniteMolecule extends Error {}

interface RdkitJson {
  atoms: { z?: number; impHs?: number; chg?: number; nRad?: number; isotope?: number; stereo?: string }[];
  bonds: { atoms: [number, number]; bo?: number; stereo?: string; stereoAtoms?: [number, number] }[];
  extensions: { name: string; aromaticAtoms?: number[]; aromaticBonds?: number[] }[];
}

const DATIVE = 17;

interface Connections {
  atoms: unknown[];
  bonds: Pick<Bond, 'atoms'>[];
}

export function neighboursIn({ atoms, bonds }: Connections) {
  const neighbours = atoms.map((): number[] => []);
  for (const { atoms: pair } of bonds) {
    neighbours[pair[0]].push(pair[1]);
    neighbours[pair[1]].push(pair[0]);
  }
  return neighbours;
}

export const plainAtom = (element: string): Atom => ({
  element,
  formalCharge: 0,
  radicalElectrons: 0,
  aromatic: false,
  symmetryClass: 0,
});

/** The atoms as written, then their implied hydrogens. Symmetry classes are not yet set. */
export function graphOf(mol: Mol): { graph: Graph; writtenAtoms: number } {
  const [json] = (JSON.parse(mol.get_json()) as { molecules: RdkitJson[] }).molecules;
  const aromaticAtoms = new Set(json.extensions[0]?.aromaticAtoms);
  const aromaticBonds = new Set(json.extensions[0]?.aromaticBonds);
  const atoms = json.atoms.map(({ z = 6, chg = 0, nRad = 0, isotope }, index): Atom => {
    const element = symbolOf(z);
    if (!element) {
      const kind = z === 0 ? 'a placeholder (* or R), not an element' : 'heavier than lawrencium';
      throw new IndefiniteMolecule(`Atom ${index + 1} is ${kind}.`);
    }
    const atom = plainAtom(element);
    atom.formalCharge = chg;
    atom.radicalElectrons = nRad;
    atom.aromatic = aromaticAtoms.has(index);
    if (isotope) atom.isotope = isotope;
    return atom;
  });
  const bonds = json.bonds.map(({ atoms: pair, bo = 1 }, index): Bond => {
    if (bo === DATIVE) return { atoms: pair, order: 1, aromatic: false, dative: true };
    if (bo === 1 || bo === 2 || bo === 3)
      return { atoms: pair, order: bo, aromatic: aromaticBonds.has(index) };
    throw new IndefiniteMolecule(
      `The bond between atoms ${pair[0] + 1} and ${pair[1] + 1} is not single, double, triple or dative.`,
    );
  });
  json.atoms.forEach(({ impHs = 0 }, index) => {
    for (let added = 0; added < impHs; added++) {
      bonds.push({ atoms: [index, atoms.length], order: 1, aromatic: false });
      atoms.push(plainAtom('H'));
    }
  });
  const neighbours = neighboursIn({ atoms, bonds });
  const stereoCentres = json.atoms.flatMap(({ stereo }, atom): StereoCentre[] => {
    if (stereo !== 'cw' && stereo !== 'ccw') return [];
    const [a, b, c] = neighbours[atom];
    return [{ atom, neighbours: stereo === 'ccw' ? [a, b, c] : [a, c, b] }];
  });
  const stereoBonds = json.bonds.flatMap(({ atoms: [b, c], stereo, stereoAtoms }): StereoBond[] =>
    stereoAtoms && (stereo === 'cis' || stereo === 'trans')
      ? [{ atoms: [stereoAtoms[0], b, c, stereoAtoms[1]], cis: stereo === 'cis' }]
      : [],
  );
  return { graph: { atoms, bonds, stereoCentres, stereoBonds }, writtenAtoms: json.atoms.length };
}

/** The atoms named in `order`, in that order, with the bonds and the stereo among them. */
export function rearrange(graph: Graph, order: number[]): Graph {
  const place = graph.atoms.map(() => -1);
  order.forEach((atom, index) => (place[atom] = index));
  const moved = <Atoms extends number[]>(atoms: Atoms) => atoms.map((atom) => place[atom]) as Atoms;
  const isKept = (item: { atoms: number[] }) => item.atoms.every((atom) => place[atom] >= 0);
  return {
    atoms: order.map((atom) => graph.atoms[atom]),
    bonds: graph.bonds.filter(isKept).map((bond) => ({ ...bond, atoms: moved(bond.atoms) })),
    stereoCentres: graph.stereoCentres
      .filter(({ atom }) => place[atom] >= 0)
      .map(({ atom, neighbours }) => ({ atom: place[atom], neighbours: moved(neighbours) })),
    stereoBonds: graph.stereoBonds.filter(isKept).map((bond) => ({ ...bond, atoms: moved(bond.atoms) })),
  };
}

/** The atoms that can be reached from `start` without passing `barrier`, nearest first. */
export function reachable(neighbours: number[][], start: number, barrier = -1): number[] {
  const found = new Set([start]);
  for (const atom of found) for (const next of neighbours[atom]) if (next !== barrier) found.add(next);
  return [...found];
}

/** The atoms of each connected part, ascending. */
export function fragmentsOf(graph: Connections): number[][] {
  const neighbours = neighboursIn(graph);
  const seen = new Uint8Array(neighbours.length);
  const fragments: number[][] = [];
  for (let start = 0; start < neighbours.length; start++) {
    if (seen[start]) continue;
    const fragment = reachable(neighbours, start).sort((a, b) => a - b);
    for (const atom of fragment) seen[atom] = 1;
    fragments.push(fragment);
  }
  return fragments;
}

/** Whether `triple`, three of the centre's neighbours, spans a positive volume. */
export function isRightHanded(centre: StereoCentre, triple: number[]): boolean {
  // The fourth neighbour, or the lone pair, has place 3 in both lists.
  const places = triple.map((atom) => (centre.neighbours.indexOf(atom) + 4) % 4);
  places.push(6 - places[0] - places[1] - places[2]);
  let swaps = 0;
  for (let i = 0; i < 3; i++) for (let j = i + 1; j < 4; j++) if (places[i] > places[j]) swaps++;
  return swaps % 2 === 0;
}

/** Whether `first`, a substituent of the bond's first atom, and `second`, of its second, are on one side. */
export const areCis = ({ atoms, cis }: StereoBond, first: number, second: number): boolean =>
  cis === ((first === atoms[0]) === (second === atoms[3]));

export const inverted = ({ atom, neighbours: [a, b, c] }: StereoCentre): StereoCentre => ({
  atom,
  neighbours: [a, c, b],
});

export const mirrored = (graph: Graph): Graph => ({
  ...graph,
  stereoCentres: graph.stereoCentres.map(inverted),
});

/** In Hill order. */
export function formulaOf({ atoms }: Pick<Graph, 'atoms'>): string {
  const counts = new Map<string, number>();
  for (const atom of atoms) counts.set(atom.element, (counts.get(atom.element) ?? 0) + 1);
  const first = counts.has('C') ? ['C', 'H'].filter((symbol) => counts.has(symbol)) : [];
  return [...new Set([...first, ...[...counts.keys()].sort()])]
    .map((symbol) => (counts.get(symbol) === 1 ? symbol : symbol + counts.get(symbol)))
    .join('');
}

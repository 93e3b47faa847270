import { isMetal } from '../../shared/chem/elements.ts';
import type { Bond } from '../../shared/model/molecule.ts';
import { areCis, type Graph, IndefiniteMolecule, inverted, isRightHanded, neighboursIn } from './graph.ts';
import { parseSmiles } from './molecule.ts';
import type { Rdkit } from './rdkit.ts';

// RDKit's own writer chooses the order of the atoms, and the user's atom numbers would change with it.

// prettier-ignore
const impliedValences: Record<string, number[]> = {
  B: [3], C: [4], N: [3], O: [2], P: [3, 5], S: [2, 4, 6], F: [1], Cl: [1], Br: [1], I: [1],
};

export interface WrittenSmiles {
  smiles: string;
  canonicalSmiles: string;
  /** For each atom of the graph, its index in the SMILES with hydrogens added. */
  atomOrder: number[];
}

/** An order in which every atom follows a neighbour, without the hydrogens that a SMILES can imply. */
export function depthFirstOrder(graph: Graph): number[] {
  const neighbours = neighboursIn(graph);
  const marksStereo = new Set(graph.stereoBonds.flatMap(({ atoms }) => atoms));
  const isImplied = (atom: number) => {
    const { element, isotope, mapNumber, formalCharge } = graph.atoms[atom];
    if (element !== 'H' || isotope || mapNumber || formalCharge || neighbours[atom].length !== 1)
      return false;
    const [parent] = neighbours[atom];
    const parentElement = graph.atoms[parent].element;
    if (parentElement === 'H' || isMetal(parentElement)) return false;
    return !(marksStereo.has(atom) && neighbours[parent].length === 2);
  };
  const order = new Set<number>();
  const visit = (atom: number) => {
    if (order.has(atom) || isImplied(atom)) return;
    order.add(atom);
    for (const next of neighbours[atom].toSorted((a, b) => a - b)) visit(next);
  };
  graph.atoms.forEach((_, atom) => visit(atom));
  return [...order];
}

/**
 * A SMILES with the atoms of `written` in just that order; the others must be ordinary hydrogens.
 * It is read back, so the stereo that RDKit finds in it is sure to be the graph's.
 */
export function writeSmiles(rdkit: Rdkit, graph: Graph, written: number[]): WrittenSmiles {
  const neighbours = neighboursIn(graph);
  const isWritten = new Set(written);
  const order = [...written, ...written.flatMap((atom) => neighbours[atom].filter((n) => !isWritten.has(n)))];
  const atomOrder = graph.atoms.map(() => 0);
  order.forEach((atom, index) => (atomOrder[atom] = index));

  let smiles = spell(graph, written);
  let parsed = parseSmiles(rdkit, smiles);
  // Readers differ on where a lone pair stands among the neighbours. Such marks are turned to suit RDKit.
  const misread = () =>
    graph.stereoCentres.filter(({ atom, neighbours: triple }) => {
      const found = parsed.graph.stereoCentres.find((centre) => centre.atom === atomOrder[atom]);
      const moved = triple.map((next) => atomOrder[next]);
      return found && !isRightHanded(found, moved);
    });
  const wrong = misread();
  if (wrong.length > 0) {
    const stereoCentres = graph.stereoCentres.map((centre) =>
      wrong.includes(centre) ? inverted(centre) : centre,
    );
    smiles = spell({ ...graph, stereoCentres }, written);
    parsed = parseSmiles(rdkit, smiles);
  }
  const bondsAgree = parsed.graph.stereoBonds.every(({ atoms, cis }) => {
    const [a, b, c, d] = atoms.map((atom) => order[atom]);
    return graph.stereoBonds.every(
      (bond) =>
        !(bond.atoms[1] === b && bond.atoms[2] === c && areCis(bond, a, d) !== cis) &&
        !(bond.atoms[1] === c && bond.atoms[2] === b && areCis(bond, d, a) !== cis),
    );
  });
  if (!bondsAgree || misread().length > 0 || parsed.graph.atoms.length !== graph.atoms.length) {
    throw new IndefiniteMolecule('This molecule cannot be written as a SMILES with its stereo.');
  }
  return { smiles, canonicalSmiles: parsed.canonicalSmiles, atomOrder };
}

function spell(graph: Graph, written: number[]): string {
  const place = new Map(written.map((atom, index) => [atom, index]));
  const bondsAt = graph.atoms.map(() => new Map<number, Bond>());
  for (const bond of graph.bonds) {
    const [a, b] = bond.atoms;
    bondsAt[a].set(b, bond);
    bondsAt[b].set(a, bond);
  }
  const rises = slopes(graph, bondsAt, place);
  const bondText = (from: number, to: number): string => {
    const bond = bondsAt[from].get(to) as Bond;
    const rise = rises.get(bond);
    if (bond.dative) return bond.atoms[0] === from ? '->' : '<-';
    if (rise !== undefined) return rise === (bond.atoms[0] === from) ? '/' : '\\';
    if (bond.order === 3) return '#';
    if (bond.aromatic) return '';
    if (bond.order === 2) return '=';
    return graph.atoms[from].aromatic && graph.atoms[to].aromatic ? '-' : '';
  };

  // Each atom hangs from the latest open branch that it is bonded to. Its other bonds are ring closures.
  const parents = new Map<number, number>();
  const children = graph.atoms.map((): number[] => []);
  const branch: number[] = [];
  for (const atom of written) {
    while (branch.length > 0 && !bondsAt[atom].has(branch[branch.length - 1])) branch.pop();
    if (branch.length > 0) {
      parents.set(atom, branch[branch.length - 1]);
      children[branch[branch.length - 1]].push(atom);
    }
    branch.push(atom);
  }

  const openRings: (Bond | undefined)[] = [];
  const spellFrom = (atom: number): string => {
    const parent = parents.get(atom);
    const around = [...bondsAt[atom].keys()];
    const hydrogens = around.filter((next) => !place.has(next));
    const closures = around.filter(
      (next) => place.has(next) && next !== parent && parents.get(next) !== atom,
    );
    const closed: number[] = [];
    const labels = closures.map((next) => {
      const bond = bondsAt[atom].get(next);
      const open = openRings.indexOf(bond);
      if (open >= 0) closed.push(open);
      const slot = open >= 0 ? open : [...openRings, undefined].indexOf(undefined);
      openRings[slot] = bond;
      const label = slot < 9 ? `${slot + 1}` : slot < 99 ? `%${slot + 1}` : `%(${slot + 1})`;
      return open >= 0 ? label : bondText(atom, next) + label;
    });
    for (const slot of closed) openRings[slot] = undefined;

    const centre = graph.stereoCentres.find((candidate) => candidate.atom === atom);
    const seen = [...(parent === undefined ? [] : [parent]), ...hydrogens, ...closures, ...children[atom]];
    const mark = !centre ? '' : isRightHanded(centre, seen.slice(0, 3)) ? '@' : '@@';
    const branches = children[atom].map((child, index) => {
      const text = bondText(atom, child) + spellFrom(child);
      return index < children[atom].length - 1 ? `(${text})` : text;
    });
    return (
      atomText(graph, atom, [...bondsAt[atom].values()], hydrogens.length, mark) +
      labels.join('') +
      branches.join('')
    );
  };
  return written
    .filter((atom) => !parents.has(atom))
    .map(spellFrom)
    .join('.');
}

function atomText(graph: Graph, index: number, bonds: Bond[], hydrogens: number, mark: string): string {
  const { element, aromatic, formalCharge, radicalElectrons, isotope, mapNumber } = graph.atoms[index];
  const symbol = aromatic ? element.toLowerCase() : element;
  const valence = bonds.reduce((sum, bond) => sum + bond.order, 0);
  const isPlain =
    !(mark || formalCharge || radicalElectrons || isotope || mapNumber) &&
    bonds.every((bond) => !bond.dative) &&
    !(aromatic && element !== 'C' && hydrogens > 0) &&
    impliedValences[element]?.find((implied) => implied >= valence - hydrogens) === valence;
  if (isPlain) return symbol;
  const count = (text: string, number: number) => (number === 0 ? '' : number === 1 ? text : text + number);
  const charge = count(formalCharge > 0 ? '+' : '-', Math.abs(formalCharge));
  return `[${isotope ?? ''}${symbol}${mark}${count('H', hydrogens)}${charge}${mapNumber ? `:${mapNumber}` : ''}]`;
}

/** For the bonds that get a slash: whether each rises from its first atom to its second. */
function slopes(graph: Graph, bondsAt: Map<number, Bond>[], place: Map<number, number>): Map<Bond, boolean> {
  const substituents = (end: number) =>
    [...bondsAt[end]].filter(([next, bond]) => place.has(next) && bond.order === 1 && !bond.dative);
  const marked = new Set<Bond>();
  for (const end of graph.stereoBonds.flatMap(({ atoms }) => [atoms[1], atoms[2]])) {
    const bonds = substituents(end).map(([, bond]) => bond);
    if (bonds.length > 0 && !bonds.some((bond) => marked.has(bond))) marked.add(bonds[0]);
  }

  // Around one double bond, the slope of any marked bond fixes all the others.
  const ties = graph.stereoBonds.map(({ atoms: [a, b, c, d], cis }) =>
    [b, c].flatMap((end) =>
      substituents(end)
        .filter(([, bond]) => marked.has(bond))
        .map(([next, bond]) => {
          const isOnSideOfA = end === b ? next === a : (next === d) === cis;
          return { bond, sense: isOnSideOfA === (bond.atoms[0] === end) };
        }),
    ),
  );
  const rises = new Map<Bond, boolean>();
  const settle = (bond: Bond, rise: boolean) => {
    if (rises.has(bond)) return;
    rises.set(bond, rise);
    for (const tie of ties) {
      const known = tie.find((member) => member.bond === bond);
      if (known) for (const other of tie) settle(other.bond, rise === (other.sense === known.sense));
    }
  };
  for (const bond of marked) settle(bond, true);
  return rises;
}

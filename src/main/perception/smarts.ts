import type { Mol } from '@rdkit/rdkit';
import { findAutomorphism, type Condition, type Pin } from '../../shared/chem/automorphism.ts';
import { graphOf, perMolecule } from '../../shared/chem/graph.ts';
import type { Sites } from '../../shared/chem/measures.ts';
import { readPattern } from '../../shared/chem/smarts-pattern.ts';
import type { Measure } from '../../shared/model/measure.ts';
import type { Molecule } from '../../shared/model/molecule.ts';
import { UserError } from '../../shared/model/problem.ts';
import { areCis, isRightHanded } from './graph.ts';
import { loadRdkit, type Rdkit, withMol } from './rdkit.ts';
import { depthFirstOrder, writeSmiles } from './write-smiles.ts';

export type Picking = Pick<Measure, 'type' | 'smarts' | 'atoms' | 'exclude_smarts' | 'exclude_atoms'>;

const MATCH_LIMIT = 20_000;

const sitesByPicking = perMolecule(() => new Map<string, Sites>());

/** Where a measure applies. Throws a `UserError` for a SMARTS that cannot be read or matches without end. */
export async function findSites(molecule: Molecule, picking: Picking): Promise<Sites> {
  const { type, smarts, atoms, exclude_smarts, exclude_atoms } = picking;
  const key = JSON.stringify([type, smarts, atoms, exclude_smarts, exclude_atoms]);
  const known = sitesByPicking(molecule).get(key);
  if (known) return known;

  const rdkit = await loadRdkit();
  const numbered = (atoms ?? []).map((number) => number - 1);
  const byNumber = numbered.every((atom) => atom < molecule.atoms.length) ? [[numbered]] : [];
  const sites = {
    groups:
      smarts === null
        ? byNumber
        : groupEquivalent(molecule, findMatches(rdkit, molecule, smarts), type !== 'sterimol'),
    excluded: [
      ...(exclude_atoms ?? []).map((number) => number - 1),
      ...(exclude_smarts === null ? [] : findMatches(rdkit, molecule, exclude_smarts).flat()),
    ],
  };
  sitesByPicking(molecule).set(key, sites);
  return sites;
}

/** Parses a SMARTS and frees it after `apply`. */
export function withQuery<Result>(rdkit: Rdkit, smarts: string, apply: (query: Mol) => Result): Result {
  const query = rdkit.get_qmol(smarts);
  if (!query)
    throw new UserError(`${smarts} is not a valid SMARTS.`, 'Check its brackets, rings and symbols.');
  try {
    return apply(query);
  } finally {
    query.delete();
  }
}

/** A SMILES whose atom order is known: `places` gives each atom's index in the molecule, added hydrogens last. */
export function traceableSmiles(rdkit: Rdkit, molecule: Molecule): { smiles: string; places: number[] } {
  const unmapped = { ...molecule, atoms: molecule.atoms.map((atom) => ({ ...atom, mapNumber: undefined })) };
  const { smiles, atomOrder } = writeSmiles(rdkit, unmapped, depthFirstOrder(unmapped));
  return { smiles, places: atomOrder.map((_, written) => atomOrder.indexOf(written)) };
}

/** The picked atoms of every match, as indices of the molecule. */
function findMatches(rdkit: Rdkit, molecule: Molecule, smarts: string): number[][] {
  const { picked, namesHydrogen } = readPattern(smarts);
  const { smiles, places } = traceableSmiles(rdkit, molecule);
  const found = withQuery(rdkit, smarts, (query) =>
    withMol(rdkit, smiles, (mol) => {
      if (namesHydrogen) mol.add_hs_in_place();
      const options = { uniquify: false, useChirality: true, maxMatches: MATCH_LIMIT };
      return JSON.parse(mol.get_substruct_matches(query, JSON.stringify(options))) as
        { atoms: number[] }[] | object;
    }),
  );
  if (!Array.isArray(found)) return [];
  if (found.length === MATCH_LIMIT) {
    throw new UserError(`${smarts} matches in more than ${MATCH_LIMIT} ways.`, 'Make it more specific.');
  }
  return found.flatMap(({ atoms }) =>
    withResonancePartners(
      molecule,
      picked.map((at) => places[atoms[at]]),
    ),
  );
}

/** `C=O` finds one oxygen of a carboxylate only because of how it was drawn; the other counts as well. */
function withResonancePartners(molecule: Molecule, match: number[]): number[][] {
  const { neighbours, classes } = graphOf(molecule);
  const partnersOf = (atom: number) =>
    neighbours[atom].length === 1 && ['O', 'S'].includes(molecule.atoms[atom].element)
      ? neighbours[neighbours[atom][0]].filter((other) => classes[other] === classes[atom])
      : [atom];
  return match.reduce<number[][]>(
    (starts, atom) =>
      starts.flatMap((start) =>
        partnersOf(atom)
          .filter((partner) => !start.includes(partner))
          .map((partner) => [...start, partner]),
      ),
    [[]],
  );
}

/** Matches are equivalent when a renumbering that keeps, or wholly mirrors, the stated stereo relates them. */
function groupEquivalent(molecule: Molecule, matches: number[][], reversible: boolean): number[][][] {
  const graph = graphOf(molecule);
  const readings = (match: number[]) =>
    reversible && match.length > 1 ? [match, match.toReversed()] : [match];
  const distinct = new Map(matches.map((match) => [readings(match).map(String).sort()[0], match]));
  const conditions = [
    keepsStereo(molecule, false),
    ...(molecule.stereoCentres.length > 1 ? [keepsStereo(molecule, true)] : []),
  ];
  const areEquivalent = (first: number[], second: number[]) =>
    readings(second).some((reading) => {
      const pins = first.map((atom, index): Pin => [atom, reading[index]]);
      return conditions.some((condition) => findAutomorphism(graph, pins, condition));
    });
  const groups: number[][][] = [];
  for (const key of [...distinct.keys()].sort(new Intl.Collator('en', { numeric: true }).compare)) {
    const match = distinct.get(key)!;
    const group = groups.find(([first]) => areEquivalent(first, match));
    if (group) group.push(match);
    else groups.push([match]);
  }
  return groups;
}

function keepsStereo({ stereoCentres, stereoBonds }: Molecule, mirrored: boolean): Condition {
  const centres = new Map(stereoCentres.map((centre) => [centre.atom, centre]));
  return (atom, image) => {
    const centre = centres.get(atom);
    if (centre) {
      const other = centres.get(image[atom]);
      const triple = centre.neighbours.map((next) => image[next]);
      if (!other || isRightHanded(other, triple) === mirrored) return false;
    }
    return stereoBonds.every(({ atoms, cis }) => {
      const [a, b, c, d] = atoms.map((each) => image[each]);
      if ((atoms[1] !== atom && atoms[2] !== atom) || [a, b, c, d].includes(-1)) return true;
      return stereoBonds.some(
        (bond) =>
          (bond.atoms[1] === b && bond.atoms[2] === c && areCis(bond, a, d) === cis) ||
          (bond.atoms[1] === c && bond.atoms[2] === b && areCis(bond, d, a) === cis),
      );
    });
  };
}

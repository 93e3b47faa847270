import { isMetal } from '../../shared/chem/elements.ts';
import { type Graph, graphOf, neighboursIn } from '../perception/graph.ts';
import { type ParsedMolecule, parseSmiles, smilesAtom } from '../perception/molecule.ts';
import { type Rdkit, withMol } from '../perception/rdkit.ts';
import { looksLikeSmiles } from './columns.ts';
import { inWords, limits } from './limits.ts';
import { listed, quoted } from './refusal.ts';
import { RowFault, type RowProblem } from './row-problem.ts';
import { checkHeavyAtomCount } from './structures/geometry-checks.ts';

export interface TypedMolecule extends ParsedMolecule {
  /** The SMILES as typed, unless its CXSMILES extension changes the molecule. */
  smiles?: string;
  /** What followed it in the cell. */
  name?: string;
}

const GIVE_GEOMETRY = 'Give a 3D structure file of the isomer, and start the workflow with load_conformers.';

/** Reads a cell that is not blank. Throws where it holds no definite molecule. */
export function readSmilesCell(rdkit: Rdkit, cell: string, problems: RowProblem[]): TypedMolecule {
  const warn = (message: string, remedy: string, fix?: RowProblem['fix']) =>
    problems.push({ severity: 'warning', role: 'smiles', message, remedy, fix });
  // Copying from a page or a PDF brings invisible characters and typographic dashes.
  const text = cell
    .replace(/[\u00ad\u200b-\u200f\u2060\ufeff]/g, '')
    .replace(/\s+/g, ' ')
    .trim();
  const [typed] = text.split(' ', 1);
  const smiles = typed.replace(/[‐‑–−]/g, '-').replaceAll('≡', '#');
  const [, extension = '', name] = /^ ?(\|[^|]*\|)? ?(.*)$/.exec(text.slice(typed.length)) ?? [];
  if (smiles.length > limits.smilesCharacters || extension.length > 20 * limits.smilesCharacters) {
    const message = `The SMILES is longer than the limit of ${inWords(limits.smilesCharacters)} characters.`;
    throw new RowFault(message, 'Use a smaller model of the molecule.');
  }
  checkCharacters(smiles);
  checkHeavyAtomCount(heavyAtomsIn(smiles));
  if (name.startsWith('|'))
    throw new RowFault('The CXSMILES extension has no closing "|".', 'Copy it again.');
  if (/\b(Sg|LN|m|RG):/.test(extension)) {
    const message =
      'The CXSMILES describes a polymer or a family of molecules, or a bond to several atoms at once.';
    throw new RowFault(message, 'Write out one molecule, or give a 3D structure file.');
  }
  if (
    name &&
    (looksLikeSmiles(name.replaceAll(' ', '')) || /^[()=#@[\]\\/.]/.test(name)) &&
    isSplit(rdkit, smiles, name)
  ) {
    throw new RowFault(
      `There is a space inside the SMILES, before ${quoted(name)}.`,
      'Remove it, or put the name in a column of its own.',
      {
        label: 'Remove the space',
        value: smiles + name.replaceAll(' ', ''),
      },
    );
  }

  const bare = parseSmiles(rdkit, smiles);
  const parsed = /\^|[CH]:|\b(c|t|ctu|w[UD]?):/.test(extension)
    ? parseSmiles(rdkit, `${smiles} ${extension}`)
    : bare;
  checkSlashes(rdkit, smiles, bare.graph);
  if (name) {
    const value = `${smiles} ${extension}`.trim();
    warn(
      `Read as the SMILES ${smiles} and the name ${quoted(name)}.`,
      'Put names in a column of their own.',
      {
        label: 'Keep only the SMILES',
        value,
      },
    );
  }
  if (/[&o]\d+:|[|,]r[,|]/.test(extension)) {
    warn(
      'The CXSMILES marks stereo as relative or mixed. Only the isomer as written is computed.',
      'Add a row for each other diastereomer that you want.',
    );
  }
  if (smiles.includes('@')) warnOfLostStereo(smiles, parsed.graph, warn);
  if (smiles.split(/[/\\]/).length > 2 && hasCumulene(parsed.graph)) {
    warn('Cis or trans across a cumulene is not kept in a conformer search.', GIVE_GEOMETRY);
  }
  const phosphines = hiddenHydrogensAtDonors(parsed.graph, parsed.writtenAtoms);
  if (phosphines.length > 0 && !/\[(P|As|S)@*H/.test(smiles)) {
    warn(
      `By the rules of SMILES, atom ${listed(phosphines.map((atom) => atom + 1))} gets a hydrogen beside its bond to the metal.`,
      'If it is a neutral ligand, write a dative bond, as in CP(C)(C)->[Pd].',
    );
  }
  return {
    ...parsed,
    smiles: parsed.canonicalSmiles === bare.canonicalSmiles ? smiles : undefined,
    name: name || undefined,
  };
}

const heavyAtomsIn = (smiles: string): number =>
  smiles.replace(/\[\d*H[^a-z\]]*\]/g, '').match(smilesAtom)?.length ?? 0;

function checkCharacters(smiles: string): void {
  if (/^InChI=/i.test(smiles))
    throw new RowFault('This is an InChI, not a SMILES.', 'Convert it to a SMILES.');
  if (/^#[A-Z/0]+[!?]?$/.test(smiles)) {
    throw new RowFault(
      `The spreadsheet left the error ${smiles} in this cell.`,
      'Type the SMILES again, as text.',
    );
  }
  if (smiles.includes('>>'))
    throw new RowFault('This is a reaction.', 'Give each molecule a row of its own.');
  const stray = /[^\w()[\]=#@+\-./\\%:*$<>~]|_/u.exec(smiles);
  if (stray || smiles === '') {
    const message = `The character ${quoted(stray?.[0] ?? '')} at position ${(stray?.index ?? 0) + 1} has no place in a SMILES.`;
    throw new RowFault(message, 'Remove it, or copy the SMILES again from where it was drawn.');
  }
}

/** Whether the two parts make one SMILES, so that reading the second as a name would lose atoms. */
function isSplit(rdkit: Rdkit, smiles: string, rest: string): boolean {
  const joined = smiles + rest.replaceAll(' ', '');
  try {
    return heavyAtomsIn(joined) > limits.heavyAtoms || parseSmiles(rdkit, joined) !== undefined;
  } catch {
    return false;
  }
}

/** Given two substituents on one side, as in C=C(/F)/Cl, only RDKit's older perception declines to choose. */
function checkSlashes(rdkit: Rdkit, smiles: string, graph: Graph): void {
  if (graph.stereoBonds.length === 0 || smiles.split(/[/\\]/).length < 4) return;
  const sound = withMol(rdkit, smiles, graphOf, { legacyStereo: true }).graph.stereoBonds;
  const neighbours = neighboursIn(graph);
  const hasUnlikeNeighbours = (atom: number) =>
    new Set(neighbours[atom].map((next) => graph.atoms[next].symmetryClass)).size === neighbours[atom].length;
  for (const { atoms } of graph.stereoBonds) {
    const ends = atoms.slice(1, 3);
    if (sound.some((bond) => ends.includes(bond.atoms[1])) || !ends.every(hasUnlikeNeighbours)) continue;
    throw new RowFault(
      `The slashes at the double bond ${ends[0] + 1}=${ends[1] + 1} put two substituents of one atom on the same side.`,
      'Keep one slash at each end of the bond.',
    );
  }
}

function warnOfLostStereo(
  smiles: string,
  graph: Graph,
  warn: (message: string, remedy: string) => void,
): void {
  const tokens = smiles.match(smilesAtom) ?? [];
  const neighbours = neighboursIn(graph);
  const lost = tokens.flatMap((token, atom) => {
    if (!token.includes('@') || graph.stereoCentres.some((centre) => centre.atom === atom)) return [];
    return neighbours[atom].length === 2 || /@(SP|TB|OH|AL)/.test(token) ? [atom + 1] : [];
  });
  if (lost.length === 0) return;
  warn(
    `The stereo at atom ${listed(lost)} is not tetrahedral, and a conformer search does not keep it.`,
    GIVE_GEOMETRY,
  );
}

/** Three or more double bonds in a row. */
function hasCumulene({ bonds }: Graph): boolean {
  const doubles = bonds.filter(({ order }) => order === 2).map(({ atoms }) => atoms);
  const isInner = (atom: number) => doubles.filter((ends) => ends.includes(atom)).length === 2;
  return doubles.some((ends) => ends.every(isInner));
}

/** Phosphines and thioethers with a plain bond to a metal, which a reader fills up with a hydrogen. */
export function hiddenHydrogensAtDonors(graph: Graph, writtenAtoms: number): number[] {
  if (!graph.atoms.some(({ element }) => isMetal(element))) return [];
  const usualNeighbours: Record<string, number> = { P: 3, As: 3, S: 2, Se: 2 };
  return neighboursIn(graph).flatMap((around, atom) => {
    const metals = around.filter((next) => isMetal(graph.atoms[next].element)).length;
    const added = around.filter((next) => next >= writtenAtoms).length;
    const isDonor = around.length - metals - added === usualNeighbours[graph.atoms[atom].element];
    return isDonor && metals > 0 && added > 0 ? [atom] : [];
  });
}

import { findBonds } from '../../../shared/chem/bond-perception.ts';
import { element, isMetal } from '../../../shared/chem/elements.ts';
import { distance } from '../../../shared/chem/geometry.ts';
import { lewisStructure, type Skeleton } from '../../../shared/chem/lewis-structure.ts';
import { guessHydrogens, lacksHydrogens } from '../../../shared/chem/missing-hydrogens.ts';
import type { Atom, Bond } from '../../../shared/model/molecule.ts';
import { type Graph, neighboursIn, plainAtom, rearrange } from '../../perception/graph.ts';
import { parseSmiles } from '../../perception/molecule.ts';
import { type Rdkit, RdkitError } from '../../perception/rdkit.ts';
import { matchAtoms, withSymmetryClasses } from '../../perception/symmetry.ts';
import { depthFirstOrder, writeSmiles } from '../../perception/write-smiles.ts';
import { counted } from '../refusal.ts';
import { RowFault, type RowProblem } from '../row-problem.ts';
import type { TypedMolecule } from '../smiles-cell.ts';
import { signed, totalCharge } from '../spin-state.ts';
import { checkAtomCount, checkHeavyAtomCount, checkSpacing } from './geometry-checks.ts';
import type { Frame, Structure } from './record.ts';

/** What the row says beside its structure. */
export interface Stated {
  typed?: TypedMolecule;
  charge?: number;
  multiplicity?: number;
}

const GIVE_SMILES = 'Give its SMILES beside the structure file in a table, or use an SDF file.';

/** Gives bare atoms their graph, without stereo. Frames with the same bonds get the same object. */
export function frameReader(rdkit: Rdkit, record: Structure, stated: Stated, problems: RowProblem[]) {
  const known = new Map<string, Graph>();
  return (frame: Frame): Graph => {
    const { elements, coordinates } = frame;
    checkAtomCount(elements.length);
    checkHeavyAtomCount(elements.filter((symbol) => symbol !== 'H').length);
    checkSpacing(coordinates);
    const template = stated.typed && { ...stated.typed.graph, stereoCentres: [], stereoBonds: [] };
    const isInOrder = template && fitsAsItStands(template, frame);
    const skeleton = { elements, coordinates, bonds: isInOrder ? [] : findBonds(elements, coordinates) };
    // A ligand that comes and goes between frames makes no other compound.
    const key = `${elements.join()} ${skeleton.bonds.filter((pair) => !pair.some((atom) => isMetal(elements[atom]))).join(' ')}`;
    let graph = known.get(key);
    if (isInOrder) graph ??= template;
    else if (template) graph ??= fitTemplate(template, skeleton);
    else graph ??= perceive(rdkit, skeleton, frame, record, stated, problems);
    known.set(key, graph);
    return graph;
  };
}

/** Whether the atoms come in the order of the SMILES, as in the files that Molsemble writes. */
function fitsAsItStands({ atoms, bonds }: Graph, { elements, coordinates }: Frame): boolean {
  if (atoms.length !== elements.length || atoms.some((atom, index) => atom.element !== elements[index]))
    return false;
  return bonds.every(({ atoms: [a, b] }) => {
    if (isMetal(elements[a]) || isMetal(elements[b])) return true;
    return (
      distance(coordinates, a, b) <
      element(elements[a]).covalentRadiusA + element(elements[b]).covalentRadiusA + 0.5
    );
  });
}

/** Elements and connections alone, without the bonds to metals, on which a SMILES and a geometry may differ. */
function outline(elements: string[], pairs: [number, number][], atoms: number[]): Graph {
  const bonds = pairs
    .filter((pair) => !pair.some((atom) => isMetal(elements[atom])))
    .map((pair): Bond => ({ atoms: pair, order: 1, aromatic: false }));
  return withSymmetryClasses(
    rearrange({ atoms: elements.map(plainAtom), bonds, stereoCentres: [], stereoBonds: [] }, atoms),
  );
}

/** The graph of the SMILES in the order of the file, which may lack hydrogens. */
function fitTemplate(template: Graph, { elements, bonds }: Skeleton): Graph {
  const templateElements = template.atoms.map((atom) => atom.element);
  const compared = (symbols: string[]) =>
    symbols.flatMap((symbol, atom) =>
      symbol !== 'H' || elements.length === templateElements.length ? [atom] : [],
    );
  const [inFile, inTemplate] = [compared(elements), compared(templateElements)];
  const templatePairs = template.bonds.map((bond) => bond.atoms);
  const match = matchAtoms(
    outline(elements, bonds, inFile),
    outline(templateElements, templatePairs, inTemplate),
  );

  const order = elements.map(() => -1);
  match?.forEach((counterpart, index) => (order[inFile[index]] = inTemplate[counterpart]));
  const neighbours = neighboursIn(template);
  for (const pair of bonds) {
    const [hydrogen, parent] = elements[pair[0]] === 'H' ? pair : [pair[1], pair[0]];
    if (order[hydrogen] >= 0 || order[parent] < 0) continue;
    order[hydrogen] =
      neighbours[order[parent]].find((atom) => templateElements[atom] === 'H' && !order.includes(atom)) ?? -1;
  }
  if (order.includes(-1)) {
    throw new RowFault(
      'The atoms and bonds of the geometry are not those of the SMILES.',
      'Correct the SMILES, or leave it blank.',
    );
  }
  return rearrange(template, [...new Set([...order, ...templateElements.keys()])]);
}

function perceive(
  rdkit: Rdkit,
  found: Skeleton,
  frame: Frame,
  record: Structure,
  { charge, multiplicity }: Stated,
  problems: RowProblem[],
): Graph {
  const warn = (message: string, remedy: string, role?: 'charge') =>
    problems.push({ severity: 'warning', message, remedy, role });
  if (
    found.bonds.length === 0 &&
    found.elements.filter((symbol) => symbol === 'H' || symbol === 'C').length > 1
  ) {
    throw new RowFault(
      'No two atoms are close enough for a bond.',
      'Give the coordinates in Å, not in bohr.',
    );
  }
  const addsHydrogens = record.hydrogens !== 'all' && lacksHydrogens(found, record.hydrogens === 'unlikely');
  const skeleton = addsHydrogens ? guessHydrogens(found, charge) : found;
  checkAtomCount(skeleton.elements.length);
  const hasMetal = skeleton.elements.some(isMetal);
  const lewis = lewisStructure(
    skeleton,
    hasMetal ? (charge ?? 0) : addsHydrogens ? undefined : charge,
    multiplicity,
  );
  const noStructure = new RowFault(
    `No bonds and charges fit this geometry${charge === undefined ? '' : ` with charge ${signed(charge)}`}.`,
    `Check the charge and the atoms. ${GIVE_SMILES}`,
  );
  // Guessed hydrogens count only if they give a closed shell of the stated charge.
  const isOdd = (
    { radicalElectrons, formalCharge }: Pick<Atom, 'radicalElectrons' | 'formalCharge'>,
    atom: number,
  ) => radicalElectrons > 0 || (formalCharge > 0 && skeleton.elements[atom] === 'C');
  if (!lewis || (addsHydrogens && lewis.atoms.some(isOdd))) throw noStructure;
  if (charge !== undefined && totalCharge(lewis) !== charge) throw noStructure;

  const drawn: Graph = {
    atoms: lewis.atoms.map((atom, index) => ({
      ...plainAtom(skeleton.elements[index]),
      ...atom,
      isotope: frame.isotopes?.[index],
    })),
    bonds: lewis.bonds,
    stereoCentres: [],
    stereoBonds: [],
  };
  let graph: Graph;
  try {
    // RDKit checks the valences, and finds the aromatic rings.
    const { smiles, atomOrder } = writeSmiles(rdkit, drawn, depthFirstOrder(drawn));
    graph = rearrange(parseSmiles(rdkit, smiles).graph, atomOrder);
  } catch (error) {
    throw error instanceof RdkitError ? noStructure : error;
  }

  const added = skeleton.elements.length - found.elements.length;
  if (added > 0) {
    const message = `The file has no bond orders and lacks hydrogens. From lengths and angles, ${counted(added, 'hydrogen')} ${added > 1 ? 'were' : 'was'} added.`;
    warn(
      message,
      `Check the SMILES, above all for tautomers. If it is wrong: ${GIVE_SMILES.replace('G', 'g')}`,
    );
  } else problems.push({ severity: 'note', message: 'The bonds were derived from the geometry.' });
  const isOpenShell = graph.atoms.some((atom) => atom.radicalElectrons > 0) && multiplicity === undefined;
  if (charge === undefined && (hasMetal || isOpenShell || totalCharge(graph) !== 0)) {
    const reading = hasMetal
      ? 'It is taken as 0'
      : isOpenShell
        ? `It is taken as a radical of charge ${signed(totalCharge(graph))}`
        : `A closed shell needs ${signed(totalCharge(graph))}, which is taken`;
    warn(
      `The file gives no charge. ${reading}.`,
      'Give it in a "charge" column, or as "charge=0" on the comment line of an XYZ file.',
      'charge',
    );
  }
  return graph;
}

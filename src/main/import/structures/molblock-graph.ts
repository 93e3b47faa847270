import { isMetal } from '../../../shared/chem/elements.ts';
import type { Coordinates } from '../../../shared/model/molecule.ts';
import { type Graph, graphOf, neighboursIn, rearrange } from '../../perception/graph.ts';
import { type Rdkit, RdkitError, withMol } from '../../perception/rdkit.ts';
import { checkRingCount } from '../../perception/ring-count.ts';
import { withSymmetryClasses } from '../../perception/symmetry.ts';
import { counted, listed, quoted } from '../refusal.ts';
import { RowFault, type RowProblem } from '../row-problem.ts';
import { hiddenHydrogensAtDonors } from '../smiles-cell.ts';
import { checkAtomCount, checkHeavyAtomCount, checkSpacing } from './geometry-checks.ts';
import { atomsOf, covalentBondsOf, groupLabelsOf } from './molblock-lines.ts';
import { addAtom, type Frame, isSanePosition } from './record.ts';

/** The graph of a MOL record, and its coordinates unless it is a drawing. */
export function molblockGraph(
  rdkit: Rdkit,
  molblock: string,
  readFrame: (frame: Frame) => Graph,
  problems: RowProblem[],
): { graph: Graph; xyz?: Coordinates } {
  const counts = molblock.split('\n', 4)[3];
  const atomCount = Number(/^M {2}V30 COUNTS (\d+)/m.exec(molblock)?.[1] ?? counts.slice(0, 3));
  if (!(atomCount > 0)) {
    const message =
      atomCount === 0
        ? 'The record has no atoms.'
        : 'The record has no line with the counts of atoms and bonds.';
    throw new RowFault(message, 'Draw the molecule and save it again, or remove the record.');
  }
  checkAtomCount(atomCount);
  if (/^M {2}(STY.* (SRU|COP|MON|MER)|V30 \d+ (SRU|COP|MON|MER) )/m.test(molblock)) {
    throw new RowFault('The record describes a polymer.', 'Draw one oligomer, without brackets.');
  }
  const atoms = atomsOf(molblock, atomCount);
  checkHeavyAtomCount(atoms.filter(({ atom }) => atom?.symbol !== 'H').length);
  checkRingCount(covalentBondsOf(molblock, atomCount));
  warnOfUnreadMarks(molblock, problems);
  const isFlat = atoms.every(({ position }) => Math.abs(position[2]) < 1e-4);

  let graph: Graph;
  try {
    const read = withMol(rdkit, molblock, graphOf);
    graph = withNeutralLigands(read.graph, read.writtenAtoms, problems);
  } catch (error) {
    // Complexes are often saved with bonds that break the rules of valence. The geometry then decides.
    const frame: Frame = { elements: [], coordinates: [] };
    for (const { atom, position } of atoms) if (atom) addAtom(frame, atom, position);
    const isComplex = frame.elements.some((symbol) => isMetal(symbol) || symbol === 'B');
    if (isFlat || !isComplex || !atoms.every(({ position }) => isSanePosition(position))) {
      if (!(error instanceof RdkitError) || /valence|kekul/i.test(error.message)) throw error;
      const cause = error.message.split('\n')[0].slice(0, 160).replace(/\.$/, '');
      throw new RowFault(
        `The MOL record is damaged${cause ? `: ${cause}` : ''}.`,
        'Save it again from the program that made it.',
      );
    }
    const message = 'The bonds in the file break the rules of valence, so they were set aside.';
    problems.push({
      severity: 'warning',
      message,
      remedy: 'Check the SMILES that was derived from the geometry.',
    });
    return { graph: readFrame(frame), xyz: frame.coordinates };
  }
  checkAtomCount(graph.atoms.length);
  atoms.forEach(({ mapNumber }, index) => {
    if (mapNumber > 0 && graph.atoms[index]) graph.atoms[index].mapNumber = mapNumber;
  });
  graph = withSymmetryClasses(graph);

  const xyz = atoms.flatMap(({ position }) => position);
  const couldBeFlat = neighboursIn(graph).every(
    (around, atom) => around.length < 4 || isMetal(graph.atoms[atom].element),
  );
  const isAtOrigin = atomCount > 1 && xyz.every((value) => value === 0);
  if (isFlat && (isAtOrigin || !couldBeFlat || !molblock.slice(0, 30).includes('3D'))) return { graph };
  if (atoms.length !== atomCount || !atoms.every(({ position }) => isSanePosition(position))) {
    throw new RowFault(
      'The coordinates of the MOL record cannot be read.',
      'Save it again from the program that made it.',
    );
  }
  checkSpacing(xyz);
  const added = graph.atoms.length - atomCount;
  if (added > 0)
    problems.push({ severity: 'note', message: `Added ${counted(added, 'hydrogen')} that the file lacks.` });
  return { graph, xyz };
}

/** What a drawing shows its author, and RDKit passes over. */
function warnOfUnreadMarks(molblock: string, problems: RowProblem[]): void {
  const warn = (message: string, remedy: string) => problems.push({ severity: 'warning', message, remedy });
  const labels = groupLabelsOf(molblock).map(({ atom, label }) => `${quoted(label)} at atom ${atom + 1}`);
  if (labels.length > 0) {
    warn(
      `The file has only one atom for ${listed(labels)}. The label is not read.`,
      'If it stands for a group, expand it in the drawing program and save again.',
    );
  }
  if (/^M {2}V30 MDLV30\/STER(AC|EL)/m.test(molblock)) {
    warn(
      'The record marks stereo as relative or mixed. Only the isomer as drawn is computed.',
      'Add a record for each other diastereomer that you want.',
    );
  }
}

/** Chemists draw a phosphine with a plain bond to its metal, and mean no hydrogen by it. */
function withNeutralLigands(graph: Graph, writtenAtoms: number, problems: RowProblem[]): Graph {
  const donors = hiddenHydrogensAtDonors(graph, writtenAtoms);
  if (donors.length === 0) return graph;
  problems.push({
    severity: 'note',
    message: `Took ${counted(donors.length, 'bond')} from P, As, S or Se to a metal as dative.`,
  });
  const neighbours = neighboursIn(graph);
  const bonds = graph.bonds.map((bond) => {
    const donor = bond.atoms.find((atom) => donors.includes(atom));
    const metal = bond.atoms.find((atom) => isMetal(graph.atoms[atom].element));
    if (donor === undefined || metal === undefined) return bond;
    return { ...bond, atoms: [donor, metal] as [number, number], dative: true as const };
  });
  const kept = graph.atoms.flatMap((_, atom) =>
    atom >= writtenAtoms && donors.includes(neighbours[atom][0]) ? [] : [atom],
  );
  const stereoCentres = graph.stereoCentres.filter(({ atom }) => !donors.includes(atom));
  return rearrange({ ...graph, bonds, stereoCentres }, kept);
}

import type { Coordinates } from '../../../shared/model/molecule.ts';
import { type Graph, neighboursIn, rearrange } from '../../perception/graph.ts';
import { findOpenStereo } from '../../perception/isomers.ts';
import type { Rdkit } from '../../perception/rdkit.ts';
import { measureStereo, stereoSites } from '../../perception/stereo-sites.ts';
import { matchAtoms } from '../../perception/symmetry.ts';
import type { WrittenSmiles } from '../../perception/write-smiles.ts';
import { limits } from '../limits.ts';
import { RowFault, type RowProblem } from '../row-problem.ts';
import type { TypedMolecule } from '../smiles-cell.ts';
import { totalCharge } from '../spin-state.ts';
import { frameReader, type Stated } from './frame-graph.ts';
import { molblockGraph } from './molblock-graph.ts';
import type { Structure } from './record.ts';

/** A molecule on its way to becoming a system. */
export interface Compound {
  /** In the user's atom order. */
  graph: Graph;
  /** For a typed SMILES, how many atoms it names. */
  writtenAtoms?: number;
  /** The user's own SMILES, as long as it says all that the graph does. */
  spelling?: WrittenSmiles;
  /** For a structure file; empty for a drawing. Added hydrogens, which come last, are not in them. */
  geometries?: Coordinates[];
}

/** The distinct compounds among a record's geometries: one, unless the file mixes isomers. */
export function compoundsIn(
  rdkit: Rdkit,
  record: Structure,
  stated: Stated,
  problems: RowProblem[],
): Compound[] {
  const readFrame = frameReader(rdkit, record, stated, problems);
  const compounds: Required<Pick<Compound, 'graph' | 'geometries'>>[] = [];
  const add = ({ graph: bare, xyz }: { graph: Graph; xyz?: Coordinates }) => {
    const graph = xyz ? withMeasuredStereo(bare, xyz) : bare;
    for (const known of compounds) {
      const counterparts = isAsDefined(known.graph, graph) && matchAtoms(known.graph, graph);
      if (!counterparts) continue;
      const moved = xyz && counterparts.flatMap((atom) => xyz.slice(3 * atom, 3 * atom + 3));
      if (moved && moved.length !== known.geometries[0]?.length) continue;
      if (moved) known.geometries.push(moved);
      return;
    }
    const formula = ({ atoms }: Graph) =>
      atoms
        .map(({ element }) => element)
        .sort()
        .join();
    const isIsomer = compounds.length === 0 || formula(compounds[0].graph) === formula(graph);
    if (!isIsomer || compounds.push({ graph, geometries: xyz ? [xyz] : [] }) > limits.enumeratedIsomers) {
      const remedy = 'Give each a file of its own, or use this file as the table itself.';
      throw new RowFault('The file holds several different molecules.', remedy);
    }
  };
  for (const molblock of record.molblocks) add(molblockGraph(rdkit, molblock, readFrame, problems));
  for (const frame of record.frames) add({ graph: readFrame(frame), xyz: frame.coordinates });

  if (compounds.length > 1) {
    const counts = compounds.map(({ geometries }) => geometries.length).join(' + ');
    problems.push({
      severity: 'warning',
      message: `The geometries (${counts}) belong to ${compounds.length} isomers, which differ in bonds or stereo. Each is a system of its own.`,
      remedy: 'Remove the geometries that you do not mean.',
    });
  }
  const { typed } = stated;
  if (!typed) return compounds;
  return compounds.map((compound) => {
    const adopted = withTypedSmiles(compound, typed);
    if (adopted) return adopted;
    if (record.frames.length > 0 && compounds.length === 1) {
      throw new RowFault(
        'The geometry is another stereoisomer than the SMILES.',
        'Correct the SMILES, or leave it blank.',
      );
    }
    const message = 'The SMILES and the structure differ in atoms, charge or stereo. The structure is used.';
    problems.push({
      severity: 'warning',
      role: 'smiles',
      message,
      remedy: 'Correct the SMILES, or leave it blank.',
    });
    return compound;
  });
}

const isAsDefined = (a: Graph, b: Graph): boolean =>
  a.stereoCentres.length === b.stereoCentres.length &&
  a.stereoBonds.length === b.stereoBonds.length &&
  totalCharge(a) === totalCharge(b);

const sitesByGraph = new WeakMap<Graph, number[][]>();

/** Sets the stereo that tells isomers apart. The cage of adamantane, say, gets no marks. */
function withMeasuredStereo(graph: Graph, xyz: Coordinates): Graph {
  let sites = sitesByGraph.get(graph);
  if (!sites) {
    const bare = { ...graph, stereoCentres: [], stereoBonds: [] };
    const { choices } = stereoSites(bare).length > 0 ? findOpenStereo(bare) : { choices: [] };
    sites = choices.flatMap(({ centres, bonds }) => [
      ...centres.map(({ atom }) => [atom]),
      ...bonds.map(({ atoms }) => atoms.slice(1, 3)),
    ]);
    sitesByGraph.set(graph, sites);
  }
  const centres = sites.filter((site) => site.length === 1).flat();
  return measureStereo(
    graph,
    xyz,
    centres,
    sites.filter((site) => site.length === 2),
  );
}

/** Keeps the user's spelling where it is the same compound. Undefined where it is another. */
function withTypedSmiles(compound: Compound, typed: TypedMolecule): Compound | undefined {
  const { graph, geometries: [xyz] = [] } = compound;
  // A SMILES may mark more than we would, such as the bridgehead nitrogen of quinine.
  const everyCentre = neighboursIn(graph).flatMap((around, atom) =>
    around.length === 3 || around.length === 4 ? [atom] : [],
  );
  const everyDoubleBond = graph.bonds.filter(({ order }) => order === 2).map(({ atoms }) => atoms);
  const marked = xyz
    ? measureStereo(
        graph,
        xyz,
        everyCentre.filter((atom) => 3 * atom < xyz.length),
        everyDoubleBond,
      )
    : graph;
  const counterparts = totalCharge(typed.graph) === totalCharge(graph) && matchAtoms(typed.graph, marked);
  if (!counterparts) return undefined;
  if (!typed.smiles || findOpenStereo(typed.graph).choices.length > 0) return compound;
  const atomOrder = counterparts.map(() => 0);
  counterparts.forEach((atom, inSmiles) => (atomOrder[atom] = inSmiles));
  const spelling = { smiles: typed.smiles, canonicalSmiles: typed.canonicalSmiles, atomOrder };
  return { ...compound, graph: rearrange(typed.graph, atomOrder), spelling };
}

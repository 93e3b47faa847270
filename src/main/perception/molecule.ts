import type { Molecule } from '../../shared/model/molecule.ts';
import type { System } from '../../shared/model/system.ts';
import { type Graph, graphOf, mirrored, neighboursIn, rearrange } from './graph.ts';
import { loadRdkit, type Rdkit, withMol } from './rdkit.ts';
import { checkRingsOfSmiles } from './ring-count.ts';
import { matchAtoms, withSymmetryClasses } from './symmetry.ts';

export interface ParsedMolecule {
  graph: Graph;
  /** How many atoms the text names. Implied hydrogens follow them. */
  writtenAtoms: number;
  canonicalSmiles: string;
}

export const smilesAtom = /\[[^\]]*\]|Cl|Br|[A-Za-z*]/g;
const mapLabel = /:(\d+)\]/g;

/** Throws `RdkitError`, `IndefiniteMolecule` or `TooManyRings`. */
export function parseSmiles(rdkit: Rdkit, smiles: string): ParsedMolecule {
  // RDKit would take two methyl groups with different map numbers for different substituents.
  const unmapped = smiles.replace(mapLabel, ']');
  checkRingsOfSmiles(rdkit, unmapped);
  return withMol(rdkit, unmapped, (mol) => {
    const { graph, writtenAtoms } = graphOf(mol);
    if (unmapped !== smiles) {
      const tokens = smiles.match(smilesAtom)?.slice(0, writtenAtoms) ?? [];
      tokens.forEach((token, index) => {
        const mapNumber = Number(/:(\d+)\]/.exec(token)?.[1]);
        if (mapNumber) graph.atoms[index].mapNumber = mapNumber;
      });
    }
    const classed = withSymmetryClasses(graph);
    const canonicalSmiles = hasDependentCentre(classed)
      ? provenSmiles(rdkit, unmapped, classed)
      : mol.get_smiles();
    return { graph: classed, writtenAtoms, canonicalSmiles };
  });
}

function hasDependentCentre(graph: Graph): boolean {
  const neighbours = graph.stereoCentres.length > 0 ? neighboursIn(graph) : [];
  const classesAround = (atom: number) =>
    new Set(neighbours[atom].map((next) => graph.atoms[next].symmetryClass));
  return graph.stereoCentres.some(({ atom }) => classesAround(atom).size < neighbours[atom].length);
}

/**
 * Where centres depend on each other, as in an inositol, RDKit can write another diastereomer than it read.
 * So the first spelling that reads back as this graph is taken, and at worst the given one.
 */
function provenSmiles(rdkit: Rdkit, smiles: string, graph: Graph): string {
  const isSame = (other: Graph) =>
    other.stereoCentres.length === graph.stereoCentres.length &&
    matchAtoms(graph, withSymmetryClasses(other));
  for (const legacyStereo of [true, false]) {
    const written = withMol(rdkit, smiles, (mol) => mol.get_smiles(), { legacyStereo });
    if (isSame(withMol(rdkit, written, graphOf).graph)) return written;
  }
  return smiles.split(' ', 1)[0];
}

const isAchiral = (graph: Graph): boolean =>
  graph.stereoCentres.length === 0 || matchAtoms(graph, mirrored(graph)) !== undefined;

/** The graph of a system that the import has checked. */
export async function perceiveMolecule(source: Pick<System, 'smiles' | 'structure'>): Promise<Molecule> {
  const { graph, canonicalSmiles } = parseSmiles(await loadRdkit(), source.smiles);
  const ordered = source.structure ? rearrange(graph, source.structure.atomOrder) : graph;
  return { smiles: canonicalSmiles, ...ordered, achiral: isAchiral(graph) };
}

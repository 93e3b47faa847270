import type { Coordinates } from '../../shared/model/molecule.ts';
import type { GivenStructure } from '../../shared/model/system.ts';
import type { WorkflowSettings } from '../../shared/model/workflow.ts';
import type { Graph } from '../perception/graph.ts';
import { diastereomers, findOpenStereo, isomerOf, type OpenStereo } from '../perception/isomers.ts';
import type { Rdkit } from '../perception/rdkit.ts';
import { depthFirstOrder, writeSmiles } from '../perception/write-smiles.ts';
import { limits } from './limits.ts';
import { listed } from './refusal.ts';
import { RowFault, type RowProblem } from './row-problem.ts';
import type { Compound } from './structures/compounds.ts';

export interface SpelledIsomer {
  smiles: string;
  canonicalSmiles: string;
  structure?: GivenStructure;
}

function describeOpen({ choices }: OpenStereo): string {
  const atoms = choices.flatMap(({ centres }) => centres.map(({ atom }) => atom + 1)).sort((a, b) => a - b);
  const bonds = choices
    .flatMap((choice) => choice.bonds.map(({ atoms: [, b, c] }) => `${b + 1}=${c + 1}`))
    .sort();
  const parts = [
    atoms.length > 0 && `${atoms.length > 1 ? 'atoms' : 'atom'} ${listed(atoms)}`,
    bonds.length > 0 && `the double ${bonds.length > 1 ? 'bonds' : 'bond'} ${listed(bonds)}`,
  ];
  return `The stereo is undefined at ${parts.filter(Boolean).join(' and at ')}.`;
}

/** The isomers that the workflow's `undefined_stereo` makes of a compound. */
export function settleStereo(
  rdkit: Rdkit,
  compound: Compound,
  policy: WorkflowSettings['undefined_stereo'],
  problems: RowProblem[],
): SpelledIsomer[] {
  const { writtenAtoms, geometries } = compound;
  const spell = (graph: Graph) => {
    const { atomOrder, ...spelling } =
      (graph === compound.graph && compound.spelling) ||
      writeSmiles(
        rdkit,
        graph,
        writtenAtoms ? Array.from({ length: writtenAtoms }, (_, atom) => atom) : depthFirstOrder(graph),
      );
    const padded = (xyz: Coordinates) =>
      Array.from({ length: 3 * graph.atoms.length }, (_, at) => xyz[at] ?? null);
    return geometries
      ? { ...spelling, structure: { atomOrder, geometries: geometries.map(padded) } }
      : spelling;
  };
  const open = findOpenStereo(compound.graph);
  if (open.insideOut) {
    problems.push({
      severity: 'warning',
      message: `The stereo at the bridgeheads ${open.insideOut[0] + 1} and ${open.insideOut[1] + 1} turns one of them into the cage. No such shape is likely to exist.`,
      remedy: 'Invert one of the two centres.',
    });
  }
  if (open.choices.length === 0) return [spell(open.graph)];

  const undefinedAt = describeOpen(open);
  const fixTo = (smiles: string) => (geometries ? undefined : { label: 'Keep this isomer', value: smiles });
  if (policy === 'enumerate') {
    const isomers = diastereomers(open, limits.enumeratedIsomers);
    if (!isomers) {
      const message = `${undefinedAt} That makes more than the limit of ${limits.enumeratedIsomers} diastereomers.`;
      throw new RowFault(message, 'Define some of the stereo.');
    }
    const outcome =
      isomers.length > 1
        ? `Each of its ${isomers.length} diastereomers is a system.`
        : 'One of its two enantiomers stands for both.';
    problems.push({ severity: 'note', message: `${undefinedAt} ${outcome}` });
    return isomers.map(spell);
  }
  const picked = spell(isomerOf(open));
  if (policy === 'reject') {
    throw new RowFault(
      undefinedAt,
      'Define it, or set "undefined_stereo" to pick or enumerate in the workflow.',
      fixTo(picked.smiles),
    );
  }
  problems.push({
    severity: 'warning',
    message: `${undefinedAt} The isomer ${picked.smiles} is used.`,
    remedy: 'Define it, or set "undefined_stereo: enumerate" in the workflow for every diastereomer.',
    fix: fixTo(picked.smiles),
  });
  return [picked];
}

import { element } from '../../shared/chem/elements.ts';
import type { WorkflowSettings } from '../../shared/model/workflow.ts';
import { formulaOf, fragmentsOf, rearrange } from '../perception/graph.ts';
import { withSymmetryClasses } from '../perception/symmetry.ts';
import { listed } from './refusal.ts';
import { RowFault, type RowProblem } from './row-problem.ts';
import type { Compound } from './structures/compounds.ts';

/** What the workflow's `fragments` leaves of a salt or a mixture. */
export function keepFragments(
  compound: Compound,
  policy: WorkflowSettings['fragments'],
  problems: RowProblem[],
): Compound {
  const { graph, writtenAtoms, geometries } = compound;
  if (compound.spelling && !compound.spelling.smiles.includes('.')) return compound;
  const fragments = fragmentsOf(graph);
  if (fragments.length === 1) return compound;
  const atomsOf = (fragment: number[]) => fragment.map((atom) => graph.atoms[atom]);
  const formula = (fragment: number[]) => formulaOf({ atoms: atomsOf(fragment) });
  const found = `There are ${fragments.length} fragments: ${listed(fragments.map(formula))}.`;
  if (policy === 'reject')
    throw new RowFault(found, 'Keep one, or set "fragments" to keep or largest in the workflow.');
  if (policy === 'keep') {
    const remedy = 'To drop counter-ions and solvent, set "fragments: largest" in the workflow.';
    problems.push({
      severity: 'warning',
      message: `${found} They are computed together, as one complex.`,
      remedy,
    });
    return compound;
  }
  const sizeOf = (fragment: number[]) =>
    atomsOf(fragment).reduce(
      (sum, atom) => sum + (atom.element === 'H' ? 0 : 1e6) + element(atom.element).massDa,
      0,
    );
  const largest = fragments.reduce((best, fragment) =>
    sizeOf(fragment) > sizeOf(best) + 1e-6 ? fragment : best,
  );
  problems.push({ severity: 'note', message: `${found} Only the largest, ${formula(largest)}, is kept.` });
  return {
    graph: withSymmetryClasses(rearrange(graph, largest)),
    writtenAtoms: writtenAtoms && largest.filter((atom) => atom < writtenAtoms).length,
    geometries: geometries?.map((xyz) => largest.flatMap((atom) => xyz.slice(3 * atom, 3 * atom + 3))),
  };
}

import { element } from '../../../shared/chem/elements.ts';
import { principalFrame } from '../../../shared/chem/inertia.ts';
import { UserError } from '../../../shared/model/problem.ts';
import type { Invocation, JobInput, Tuning } from '../backend.ts';
import type { Task } from '../common/contracts.ts';
import { threadVariables } from '../common/threads.ts';
import { atomLines } from '../common/xyz.ts';
import { fillsBasis } from './full-basis.ts';
import { type XtbSettings, xtbSolventNames } from './settings.ts';

const RADON = 86;

/** Generous, since xtb looks for symmetry with a wide tolerance. */
const NEARLY_LINEAR_SPREAD_A2 = 0.25;

const methodArgs = { gfn2: ['--gfn', '2'], gfn1: ['--gfn', '1'], gfnff: ['--gfnff'] };

export function prepareXtb(task: Task, job: JobInput<XtbSettings>, tuning: Tuning): Invocation {
  const { molecule, coordinates, settings } = job;
  const tooHeavy = molecule.atoms.find((atom) => element(atom.element).atomicNumber > RADON);
  if (tooHeavy) {
    throw new UserError(`xtb has no parameters for ${tooHeavy.element}.`, 'Use another backend for it.');
  }
  const args = ['job.xyz', '--input', 'job.inp', ...methodArgs[settings.method]];
  args.push('--chrg', String(job.charge), '--uhf', String(job.multiplicity - 1));
  if (settings.solvent) args.push('--alpb', xtbSolventNames[settings.solvent] ?? settings.solvent);
  // With no orbital to smear into, xtb 6.5.1 adds uninitialised memory to the energy in place of the smearing term.
  if (fillsBasis(job)) args.push('--etemp', '0');

  const control: string[] = [];
  if (tuning.adjustments.dampCharges) control.push('$scc', '  maxiterations=1500', '  broydamp=0.05');
  else if (tuning.adjustments.moreIterations) control.push('$scc', '  maxiterations=1500');

  const canMove = molecule.atoms.length > 1;
  if (task === 'optimize' && canMove) {
    args.push('--opt', (settings.geometry_convergence ?? 'tight').replace('_', ''));
    if (settings.max_cycles) args.push('--cycles', String(settings.max_cycles));
  }
  if (task === 'frequencies' && canMove) {
    args.push('--hess');
    // The file `hessian` is projected, which erases one bend of a molecule that is linear within 0.01 Å.
    control.push('$write', '  hessian.out=true');
    // xtb 6.5.1 aborts on the name of a linear point group, so it is kept from looking for one.
    const isNearlyLinear = principalFrame(coordinates).moments[0] < NEARLY_LINEAR_SPREAD_A2;
    if (isNearlyLinear) control.push('$symmetry', '  maxat=0');
  }

  const { cores, memoryMb } = tuning.resources;
  return {
    files: {
      'job.xyz': [molecule.atoms.length, '', ...atomLines(molecule, coordinates), ''].join('\n'),
      'job.inp': [...control, '$end', ''].join('\n'),
    },
    args,
    env: {
      ...threadVariables(cores),
      OMP_STACKSIZE: `${Math.floor(memoryMb / cores)}M`,
      OMP_MAX_ACTIVE_LEVELS: '1',
    },
  };
}

import { UserError } from '../../../shared/model/problem.ts';
import type { Invocation, JobInput, Tuning } from '../backend.ts';
import type { Task } from '../common/contracts.ts';
import { threadVariables } from '../common/threads.ts';
import { atomLines } from '../common/xyz.ts';
import { checkPsi4Settings } from './check.ts';
import { script } from './script.ts';
import { fullMethod, type Psi4Settings } from './settings.ts';

const criteria = { loose: 'gau_loose', normal: 'qchem', tight: 'gau_tight' };

/** Psi4 counts only its large arrays against the figure that it is given, and refuses one under 250 MiB. */
const memoryBytes = (memoryMb: number): number => Math.max(256, Math.floor(0.8 * memoryMb)) * 2 ** 20;

export function preparePsi4(
  task: Task,
  job: JobInput<Psi4Settings>,
  { resources, adjustments }: Tuning,
): Invocation {
  const { molecule, coordinates, charge, multiplicity, settings } = job;
  // Settings come back from a run's store too, and the run may be a stranger's.
  const problems = checkPsi4Settings(settings);
  if (problems.length > 0) throw new UserError(problems);

  const description = {
    task: molecule.atoms.length === 1 ? 'single_point' : task,
    method: fullMethod(settings),
    charge,
    multiplicity,
    atoms: atomLines(molecule, coordinates),
    memory_bytes: memoryBytes(resources.memoryMb),
    options: {
      basis: settings.basis ?? undefined,
      // For a functional, Psi4 takes these to mean RKS and UKS.
      reference: multiplicity > 1 ? 'uhf' : 'rhf',
      scf__e_convergence: 1e-8,
      scf__d_convergence: 1e-8,
      scf__maxiter: adjustments.scfIterations,
      ...(adjustments.damping === true && { scf__damping_percentage: 20, scf__damping_convergence: 1e-3 }),
      ...(task === 'optimize' && {
        g_convergence: criteria[settings.geometry_convergence ?? 'normal'],
        geom_maxiter: settings.max_cycles ?? undefined,
        opt_coordinates: adjustments.cartesian ? 'cartesian' : undefined,
      }),
      // Psi4 would project a bend out of a molecule that is only nearly linear.
      ...(task === 'frequencies' && { fd_project: false }),
    },
  };
  return {
    files: { 'job.py': script, 'job.json': `${JSON.stringify(description, null, 2)}\n` },
    args: [
      '--skip-preprocessor',
      '--nthread',
      String(resources.cores),
      '--input',
      'job.py',
      '--output',
      'stdout',
    ],
    env: {
      ...threadVariables(resources.cores),
      // Psi4 calls OpenBLAS from its own threads, and idle threads that spin slow the jobs beside it.
      OPENBLAS_NUM_THREADS: '1',
      OMP_WAIT_POLICY: 'passive',
      PYTHONUNBUFFERED: '1',
    },
  };
}

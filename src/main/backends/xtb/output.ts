import { analyseVibrations } from '../../../shared/chem/vibrations.ts';
import type { Coordinates } from '../../../shared/model/molecule.ts';
import type { PairValue, Properties, Validation } from '../../../shared/model/product.ts';
import type { AttemptFiles, Findings, JobInput, Outcome } from '../backend.ts';
import type { Task } from '../common/contracts.ts';
import { dipoleAboutCentreOfMassDebye } from '../common/dipole.ts';
import { failed, lastErrorLines, missingOutput, notFinite, wasKilled } from '../common/outcomes.ts';
import { fieldsOf, lastGeometry } from '../common/xyz.ts';
import { withIntensities } from './infrared.ts';
import { readXtbLog, type XtbLog } from './log.ts';
import { readOrbitalTable } from './orbitals.ts';
import type { XtbSettings } from './settings.ts';

type Job = JobInput<XtbSettings>;

/** In Eh/bohr. Above it xtb itself calls a geometry incompletely optimised. */
const STATIONARY_GRADIENT_NORM = 0.002;

export async function readXtb(
  task: Task,
  job: Job,
  files: AttemptFiles,
  exitCode: number | null,
): Promise<Outcome> {
  const log = await readXtbLog(files.lines('job.out'));
  const isAtom = job.molecule.atoms.length === 1;
  const optimizes = task === 'optimize' && !isAtom;
  const optimized = optimizes ? await lastGeometry(files.lines('xtbopt.xyz'), job.molecule) : undefined;

  const failure = await judge(log, files, exitCode);
  if (failure) {
    if (!optimizes) return failure;
    const lastCoordinates = optimized ?? (await lastGeometry(files.lines('xtbopt.log'), job.molecule));
    return { ...failure, lastCoordinates };
  }
  if (log.energyHartree === undefined) return missingOutput('xtb', 'the energy');
  if (!Number.isFinite(log.energyHartree)) return notFinite('xtb', 'the energy');
  if (optimizes && (log.optimization !== 'converged' || !optimized)) {
    return missingOutput('xtb', 'a converged geometry');
  }

  const coordinates = optimized ?? job.coordinates;
  const findings: Findings = {
    energyHartree: log.energyHartree,
    properties: { values: {} },
    validations: warnings(task, job, log),
  };
  if (task === 'optimize') findings.coordinates = coordinates;
  if (job.settings.method !== 'gfnff') {
    findings.orbitalsEv = readOrbitalTable(log.orbitalRows);
    findings.properties = await readProperties(job, coordinates, log, files);
    if (!findings.properties) return missingOutput('xtb', 'the dipole or the charges');
  }
  if (task === 'frequencies' && isAtom) findings.vibrations = { wavenumbersPerCm: [], modes: [] };
  else if (task === 'frequencies') {
    const hessian = numbersIn(await files.text('hessian.out'));
    if (hessian.length !== coordinates.length ** 2) return missingOutput('xtb', 'a whole Hessian');
    if (!hessian.every(Number.isFinite)) return notFinite('xtb', 'the Hessian');
    const { wavenumbersPerCm, modes } = analyseVibrations(job.molecule, coordinates, { hessian });
    findings.vibrations = withIntensities(
      { wavenumbersPerCm, modes },
      (await files.text('vibspectrum')) ?? '',
    );
  }
  return { ok: true, ...findings };
}

async function judge(log: XtbLog, files: AttemptFiles, exitCode: number | null) {
  if (log.error) {
    const words = `xtb stopped: ${log.error}`;
    return failed(
      /did not converge|SCF not converged/i.test(words) ? 'scf_not_converged' : 'other_error',
      words,
    );
  }
  // xtb exits with 0 and writes `.xtboptok` all the same.
  if (log.optimization === 'failed')
    return failed('opt_not_converged', 'The optimisation ran out of cycles.');
  if (log.finished && !exitCode) return undefined;
  const words = await lastErrorLines(files);
  if (/Error allocating|Allocation would exceed|Cannot allocate|Thread creation failed/i.test(words)) {
    return failed('memory', `xtb ran out of memory: ${words}`);
  }
  if (/SIGSEGV|SIGABRT/.test(words) || (exitCode && !wasKilled(exitCode))) {
    const advice = /SIGSEGV/.test(words) ? '\nFor a large system, raise the stack limit (ulimit -s).' : '';
    return failed(
      'other_error',
      `xtb crashed${words ? `: ${words}` : ` with exit code ${exitCode}.`}${advice}`,
    );
  }
  return failed('truncated', 'The output of xtb stops before its end.');
}

function warnings(task: Task, job: Job, log: XtbLog): Validation[] {
  const found: Validation[] = [];
  if (job.settings.method === 'gfnff' && job.multiplicity > 1) {
    const message = `GFN-FF knows no spin, so multiplicity ${job.multiplicity} had no effect. Use gfn2.`;
    found.push({ check: 'spin', verdict: 'warning', reason: 'spin_ignored', message });
  }
  if (task === 'frequencies' && (log.gradientNormAu ?? 0) > STATIONARY_GRADIENT_NORM) {
    const message =
      'The geometry is not stationary at this level, so its frequencies and free energy are unreliable. ' +
      'Optimise with the same method and solvent first.';
    found.push({ check: 'stationary_point', verdict: 'warning', reason: 'not_stationary', message });
  }
  return found;
}

const numbersIn = (text: string | undefined): number[] => (text?.trim() ? fieldsOf(text).map(Number) : []);

async function readProperties(
  job: Job,
  coordinates: Coordinates,
  { dipoleAu, dipoleDebye }: XtbLog,
  files: AttemptFiles,
): Promise<Properties | undefined> {
  const charges = numbersIn(await files.text('charges'));
  if (!dipoleAu || dipoleDebye === undefined || charges.length !== job.molecule.atoms.length)
    return undefined;
  const bondOrders: PairValue[] = [];
  for await (const line of files.lines('wbo')) {
    const [a, b, order] = numbersIn(line);
    if (order !== undefined) bondOrders.push([Math.min(a, b) - 1, Math.max(a, b) - 1, order]);
  }
  let dipole = dipoleDebye;
  if (job.charge !== 0) {
    // The three printed decimals would leave a lone ion with a small false dipole.
    dipole = charges.length === 1 ? 0 : dipoleAboutCentreOfMassDebye(dipoleAu, { ...job, coordinates });
  }
  return {
    values: { dipole_debye: dipole },
    atomValues: { mulliken_charge: charges },
    pairValues: { bond_order: bondOrders },
  };
}

export async function readXtbSteps(files: AttemptFiles): Promise<number[]> {
  const energies: number[] = [];
  for await (const line of files.lines('xtbopt.log')) {
    const energy = /^\s*energy:\s*(-?\d+\.\d+)\s/.exec(line);
    if (energy) energies.push(Number(energy[1]));
  }
  return energies;
}

import type { Properties, Validation } from '../../../shared/model/product.ts';
import type { AttemptFiles, Findings, JobInput, Outcome } from '../backend.ts';
import {
  type Failed,
  failed,
  lastErrorLines,
  missingOutput,
  notFinite,
  wasKilled,
} from '../common/outcomes.ts';
import { hasAtomsOf } from '../common/xyz.ts';
import { readHessianFile } from './hessian.ts';
import { coupledElements } from './input.ts';
import { findNotFinite } from './outcome.ts';
import { readOrcaOutput } from './reader.ts';
import { type OrcaReport, perAtom, printedVibrations } from './report.ts';
import type { OrcaSettings, OrcaTask } from './settings.ts';
import { isPostHartreeFock, theoryOf } from './theory.ts';

type Job = JobInput<OrcaSettings>;

const orbitalShieldingsOnly: Validation = {
  check: 'spin',
  verdict: 'warning',
  reason: 'spin_ignored',
  message:
    'These shieldings lack the hyperfine shift of the unpaired electrons, which can reach hundreds of ppm.',
};

export async function readOrca(
  task: OrcaTask,
  job: Job,
  files: AttemptFiles,
  exitCode: number | null,
): Promise<Outcome> {
  const report = await readOrcaOutput(files.lines('job.out'), files.lines('job.err'));
  const { geometry } = report;
  const coordinates =
    geometry && hasAtomsOf(job.molecule, geometry.elements) ? geometry.coordinates : undefined;
  const optimizes = task === 'optimize' && job.molecule.atoms.length > 1;

  const failure = await judge(report, files, exitCode);
  if (failure) {
    // The first geometry is only the start, which is no progress to go on from.
    const hasMoved = optimizes && report.energiesHartree.length > 0;
    return hasMoved ? { ...failure, lastCoordinates: coordinates } : failure;
  }
  if (!geometry) return missingOutput('ORCA', 'the geometry');
  if (!coordinates || report.charge !== job.charge || report.multiplicity !== job.multiplicity) {
    return failed(
      'other_error',
      "ORCA's output is of other atoms, or another charge or spin, than its input.",
    );
  }
  if (report.energiesHartree.length === 0) return missingOutput('ORCA', 'the energy');
  if (optimizes && !report.optimizationConverged) return missingOutput('ORCA', 'a converged geometry');
  const gap = findGap(task, job, report);
  if (gap) return missingOutput('ORCA', gap);

  // A functional chosen for shieldings should not replace the dipole and charges of an earlier stage.
  if (task === 'nmr') {
    const validations = job.multiplicity > 1 ? [orbitalShieldingsOnly] : [];
    return { ok: true, properties: propertiesOf(report, /^(shielding|coupling)_/), validations };
  }

  const theory = theoryOf(job.settings.method);
  const findings: Findings = {
    energyHartree: report.energiesHartree.at(-1),
    orbitalsEv: report.orbitalsEv,
    // xtb takes the dipole of an ion about the origin, so it would depend on where the ion lies.
    properties: propertiesOf(report, theory.family === 'xtb' && job.charge !== 0 ? /^(?!dipole)/ : /^/),
  };
  if (isPostHartreeFock(theory)) {
    findings.note =
      'Orbitals are Hartree-Fock; so are the dipole and charges, unless ORCA formed a correlated density.';
  }
  if (task === 'optimize') findings.coordinates = optimizes ? coordinates : job.coordinates;
  if (task !== 'frequencies') return { ok: true, ...findings };
  const curvature = await readCurvature(job, report, files);
  return curvature ? { ok: true, ...findings, ...curvature } : missingOutput('ORCA', 'the frequencies');
}

async function judge(
  report: OrcaReport,
  files: AttemptFiles,
  exitCode: number | null,
): Promise<Failed | undefined> {
  const { outcome, message = '', details, version } = report;
  if (outcome === 'ok') {
    return exitCode
      ? failed('other_error', `ORCA printed a normal end, but exited with ${exitCode}.`)
      : undefined;
  }
  const spoilt = outcome === 'other_error' && findNotFinite(report);
  if (spoilt) return notFinite('ORCA', spoilt);
  if (report.moduleWasKilled) return failed('truncated', message);
  if (outcome === 'truncated' && !version && exitCode && !wasKilled(exitCode)) {
    return failed(
      'other_error',
      `ORCA did not start (exit code ${exitCode}). ${await lastErrorLines(files)}`.trim(),
    );
  }
  return failed(outcome, message, { details });
}

/** The first block that the settings ask for and the output lacks. */
function findGap(task: OrcaTask, job: Job, { atomValues, pairValues }: OrcaReport): string | undefined {
  const lacks = (name: string) => perAtom(atomValues[name] ?? [], job.molecule.atoms.length).includes(null);
  const scheme = job.settings.charges?.find((name) => lacks(`${name}_charge`));
  if (scheme) return `the ${scheme} charges`;
  if (job.settings.nbo && lacks('npa_charge')) {
    return 'the NBO analysis; check that the variable NBOEXE names the NBO program';
  }
  if (task === 'nmr' && lacks('shielding_ppm')) return 'a shielding for every atom';
  if (coupledElements(job).length > 0 && !pairValues.coupling_hz) return 'the couplings';
  return undefined;
}

function propertiesOf(report: OrcaReport, wanted: RegExp): Properties {
  const pick = <Value>(record: Record<string, Value>) =>
    Object.entries(record).filter(([name]) => wanted.test(name));
  return {
    values: Object.fromEntries(pick(report.values)),
    atomValues: Object.fromEntries(
      pick(report.atomValues).map(([name, values]) => [name, perAtom(values, report.atomCount!)]),
    ),
    pairValues: Object.fromEntries(pick(report.pairValues)),
  };
}

/** The Hessian is preferred, since it serves for any isotopes. ORCA shifts its atoms but never turns them. */
async function readCurvature(
  job: Job,
  report: OrcaReport,
  files: AttemptFiles,
): Promise<Findings | undefined> {
  const size = job.coordinates.length;
  if (size === 3) return { vibrations: { wavenumbersPerCm: [], modes: [] } };
  if (report.wavenumbersPerCm?.length !== size) return undefined;

  const { hessian, dipoleDerivatives } = await readHessianFile(files.lines('job.hess'));
  if (hessian.length === size ** 2) {
    const hasDerivatives =
      dipoleDerivatives.length === 3 * size && dipoleDerivatives.some((value) => value !== 0);
    return hasDerivatives ? { hessian, dipoleDerivatives } : { hessian };
  }
  if (job.molecule.atoms.some(({ isotope }) => isotope !== undefined)) return undefined;
  const printed = printedVibrations(report);
  const modes = printed.flatMap(({ mode }) => (mode?.length === size ? [mode] : []));
  const intensities = printed.flatMap(({ intensityKmMol }) => intensityKmMol ?? []);
  if (modes.length < Math.max(printed.length, size - 6)) return undefined;
  return {
    vibrations: {
      wavenumbersPerCm: printed.map(({ wavenumberPerCm }) => wavenumberPerCm),
      modes,
      ...(intensities.length === modes.length && { intensitiesKmMol: intensities }),
    },
  };
}

export const readOrcaSteps = async (files: AttemptFiles): Promise<number[]> =>
  (await readOrcaOutput(files.lines('job.out'))).energiesHartree.filter(Number.isFinite);

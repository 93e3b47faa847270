import * as z from 'zod';
import { EV_PER_HARTREE } from '../../../shared/chem/units.ts';
import type { PairValue } from '../../../shared/model/product.ts';
import type { AttemptFiles, Findings, JobInput, Outcome } from '../backend.ts';
import type { Task } from '../common/contracts.ts';
import { dipoleAboutCentreOfMassDebye } from '../common/dipole.ts';
import {
  type Failed,
  failed,
  lastErrorLines,
  missingOutput,
  notFinite,
  wasKilled,
} from '../common/outcomes.ts';
import type { Psi4Settings } from './settings.ts';

type Job = JobInput<Psi4Settings>;

const numbers = z.array(z.number());

/** In atomic units, but for the coordinates, which are in Å. */
const resultSchema = z.object({
  energy: z.number(),
  coordinates: numbers,
  correlated: z.boolean(),
  occupied: numbers,
  empty: numbers,
  dipole: z.tuple([z.number(), z.number(), z.number()]),
  mulliken: numbers,
  loewdin: numbers,
  mayer: z.array(numbers),
  s_squared: z.number(),
  hessian: numbers.optional(),
  dipole_derivatives: numbers.optional(),
});
const errorSchema = z.object({ error: z.string(), message: z.string(), coordinates: numbers.optional() });
const stepSchema = z.object({ energy: z.number(), coordinates: numbers });

/** Where ORCA and xtb draw the line too. */
const LEAST_BOND_ORDER = 0.1;

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export async function readPsi4Steps(files: AttemptFiles): Promise<z.infer<typeof stepSchema>[]> {
  const steps = [];
  for await (const line of files.lines('steps.jsonl')) {
    const { data } = stepSchema.safeParse(parseJson(line));
    if (data) steps.push(data);
  }
  return steps;
}

export async function readPsi4(
  task: Task,
  job: Job,
  files: AttemptFiles,
  exitCode: number | null,
): Promise<Outcome> {
  const text = await files.text('result.json');
  const written = parseJson(text ?? '');
  const { data: result } = resultSchema.safeParse(written);
  if (result?.coordinates.length === job.coordinates.length) return findingsOf(task, job, result);

  const { data: error } = errorSchema.safeParse(written);
  const lastCoordinates = error?.coordinates ?? (await readPsi4Steps(files)).at(-1)?.coordinates;
  if (error) return { ...explain(error.error, error.message), lastCoordinates };
  // Python writes these words, though JSON has none such.
  if (text && /\b(NaN|Infinity)\b/.test(text)) return notFinite('Psi4', 'a result');
  if (written !== undefined) return missingOutput('Psi4', 'some of the results');
  if (exitCode && !wasKilled(exitCode)) {
    const words = await lastErrorLines(files);
    const failure = explain('', words || `exit code ${exitCode}`);
    return { ...failure, lastCoordinates };
  }
  return failed('truncated', 'Psi4 was stopped before it wrote its results.', { lastCoordinates });
}

function explain(kind: string, message: string): Failed {
  const words =
    message
      .trim()
      .replaceAll(/\s*\n\s*/g, '\n')
      .slice(0, 800) || kind;
  if (kind === 'SCFConvergenceError') {
    return failed('scf_not_converged', `${words} Check the charge, the multiplicity and the geometry.`);
  }
  if (/^(OptimizationConvergenceError|AlgError|OptError)$/.test(kind))
    return failed('opt_not_converged', words);
  if (kind === 'MemoryError' || /bad_alloc|(not enough|insufficient|too little) memory/i.test(message)) {
    return failed('memory', `Psi4 needs more memory: ${words}`);
  }
  if (/^(ValidationError|BasisSet(File)?NotFound|M(issing|anaged)MethodError|UpgradeHelper)$/.test(kind)) {
    return failed('input_error', `Psi4 refused the job: ${words}`);
  }
  return failed('other_error', `Psi4 stopped with an error: ${words}`);
}

function findingsOf(task: Task, job: Job, result: z.infer<typeof resultSchema>): Outcome {
  const { coordinates, hessian } = result;
  const inEv = (energies: number[]) => energies.map((energy) => energy * EV_PER_HARTREE);
  const bondOrders = result.mayer.flatMap((row, a) =>
    row.flatMap((order, b): PairValue[] => (a < b && order > LEAST_BOND_ORDER ? [[a, b, order]] : [])),
  );
  const findings: Findings = {
    energyHartree: result.energy,
    orbitalsEv: { occupied: inEv(result.occupied), empty: inEv(result.empty) },
    properties: {
      values: {
        dipole_debye: dipoleAboutCentreOfMassDebye(result.dipole, { ...job, coordinates }),
        ...(job.multiplicity > 1 && { s_squared: result.s_squared }),
      },
      atomValues: { mulliken_charge: result.mulliken, loewdin_charge: result.loewdin },
      pairValues: { bond_order: bondOrders },
    },
  };
  if (result.correlated)
    findings.note = 'Orbitals, dipole, charges and bond orders are those of the SCF reference.';
  if (task === 'optimize') findings.coordinates = coordinates;
  if (task !== 'frequencies') return { ok: true, ...findings };
  if (coordinates.length === 3)
    return { ok: true, ...findings, vibrations: { wavenumbersPerCm: [], modes: [] } };
  if (hessian?.length !== coordinates.length ** 2) return missingOutput('Psi4', 'a whole Hessian');
  return { ok: true, ...findings, hessian, dipoleDerivatives: result.dipole_derivatives };
}

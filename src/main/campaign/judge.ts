import { checkGeometry, checkSpin } from '../../shared/chem/checks.ts';
import { electronicValues } from '../../shared/chem/electronic.ts';
import { mirrorDegeneracy } from '../../shared/chem/shape-comparison.ts';
import { analyseVibrations, displaceAlongMode } from '../../shared/chem/vibrations.ts';
import type { Coordinates } from '../../shared/model/molecule.ts';
import type { Frequencies, Product, Validation } from '../../shared/model/product.ts';
import type { Findings, JobFailure, JobInput, Outcome } from '../backends/backend.ts';
import { findBackend, operationOf } from '../backends/registry.ts';
import type { JobResults } from '../store/results.ts';
import type { Call } from './fingerprint.ts';

/** One attempt, as a worker sees it. */
export interface Task {
  call: Call;
  input: JobInput;
  /** The geometry that the job was given, when repairs have moved on from it. */
  origin?: Coordinates;
  /** How far to push a saddle point. */
  displacementA: number;
}

export type Verdict =
  | { ok: true; results: JobResults; note?: string }
  | ({ ok: false; /** For a saddle point: where to optimise from. */ displaced?: Coordinates } & JobFailure);

const conformerIdAt = (index: number): string => `c${String(index + 1).padStart(3, '0')}`;

/** Turns what any engine found into checked products. */
export function judge(task: Task, outcome: Outcome): Verdict {
  if (!outcome.ok) return outcome;
  const fault = findFault(task, outcome);
  if (fault) return { ok: false, ...fault };

  const { call, input, origin } = task;
  const { molecule } = input;
  const { contract } = operationOf(call);
  const makes = (type: Product['type']) => contract.produces.some((product) => product.type === type);
  const isReal = !findBackend(call.backend)!.madeUp;
  const results: JobResults = { products: [], validations: [...(outcome.validations ?? [])] };
  const add = (product: Product, conformerId: string | null = null) =>
    results.products.push({ conformerId, product });

  for (const [index, { coordinates, degeneracy, energyHartree }] of (outcome.conformers ?? []).entries()) {
    add({ type: 'geometry', coordinates, degeneracy }, conformerIdAt(index));
    if (energyHartree !== undefined) add({ type: 'energy', energyHartree }, conformerIdAt(index));
  }
  if (contract.kind === 'conformer_generation') return { ok: true, results, note: outcome.note };

  const isOptimization = contract.kind === 'geometry_optimization';
  const coordinates = isOptimization ? outcome.coordinates : origin && input.coordinates;
  if (coordinates) {
    add({ type: 'geometry', coordinates, degeneracy: isReal ? mirrorDegeneracy(molecule, coordinates) : 1 });
    if (isReal)
      results.validations.push(...checkGeometry(molecule, origin ?? input.coordinates, coordinates));
  }
  if (makes('energy')) add({ type: 'energy', energyHartree: outcome.energyHartree! });
  if (makes('selection')) add({ type: 'selection', dropped: outcome.dropped ?? [] });
  if (makes('frequencies')) {
    const frequencies = analyseVibrations(molecule, input.coordinates, curvatureOf(outcome)!);
    const saddle = findSaddle(task, frequencies);
    if (saddle) return saddle;
    add({ type: 'frequencies', ...frequencies });
    results.validations.push({ check: 'minimum', verdict: 'passed' } satisfies Validation);
  }
  if (makes('properties') && (outcome.properties || outcome.orbitalsEv)) {
    const found = outcome.properties ?? { values: {} };
    const isCalculation = contract.kind !== 'descriptor_calculation';
    const derived = isCalculation ? electronicValues(molecule, outcome.orbitalsEv, found) : {};
    add({ type: 'properties', ...found, values: { ...found.values, ...derived } });
    const sSquared = found.values.s_squared as number | undefined;
    if (sSquared !== undefined) results.validations.push(checkSpin(input.multiplicity, sSquared));
  }
  return { ok: true, results, note: outcome.note };
}

function curvatureOf({ hessian, dipoleDerivatives, vibrations }: Findings) {
  return hessian ? { hessian, dipoleDerivatives } : vibrations && { vibrations };
}

function findFault({ call, input }: Task, findings: Findings): JobFailure | undefined {
  const notFinite = findNotFinite(findings);
  if (notFinite !== undefined) {
    const message = `${call.backend} gave a number that is not finite (${notFinite}), so nothing of it is kept.`;
    return { reason: 'not_finite', message };
  }
  const { kind, produces } = operationOf(call).contract;
  const isWhole = (coordinates?: Coordinates) => coordinates?.length === 3 * input.molecule.atoms.length;
  const gaps = {
    conformers:
      kind === 'conformer_generation' &&
      !(findings.conformers?.length && findings.conformers.every(({ coordinates }) => isWhole(coordinates))),
    'geometry for every atom': kind === 'geometry_optimization' && !isWhole(findings.coordinates),
    energy:
      produces.some(({ type, multiplicity }) => type === 'energy' && multiplicity === 'one') &&
      findings.energyHartree === undefined,
    frequencies: kind === 'frequency_calculation' && !curvatureOf(findings),
  };
  const gap = Object.entries(gaps).find(([, isMissing]) => isMissing)?.[0];
  return gap
    ? {
        reason: 'missing_output',
        message: `${call.backend} ended without ${gap === 'conformers' ? gap : `the ${gap}`}.`,
      }
    : undefined;
}

/** The innermost name that holds such a number. */
function findNotFinite(value: unknown, name = ''): string | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? undefined : name;
  if (typeof value !== 'object' || value === null) return undefined;
  const isList = Array.isArray(value);
  if (isList && value.every(Number.isFinite)) return undefined;
  for (const [key, item] of Object.entries(value)) {
    const found = findNotFinite(item, isList ? name : key);
    if (found !== undefined) return found;
  }
  return undefined;
}

function findSaddle({ call, input, displacementA }: Task, frequencies: Frequencies): Verdict | undefined {
  const threshold = Number(call.settings.imaginary_threshold);
  const imaginary = frequencies.wavenumbersPerCm.filter((wavenumber) => wavenumber < -threshold);
  if (imaginary.length === 0) return undefined;
  const listed = imaginary.map((wavenumber) => `${Math.round(-wavenumber)}i`).join(', ');
  return {
    ok: false,
    reason: 'imaginary_frequency',
    message: `The geometry is a saddle point, with imaginary modes at ${listed} cm⁻¹. Tighten the optimisation, or raise imaginary_threshold if they are noise.`,
    // One mode at a time would need as many rounds as there are methyl groups.
    displaced: frequencies.modes
      .slice(0, imaginary.length)
      .reduce(
        (coordinates, mode) =>
          displaceAlongMode(coordinates, mode, displacementA / Math.sqrt(imaginary.length)),
        input.coordinates,
      ),
  };
}

import { hash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { usualShape } from '../../../shared/model/contract.ts';
import type { SettingSpecs, SettingsOf } from '../../../shared/model/setting.ts';
import { type Backend, embeddedOperation, type Findings, type JobInput, type Outcome } from '../backend.ts';

const commonSettings = {
  delay_ms: {
    type: 'number',
    default: 0,
    min: 0,
    max: 86_400_000,
    unit: 'ms',
    label: 'Delay',
    help: 'How long each job takes.',
    category: 'advanced',
    affectsResult: false,
  },
  fail_rate: {
    type: 'number',
    default: 0,
    min: 0,
    max: 1,
    label: 'Failure rate',
    help: 'The share of jobs that fail. The same ones fail every time.',
    category: 'advanced',
    affectsResult: true,
  },
} as const satisfies SettingSpecs;

const seed = {
  type: 'integer',
  default: 1,
  min: 0,
  label: 'Seed',
  help: 'Another seed makes up other values.',
  category: 'search',
  affectsResult: true,
} as const;

const commonContract = { backend: 'fake', artifacts: [], recipeVersion: 1 };
const level = () => 'fake';

/** Numbers from 0 to 1 that follow from the job alone. */
function randomFor(
  { molecule, charge, multiplicity, coordinates }: JobInput,
  ...salt: unknown[]
): () => number {
  let state = hash(
    'sha1',
    JSON.stringify([molecule.smiles, charge, multiplicity, coordinates, salt]),
    'buffer',
  ).readUInt32LE();
  return () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
}

const rounded = (value: number, decimals: number): number =>
  Math.round(value * 10 ** decimals) / 10 ** decimals;

/** Within 3 kcal/mol for one system, so that weights vary. */
const madeUpEnergy = ({ molecule }: JobInput, random: () => number): number =>
  rounded(-molecule.atoms.length + 0.005 * random(), 9);

async function pretend(
  job: JobInput<SettingsOf<typeof commonSettings>>,
  random: () => number,
  makeUp: () => Findings,
): Promise<Outcome> {
  if (job.settings.delay_ms > 0) await sleep(job.settings.delay_ms);
  if (random() >= job.settings.fail_rate) return { ok: true, ...makeUp() };
  return {
    ok: false,
    reason: 'fake_failure',
    message: 'The fake backend failed this job, as fail_rate asks.',
  };
}

const generateConformers = embeddedOperation({
  contract: {
    ...commonContract,
    ...usualShape.conformer_generation,
    operation: 'generate_conformers',
    title: 'Fake conformers',
    description: 'Made-up geometries and energies, for dry runs.',
    settings: {
      max_conformers: {
        type: 'integer',
        default: 5,
        min: 1,
        max: 10_000,
        label: 'Conformers',
        help: 'Exactly this many for each system.',
        category: 'search',
        affectsResult: true,
      },
      seed,
      ...commonSettings,
    },
  },
  level,
  run(job) {
    const random = randomFor(job, 'search', job.settings.seed);
    // Atoms on a shaken helix, so that none lie on top of each other.
    const geometry = () =>
      job.molecule.atoms
        .flatMap((_, atom) => [1.5 * Math.cos(atom), 1.5 * Math.sin(atom), 0.4 * atom])
        .map((value) => rounded(value + 0.2 * random(), 4));
    return pretend(job, random, () => ({
      conformers: Array.from({ length: job.settings.max_conformers }, () => ({
        coordinates: geometry(),
        degeneracy: 1,
        energyHartree: madeUpEnergy(job, random),
      })),
    }));
  },
});

function calculation(operation: 'optimize' | 'single_point') {
  const isOptimization = operation === 'optimize';
  return embeddedOperation({
    contract: {
      ...commonContract,
      ...usualShape[isOptimization ? 'geometry_optimization' : 'single_point_calculation'],
      operation,
      title: isOptimization ? 'Fake optimisation' : 'Fake single point',
      description: `Made-up ${isOptimization ? 'geometries, ' : ''}energies and dipoles, for dry runs.`,
      settings: { seed, ...commonSettings },
    },
    level,
    run(job) {
      const random = randomFor(job, operation, job.settings.seed);
      const shaken = () => job.coordinates.map((value) => rounded(value + 0.02 * random(), 4));
      return pretend(job, random, () => ({
        energyHartree: madeUpEnergy(job, random),
        properties: { values: { dipole_debye: rounded(5 * random(), 4) } },
        coordinates: isOptimization ? shaken() : undefined,
      }));
    },
  });
}

export const fake: Backend = {
  name: 'fake',
  title: 'Fake',
  madeUp: true,
  operations: [generateConformers, calculation('optimize'), calculation('single_point')],
};

import { checkSettings } from '../../shared/model/check-settings.ts';
import type { Conformer } from '../../shared/model/ensemble.ts';
import type { Molecule } from '../../shared/model/molecule.ts';
import type { SystemRecord } from '../../shared/model/records.ts';
import type { GivenStructure } from '../../shared/model/system.ts';
import type { Plan, Stage } from '../../shared/model/workflow.ts';
import type { JobInput } from '../backends/backend.ts';
import { findBackend } from '../backends/registry.ts';
import { producerOf } from '../planner/inputs.ts';
import { type Call, digest, recipeOf } from './fingerprint.ts';

export interface Job {
  key: number;
  jobId: string;
  fingerprint: string;
  conformerId: string | null;
  parents: string[];
  /** Lower goes first: the system's turn, so that systems finish one after another. */
  priority: number;
  stage: Stage;
  input: JobInput;
  /** For a frequency job: what takes a displaced saddle point down to a minimum. */
  optimizer?: Call;
}

export interface Target {
  system: SystemRecord;
  molecule: Molecule;
  /** Those still in the ensemble, as the stage sees them. */
  conformers: Conformer[];
  givenGeometries?: GivenStructure['geometries'];
}

/** The jobs of one stage for one system. Their ids follow from their content alone. */
export function deriveJobs(plan: Plan, stage: Stage, target: Target): Omit<Job, 'key' | 'priority'>[] {
  const { system, molecule, conformers, givenGeometries } = target;
  const state = { molecule, charge: system.charge!, multiplicity: system.multiplicity! };
  const optimizer = stage.kind === 'frequency_calculation' ? optimizerFor(stage, plan) : undefined;
  const common = digest([recipeOf(stage), optimizer && recipeOf(optimizer), state]);

  type Particulars = Pick<JobInput, 'coordinates' | 'givenGeometries' | 'properties' | 'ensemble'>;
  function job(conformerId: string | null, particulars: Particulars, parents: (string | undefined)[]) {
    const fingerprint = digest([common, particulars]);
    return {
      jobId: digest([system.systemId, stage.id, conformerId, fingerprint]).slice(0, 16),
      fingerprint,
      conformerId,
      parents: [...new Set(parents)].filter((parent) => parent !== undefined),
      stage,
      input: { ...state, settings: stage.settings, ...particulars },
      optimizer,
    };
  }

  if (stage.kind === 'conformer_generation') return [job(null, { coordinates: [], givenGeometries }, [])];
  if (stage.scope !== 'conformer') {
    const members = conformers.map(({ sources: _, frequencies: __, ...member }) => member);
    const parents = conformers.flatMap(({ sources }) =>
      [sources.geometry, sources.energy_hartree, sources.frequencies].map((source) => source?.jobId),
    );
    const ensemble = { temperatureK: plan.settings.temperature, members };
    return [job(null, { coordinates: [], ensemble }, parents)];
  }
  return conformers.map(({ conformerId, coordinates, properties, sources }) => {
    if (stage.kind !== 'descriptor_calculation')
      return job(conformerId, { coordinates }, [sources.geometry.jobId]);
    // Without the thermochemistry, which a descriptor never reads and a new temperature would change.
    const values = Object.entries(properties.values).filter(
      ([name]) => sources[name] !== sources.frequencies,
    );
    const parents = Object.values(sources).map(({ jobId }) => jobId);
    return job(
      conformerId,
      { coordinates, properties: { ...properties, values: Object.fromEntries(values) } },
      parents,
    );
  });
}

/** The stage that made the geometry if it optimised, constraints and all; else the backend's own optimiser. */
export function optimizerFor(stage: Stage, plan: Plan): Call | undefined {
  const producer = producerOf(stage, 'geometry', plan.stages);
  if (producer?.kind === 'geometry_optimization') {
    return { backend: producer.backend, operation: producer.operation, settings: producer.settings };
  }
  const contract = findBackend(stage.backend)!
    .operations.map((operation) => operation.contract)
    .find(({ kind }) => kind === 'geometry_optimization');
  if (!contract) return undefined;
  const shared = Object.entries(stage.settings).filter(([name]) => Object.hasOwn(contract.settings, name));
  const { values, problems } = checkSettings(contract.settings, Object.fromEntries(shared));
  return problems.length > 0
    ? undefined
    : { backend: stage.backend, operation: contract.operation, settings: values };
}

import type { OperationContract } from '../../shared/model/contract.ts';
import type { Conformer } from '../../shared/model/ensemble.ts';
import type { Failure, Resources } from '../../shared/model/job.ts';
import type { Coordinates, Molecule } from '../../shared/model/molecule.ts';
import type { Problem } from '../../shared/model/problem.ts';
import type { Drop, Properties, Validation, Vibrations } from '../../shared/model/product.ts';
import type { Installation, Program } from '../../shared/model/program.ts';
import type { Settings, SettingSpecs, SettingsOf } from '../../shared/model/setting.ts';
import type { GivenStructure } from '../../shared/model/system.ts';
import type { Stage } from '../../shared/model/workflow.ts';

/** Everything that decides a job's result. Plain data: it crosses into workers and is fingerprinted. */
export interface JobInput<Values = Settings> {
  molecule: Molecule;
  charge: number;
  multiplicity: number;
  settings: Values;
  /** The conformer's geometry. Empty for a job on a whole system. */
  coordinates: Coordinates;
  /** For an operation that `readsStructure`. */
  givenGeometries?: GivenStructure['geometries'];
  /** For a descriptor stage: what earlier stages found for this conformer. */
  properties?: Required<Properties>;
  /** For a selection: the system's conformers, in the order of their ids. */
  ensemble?: { temperatureK: number; members: Omit<Conformer, 'sources' | 'frequencies'>[] };
}

/** What an engine found, as it found it. The campaign checks it and derives the rest. */
export interface Findings {
  /** From a conformer generation. Raising `max_conformers` should only append: their ids count along. */
  conformers?: { coordinates: Coordinates; degeneracy: number; energyHartree?: number }[];
  /** From an optimisation. */
  coordinates?: Coordinates;
  energyHartree?: number;
  /** Both spins together, ascending. The frontier orbitals and their descriptors are derived from these. */
  orbitalsEv?: { occupied: number[]; empty: number[] };
  /** 3N × 3N by rows, in Eh/bohr², in the frame of the job's coordinates. Give this or `vibrations`. */
  hessian?: number[];
  /** 3N × 3 by rows, in atomic units. With `hessian`, they give IR intensities. */
  dipoleDerivatives?: number[];
  /** In the frame of the job's coordinates. */
  vibrations?: Vibrations;
  properties?: Properties;
  /** From a selection. */
  dropped?: Drop[];
  /** Checks that the backend made itself. */
  validations?: Validation[];
  /** Goes into provenance, such as "UFF: MMFF94s has no parameters for B". */
  note?: string;
}

export interface JobFailure extends Failure {
  /** Where an unfinished optimisation had got to. */
  lastCoordinates?: Coordinates;
  /** Figures for a remedy, such as the memory that the program asked for. */
  details?: Record<string, number>;
}

export type Outcome = ({ ok: true } & Findings) | ({ ok: false } & JobFailure);

/** What the remedies have changed so far. */
export interface Tuning {
  resources: Resources;
  /** The backend's own switches, such as `{ slowConvergence: true }`. Never the level of theory. */
  adjustments: Settings;
}

export interface Remedy {
  /** A stable code for the `repair` column. */
  id: string;
  description: string;
  /** Start from the failure's `lastCoordinates`, when it has them. */
  fromLastGeometry?: boolean;
  /** Undefined when it cannot help here; the next remedy is then tried. */
  apply?(tuning: Tuning, failure: JobFailure, available: Resources): Tuning | undefined;
}

/** By failure reason, the remedies to try in turn, each once. Other reasons are final. */
export type RepairLadders = Readonly<Record<string, readonly Remedy[]>>;

export interface Invocation {
  /** Input files by name. */
  files: Record<string, string>;
  args: string[];
  env: Record<string, string>;
}

/** The folder of an attempt. The program's two output streams are in `job.out` and `job.err`. */
export interface AttemptFiles {
  /** Undefined for a file that is absent. */
  text(name: string): Promise<string | undefined>;
  /** Streams a file of any size; yields nothing for an absent one. */
  lines(name: string): AsyncIterable<string>;
}

interface BaseOperation<Specs extends SettingSpecs> {
  contract: OperationContract<Specs>;
  /** The level of theory in words. Stages whose energies are comparable give the same text. */
  level?(settings: SettingsOf<Specs>): string;
  /** Faults that no single setting shows. Each `path` starts inside `settings`. */
  check?(settings: SettingsOf<Specs>, earlierStages: readonly Stage[]): Problem[];
  /** Needs the geometries of the user's structure files. */
  readsStructure?: boolean;
}

/** Runs inside Molsemble, in a worker thread. Load heavy code with `import()` so that commands start fast. */
export interface EmbeddedOperation<Specs extends SettingSpecs = SettingSpecs> extends BaseOperation<Specs> {
  run(job: JobInput<SettingsOf<Specs>>): Outcome | Promise<Outcome>;
}

/** Runs the backend's program. The campaign and an executor do all between `prepare` and `read`. */
export interface ProgramOperation<Specs extends SettingSpecs = SettingSpecs> extends BaseOperation<Specs> {
  /** Pure. Throws a `UserError` for a job that cannot be written, which then fails as `input_error`. */
  prepare(job: JobInput<SettingsOf<Specs>>, tuning: Tuning, installation: Installation): Invocation;
  /**
   * Judges the files, however the program ended; `exitCode` is null when it was killed. Output that
   * just stops is the failure `truncated`. Reads only the contract's artifacts.
   */
  read(job: JobInput<SettingsOf<Specs>>, files: AttemptFiles, exitCode: number | null): Promise<Outcome>;
  /** The energy of each optimisation step so far, in Eh. Works on a running job. */
  readSteps?(files: AttemptFiles): Promise<number[]>;
  /** Faults that show only against the installed program, reported before any job. */
  checkInstallation?(settings: SettingsOf<Specs>, installation: Installation): Problem[];
  repairs: RepairLadders;
  /** An interrupted attempt shorter than this starts afresh, which keeps its result exactly repeatable. */
  continueAfterSeconds?: number;
}

export type Operation = EmbeddedOperation | ProgramOperation;

export interface Backend {
  name: string;
  title: string;
  /** Absent when every operation is embedded. */
  program?: Program;
  /** A real job for `doctor`: a single point of water, or a search where the backend only searches. */
  selfTest?: { operation: string; settings: Settings; energyHartree?: { min: number; max: number } };
  /** Its values mean nothing, so the checks of chemistry are not applied to them. */
  madeUp?: boolean;
  operations: readonly Operation[];
}

export const runsProgram = (operation: Operation): operation is ProgramOperation => 'prepare' in operation;

/** Types an operation's settings from its contract, then forgets them so that it fits the registry. */
export const embeddedOperation = <const Specs extends SettingSpecs>(operation: EmbeddedOperation<Specs>) =>
  operation as unknown as EmbeddedOperation;

export const programOperation = <const Specs extends SettingSpecs>(operation: ProgramOperation<Specs>) =>
  operation as unknown as ProgramOperation;

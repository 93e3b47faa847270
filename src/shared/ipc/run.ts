import * as z from 'zod';
import type { ArtifactContract } from '../model/contract.ts';
import type { Problem } from '../model/problem.ts';
import type { Validation } from '../model/product.ts';
import type { AttemptRecord, FrontierCell, JobRecord, RunSummary, SystemRecord } from '../model/records.ts';
import type { Plan } from '../model/workflow.ts';
import { call, download, type Page, pageArgs, pathArg } from './define.ts';

/** How a workflow and a table differ from what a run holds. */
export interface RunChanges {
  isNew: boolean;
  systems: { added: number; changed: number; removed: number; unchanged: number };
  /** Present when it differs: from its first new or edited stage on, or else by being shorter. */
  workflow?: { fromStageId?: string };
}

/** What this app's own runner is doing. `paused` lets the jobs that run come to their end. */
export type RunnerState = 'starting' | 'running' | 'paused' | 'stopping';

export interface RunOverview {
  plan: Plan;
  /** The stages whose values are made up, or rest on ones that are. */
  fakeStageIds: string[];
  cluster: string | null;
  summary: RunSummary;
  /** Absent unless this app holds the run. */
  runner?: RunnerState;
  /** Since this app began to watch the present runner. Each is absent while it is too early to say. */
  jobsPerMinute?: number;
  secondsLeft?: number;
  /** From the last time that this app started the run. */
  lastStart?: { changes: RunChanges; warnings: Problem[]; problem?: Problem };
}

export interface FrontierRow extends Pick<SystemRecord, 'systemId' | 'smiles' | 'status' | 'failure'> {
  cells: FrontierCell[];
}

interface RunWarning {
  reason: string;
  systems: number;
  /** One of them, with its message. */
  systemId: string;
  message: string;
}

export interface CellView {
  system: SystemRecord;
  stageId: string;
  cell: FrontierCell;
  /** `attention` is for a job that was repaired, or that a check warned of or rejected. */
  jobs: (Pick<JobRecord, 'jobId' | 'conformerId' | 'status' | 'failure'> & {
    attention?: 'repaired' | 'warning' | 'rejected';
  })[];
}

export interface AttemptPlace {
  run: string;
  jobId: string;
  attempt: number;
}

export interface AttemptView extends AttemptRecord {
  files: ArtifactContract[];
  hasSteps: boolean;
}

export interface JobView {
  job: JobRecord;
  attempts: AttemptView[];
  parents: JobRecord[];
  /** Whether its values are made up, or rest on a geometry that is. */
  fake: boolean;
  /** What it found for its conformer, in the order of the tables. */
  values: { name: string; value: number; meaning: string }[];
  validations: (Validation & { conformerId?: string | null })[];
}

export interface FilePart {
  text: string;
  /** Of the whole file. */
  bytes: number;
  /** Which end was left out of a long file. */
  cut?: 'start' | 'end';
}

export interface RunVerification {
  storeFaults: string[];
  artifactsChecked: number;
  damaged: number;
  /** The first of them. */
  damage: (Pick<JobRecord, 'jobId' | 'systemId' | 'stageId' | 'conformerId'> & {
    path?: string;
    what: 'missing' | 'changed';
    backsResult: boolean;
  })[];
}

/** `stop` ends the programs that run; `leave` ends only the runner, and the next one collects their results. */
const steerings = ['pause', 'unpause', 'stop', 'leave'] as const;
export type Steering = (typeof steerings)[number];

const systemFilters = ['all', 'running', 'pending', 'done', 'troubled'] as const;
export type SystemsShown = (typeof systemFilters)[number];

const run = pathArg;
const definitionArgs = {
  run,
  workflowText: z.string().max(1_000_000),
  /** Leaves an existing run's systems as they are, in place of the draft's table. */
  keepSystems: z.boolean().optional(),
};
const placeArgs = {
  cores: z.int().min(1).optional(),
  /** Null for this machine. When absent, a resumed run goes on where it last ran. */
  cluster: z.string().nullable().optional(),
};
const attemptArgs = { run, jobId: z.string(), attempt: z.int().min(1) };
const fileArgs = { ...attemptArgs, name: z.string() };

export const runContract = {
  /** Runs a workflow on the draft's table. Answers once the run can be opened; the work goes on. */
  'run.start': call({
    ...definitionArgs,
    ...placeArgs,
    skipInvalid: z.boolean(),
    reuse: pathArg.optional(),
  }).returns(),
  /** What `run.start` would change. Writes nothing. */
  'run.changes': call(definitionArgs).returns<RunChanges>(),
  'run.resume': call({
    run,
    ...placeArgs,
    retryFailed: z.boolean().optional(),
    redoDamaged: z.boolean().optional(),
  }).returns(),
  'run.steer': call({ run, action: z.enum(steerings) }).returns(),
  'run.verify': call({ run }).returns<RunVerification>(),
  'run.places': call({}).returns<{ cores: number; clusters: string[] }>(),

  'run.overview': call({ run }).returns<RunOverview>(),
  'run.workflow': call({ run }).returns<string>(),
  'run.warnings': call({ run }).returns<RunWarning[]>(),
  'run.frontier': call({ run, show: z.enum(systemFilters), search: z.string(), ...pageArgs }).returns<
    Page<FrontierRow>
  >(),
  /** The cell of a job, or else of a system: without a stage, the one that it stands at. */
  'run.cell': call({
    run,
    jobId: z.string().optional(),
    systemId: z.string().optional(),
    stageId: z.string().optional(),
  }).returns<CellView>(),
  'run.job': call({ run, jobId: z.string() }).returns<JobView>(),
  /** Null for a file that is not there. */
  'run.file': call(fileArgs).returns<FilePart | null>(),
  'run.wholeFile': download(fileArgs),
  /** The energy of each optimisation step so far, in Eh. */
  'run.steps': call(attemptArgs).returns<number[]>(),
};

import * as z from 'zod';
import type { OperationContract } from '../model/contract.ts';
import type { Problem } from '../model/problem.ts';
import type { Stage } from '../model/workflow.ts';
import { call, pathArg } from './define.ts';

export interface CatalogueEntry extends OperationContract {
  backendTitle: string;
  runsProgram: boolean;
  madeUp: boolean;
}

export interface CheckedStage extends Stage {
  /** The most jobs that one system can need. Null where nothing caps the number of conformers. */
  maxJobsPerSystem: number | null;
}

export interface WorkflowCheck {
  /** Those whose operation is known. */
  stages: CheckedStage[];
  problems: Problem[];
}

export interface StageInputFiles {
  files: Record<string, string>;
  command: string;
  /** False when the program was not found here, so that the input is written for its newest version. */
  isInstalled: boolean;
  /** Absent when the input is for water. */
  systemId?: string;
}

const text = z.string().max(1_000_000);

export const workflowContract = {
  'workflow.catalogue': call({}).returns<CatalogueEntry[]>(),
  'workflow.check': call({ text }).returns<WorkflowCheck>(),
  /** The slower checks of a sound workflow: against the draft's table and the installed programs. */
  'workflow.review': call({ text }).returns<Problem[]>(),
  /** For the first valid row of the draft's table, or for water. Null for a stage that runs no program. */
  'workflow.preview': call({ text, stageIndex: z.int().min(0) }).returns<StageInputFiles | null>(),
  'workflow.read': call({ path: pathArg }).returns<{ text: string; problems: Problem[] }>(),
  'workflow.write': call({ path: pathArg, text }).returns(),
  /** The absolute path that a run would get. Refuses a folder that holds anything but a run. */
  'workflow.destination': call({ path: pathArg }).returns<string>(),
};

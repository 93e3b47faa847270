import * as z from 'zod';
import type { Ensemble, WeightedConformer } from '../model/ensemble.ts';
import type { Molecule } from '../model/molecule.ts';
import type { SystemRecord, ValidationRecord } from '../model/records.ts';
import type { Plan } from '../model/workflow.ts';
import { call, pathArg } from './define.ts';

/** Its `frequencies` come without their modes. */
export type ConformerView = WeightedConformer;

/** A system's conformers as they stood after one stage. */
export interface EnsembleView {
  systemId: string;
  stageId: string;
  plan: Plan;
  molecule: Molecule;
  /** Most stable first. */
  members: ConformerView[];
  dropped: ConformerView[];
  weightedBy: Ensemble['weightedBy'];
  /** Of the checks up to this stage. */
  warnings: ValidationRecord[];
  /** Whether any of it comes from a backend that makes its values up. */
  fake: boolean;
}

export interface SystemConformers {
  system: SystemRecord;
  /** The stages that it can be seen after. */
  stageIds: string[];
  /** Null until it has conformers. */
  ensemble: EnsembleView | null;
}

const ensembleArgs = {
  run: pathArg,
  systemId: z.string(),
  /** By default, and for a stage that the system has not reached, the last that it has. */
  stageId: z.string().optional(),
};

export const conformersContract = {
  /** The id of the first finished system, or else of the first. */
  'conformers.firstSystem': call({ run: pathArg }).returns<string | null>(),
  'conformers.ensemble': call(ensembleArgs).returns<SystemConformers>(),
};

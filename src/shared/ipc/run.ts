import { z } from 'zod';
import { call, pathArg } from './define.ts';

export const runContract = {
  /** Runs a workflow on the draft's table. Answers once the run can be opened; the work goes on. */
  'run.start': call({
    run: pathArg,
    workflowText: z.string(),
    skipInvalid: z.boolean(),
    cores: z.int().min(1).optional(),
    cluster: z.string().optional(),
    reuse: pathArg.optional(),
  }).returns(),
};

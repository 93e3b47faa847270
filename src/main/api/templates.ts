import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Plan } from '../../shared/model/workflow.ts';
import { packageRoot } from '../platform/paths.ts';
import { checkWorkflow } from './check-workflow.ts';

const examplesFolder = join(packageRoot, 'assets/examples');

export const exampleTablePath = join(examplesFolder, 'molecules.csv');

export interface Template {
  /** The file's name without its ending, as `molsemble init` takes it. */
  id: string;
  name: string;
  /** The comment on the file's first line. */
  description: string;
  text: string;
  plan: Plan;
}

/** The workflows in assets/examples, shortest first. */
export function listTemplates(): Template[] {
  return readdirSync(examplesFolder)
    .filter((file) => file.endsWith('.yaml'))
    .map((file) => {
      const text = readFileSync(join(examplesFolder, file), 'utf8');
      const plan = checkWorkflow(text, file).plan!;
      const description = /^# (.*)/.exec(text)?.[1] ?? '';
      return { id: basename(file, '.yaml'), name: plan.settings.name, description, text, plan };
    })
    .sort((a, b) => a.plan.stages.length - b.plan.stages.length);
}

import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { z } from 'zod';
import {
  type Activity,
  type RunReference,
  type startContract,
  themeSchema,
  workflowDraftSchema,
} from '../../shared/ipc/start.ts';
import { UserError } from '../../shared/model/problem.ts';
import { molsembleVersion } from '../platform/paths.ts';
import { remembered } from './app-state.ts';
import type { Handlers } from './handlers.ts';

/** What the host was started with. */
export interface Launch {
  run?: string;
}

const maxRecentRuns = 12;

const theme = remembered('theme.json', themeSchema, 'system');
const workflowDraft = remembered('draft/workflow.json', workflowDraftSchema, {
  text: '',
  file: null,
  savedText: '',
});
const recentRuns = remembered(
  'recent-runs.json',
  z.array(z.object({ path: z.string(), name: z.string(), openedAt: z.string() })),
  [],
);

export function openRun(given: string): RunReference {
  const path = resolve(given);
  if (!existsSync(join(path, 'run.json'))) throw new UserError(`${path} is not a run.`);
  const run = { path, name: basename(path) };
  const others = recentRuns.read().filter((recent) => recent.path !== path);
  recentRuns.write([{ ...run, openedAt: new Date().toISOString() }, ...others].slice(0, maxRecentRuns));
  return run;
}

function suggestFolder(name: string): string {
  const latest = recentRuns.read().find((run) => existsSync(run.path));
  const parent = latest ? dirname(latest.path) : join(homedir(), 'Molsemble');
  const stem =
    name
      .toLowerCase()
      .match(/[a-z0-9]+/g)
      ?.join('-')
      .slice(0, 40) ?? 'run';
  for (let number = 1; ; number++) {
    const folder = join(parent, `${stem}-${number}`);
    if (!existsSync(folder)) return folder;
  }
}

export const startHandlers = (
  launch: Launch,
  activity: () => Activity | null,
): Handlers<typeof startContract> => ({
  'start.session': () => ({
    version: molsembleVersion,
    theme: theme.read(),
    workflow: workflowDraft.read(),
    run: launch.run ? openRun(launch.run) : null,
    showRun: launch.run !== undefined,
    activity: activity(),
  }),
  'start.setTheme': (args) => theme.write(args.theme),
  'start.saveDraft': ({ workflow }) => workflowDraft.write(workflow),
  'start.openRun': ({ run }) => openRun(run),
  'start.recentRuns': () => recentRuns.read(),
  'start.forgetRun': ({ run }) => recentRuns.write(recentRuns.read().filter((recent) => recent.path !== run)),
  'start.templates': () => [],
  'start.example': () => ({ text: '', table: '' }),
  'start.suggestFolder': ({ name }) => suggestFolder(name),
});

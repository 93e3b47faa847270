import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import * as z from 'zod';
import {
  type Activity,
  type RecentRun,
  type RunReference,
  type startContract,
  type Template,
  themeSchema,
  workflowDraftSchema,
} from '../../shared/ipc/start.ts';
import { findBackend } from '../backends/registry.ts';
import { molsembleVersion } from '../platform/paths.ts';
import { readSummary } from '../store/frontier.ts';
import { openRun } from '../store/open.ts';
import { readRun } from '../store/run.ts';
import { remembered } from './app-state.ts';
import type { Handlers } from './handlers.ts';
import { exampleTablePath, listTemplates, type Template as ListedTemplate } from './templates.ts';

/** What the host was started with. */
export interface Launch {
  run?: RunReference;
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

/** Refuses what is no run, and puts a run at the top of the recent ones. */
export function visitRun(given: string): RunReference {
  const path = resolve(given);
  using store = openRun(path);
  const run = { path, name: readRun(store).plan.settings.name || basename(path) };
  const others = recentRuns.read().filter((recent) => recent.path !== path);
  try {
    recentRuns.write([{ ...run, openedAt: new Date().toISOString() }, ...others].slice(0, maxRecentRuns));
  } catch {
    // A full home folder is no reason not to show a run.
  }
  return run;
}

/** Undefined for a run that has been moved, deleted or damaged. Opening it says which. */
function progressOf(path: string): RecentRun['progress'] {
  try {
    using store = openRun(path);
    const { systems, holder } = readSummary(store, readRun(store).plan);
    return { ...systems, isLive: holder !== undefined };
  } catch {
    return undefined;
  }
}

function describeTemplate({ id, name, description, text, plan }: ListedTemplate): Template {
  const programs = plan.stages.flatMap((stage) => findBackend(stage.backend)?.program?.title ?? []);
  return {
    id,
    name,
    description,
    text,
    kinds: plan.stages.map((stage) => stage.kind),
    programs: [...new Set(programs)],
  };
}

function usualParent(): string {
  const latest = recentRuns.read().find((run) => existsSync(run.path));
  return latest ? dirname(latest.path) : join(homedir(), 'Molsemble');
}

function suggestFolder(name: string, parent = usualParent()): string {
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
  'start.session'() {
    const latest = recentRuns.read().at(0);
    return {
      version: molsembleVersion,
      theme: theme.read(),
      workflow: workflowDraft.read(),
      run: launch.run ?? (latest && progressOf(latest.path) ? latest : null),
      showRun: launch.run !== undefined,
      activity: activity(),
    };
  },
  'start.setTheme': (args) => theme.write(args.theme),
  'start.saveDraft': ({ workflow }) => workflowDraft.write(workflow),
  'start.openRun': ({ run }) => visitRun(run),
  'start.recentRuns': () => recentRuns.read().map((run) => ({ ...run, progress: progressOf(run.path) })),
  'start.forgetRun': ({ run }) => recentRuns.write(recentRuns.read().filter((recent) => recent.path !== run)),
  'start.templates': () => listTemplates().map(describeTemplate),
  'start.example': () => ({
    text: listTemplates().find(({ id }) => id === 'conformers')!.text,
    table: exampleTablePath,
  }),
  'start.suggestFolder': ({ name, parent }) => suggestFolder(name, parent),
});

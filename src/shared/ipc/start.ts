import * as z from 'zod';
import type { StageKind } from '../model/contract.ts';
import type { SystemStatus } from '../model/job.ts';
import { call, event, pathArg } from './define.ts';

export const themeSchema = z.enum(['system', 'light', 'dark']);
export type Theme = z.infer<typeof themeSchema>;

export const workflowDraftSchema = z.strictObject({
  text: z.string().max(1_000_000),
  /** The file that it was opened from or saved to. */
  file: pathArg.nullable(),
  /** The text as last opened or saved. Any other text exists only in the draft. */
  savedText: z.string().max(1_000_000),
});
export type WorkflowDraft = z.infer<typeof workflowDraftSchema>;

export interface RunReference {
  /** The run's directory, absolute. */
  path: string;
  name: string;
}

export interface RecentRun extends RunReference {
  openedAt: string;
  /** Absent when the run is no longer there. */
  progress?: Record<SystemStatus, number> & { isLive: boolean };
}

export interface Template {
  id: string;
  name: string;
  description: string;
  text: string;
  kinds: StageKind[];
  /** The titles of the programs that it runs. */
  programs: string[];
}

export interface Activity {
  label: string;
  /** From 0 to 1. Absent while the amount of work is unknown. */
  fraction?: number;
}

export interface Session {
  version: string;
  theme: Theme;
  workflow: WorkflowDraft;
  run: RunReference | null;
  /** The host was asked to show this run, as by `serve RUN`. */
  showRun: boolean;
  activity: Activity | null;
}

export const startContract = {
  'start.session': call({}).returns<Session>(),
  'start.setTheme': call({ theme: themeSchema }).returns(),
  'start.saveDraft': call({ workflow: workflowDraftSchema }).returns(),
  'start.openRun': call({ run: pathArg }).returns<RunReference>(),
  'start.recentRuns': call({}).returns<RecentRun[]>(),
  'start.forgetRun': call({ run: pathArg }).returns(),
  'start.templates': call({}).returns<Template[]>(),
  'start.example': call({}).returns<{ text: string; table: string }>(),
  /** A folder that does not exist yet, by default beside the user's other runs. */
  'start.suggestFolder': call({ name: z.string(), parent: pathArg.optional() }).returns<string>(),
  'start.activity': event<Activity | null>(),
  'start.notice': event<{ title: string; body: string }>(),
};

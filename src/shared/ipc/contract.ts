import type { z } from 'zod';
import { analysisContract } from './analysis.ts';
import { conformersContract } from './conformers.ts';
import type { CallSpec, EventSpec } from './define.ts';
import { filesContract } from './files.ts';
import { resultsContract } from './results.ts';
import { runContract } from './run.ts';
import { settingsContract } from './settings.ts';
import { startContract } from './start.ts';
import { systemsContract } from './systems.ts';
import { workflowContract } from './workflow.ts';

/** All that the renderer and the main side say to each other. Each name starts with its feature's. */
export const contract = {
  ...filesContract,
  ...startContract,
  ...systemsContract,
  ...workflowContract,
  ...runContract,
  ...conformersContract,
  ...analysisContract,
  ...resultsContract,
  ...settingsContract,
};

type Contract = typeof contract;
type NameOf<Kind> = {
  [Name in keyof Contract]: Contract[Name]['kind'] extends Kind ? Name : never;
}[keyof Contract];

export type CallName = NameOf<'call'>;
export type DownloadName = NameOf<'download'>;
export type EventName = NameOf<'event'>;

export type ArgsOf<Name extends keyof Contract> = Contract[Name] extends { args: infer Args }
  ? z.input<Args>
  : never;
export type ResultOf<Name extends CallName> =
  Contract[Name] extends CallSpec<z.ZodType, infer Result> ? Result : never;
export type PayloadOf<Name extends EventName> =
  Contract[Name] extends EventSpec<infer Payload> ? Payload : never;

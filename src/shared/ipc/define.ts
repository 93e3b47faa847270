import * as z from 'zod';
import type { Problem } from '../model/problem.ts';

export interface CallSpec<Args extends z.ZodType = z.ZodType, Result = unknown> {
  kind: 'call';
  args: Args;
  /** Never set: it only carries the type. */
  result?: [Result];
}

export interface DownloadSpec<Args extends z.ZodType = z.ZodType> {
  kind: 'download';
  args: Args;
}

export interface EventSpec<Payload = unknown> {
  kind: 'event';
  /** Never set: it only carries the type. */
  payload?: [Payload];
}

/** A question with an answer. Both travel as JSON. */
export const call = <Shape extends z.ZodRawShape>(shape: Shape) => {
  const args = z.strictObject(shape);
  return { returns: <Result = void>(): CallSpec<typeof args, Result> => ({ kind: 'call', args }) };
};

/** A file of any size, which the host streams to where the user wants it. */
export const download = <Shape extends z.ZodRawShape>(shape: Shape) => {
  const args = z.strictObject(shape);
  return { kind: 'download', args } satisfies DownloadSpec<typeof args>;
};

/** News from the main side, sent to every open window. */
export const event = <Payload>(): EventSpec<Payload> => ({ kind: 'event' });

/** A thrown error loses its details on the way to the renderer, so failures travel as data. */
export type Reply<Value = unknown> = { ok: true; value: Value } | { ok: false; problems: Problem[] };

/** A file or folder on the machine that does the work. */
export const pathArg = z.string().min(1).max(4096);

export const pageArgs = { offset: z.int().min(0), limit: z.int().min(1).max(1000) };

export interface Page<Row> {
  rows: Row[];
  /** Of all pages together. */
  total: number;
}

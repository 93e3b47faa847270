import * as z from 'zod';
import {
  type Cell,
  type Column,
  formats,
  tableFormats,
  type TableName,
  tableNames,
} from '../model/exported-table.ts';
import type { Problem } from '../model/problem.ts';
import { call, download, type Page, pageArgs, pathArg } from './define.ts';

const tableArgs = {
  run: pathArg,
  table: z.enum(tableNames),
  stage: z.string().optional(),
  all: z.boolean().optional(),
};

const filter = z.strictObject({
  column: z.string(),
  test: z.enum(['<', '≤', '=', '≠', '≥', '>', 'contains', 'is empty', 'is not empty']),
  value: z.string(),
});
export type Filter = z.infer<typeof filter>;

const arrangement = z.strictObject({
  /** Part of any text in the row, in any letter case. */
  search: z.string(),
  filters: z.array(filter),
  sort: z.strictObject({ column: z.string(), descending: z.boolean() }).nullable(),
});
/** Which rows are shown, and in what order. */
export type Arrangement = z.infer<typeof arrangement>;

const shownArgs = { snapshot: z.int(), arrangement };

/** A table as it was read at one time. Its rows go on arriving after this answer. */
export interface SnapshotInfo {
  snapshot: number;
  columns: Column[];
  stageIds: string[];
  /** Those that the stages in view can fill. */
  tables: TableName[];
  remarks: Problem[];
  hasFailedSystems: boolean;
  /** It was read whole at once, so reading it again disturbs nobody. */
  isQuick: boolean;
}

export interface SnapshotProgress {
  rowCount: number;
  /** 1 once every row has been read. */
  fraction: number;
  /** The run has moved on since. */
  isOutdated: boolean;
}

export interface PlotPoint {
  x: number | string;
  y: number | string;
  /** Its place among the shown rows. */
  index: number;
  label: string;
}

export type PlotData = {
  /** The rows that have a value in each plotted column. */
  rowCount: number;
} & (
  | { kind: 'histogram'; bins: { from: number; to: number; count: number }[] }
  | { kind: 'counts'; commonest: { text: string; count: number }[]; distinct: number }
  /** Of a large table, a sample. The correlation is of all rows. */
  | { kind: 'scatter'; points: PlotPoint[]; pearsonR?: number }
);

export const resultsContract = {
  'results.open': call(tableArgs).returns<SnapshotInfo>(),
  'results.progress': call({ snapshot: z.int() }).returns<SnapshotProgress>(),
  'results.page': call({ ...shownArgs, ...pageArgs }).returns<Page<Cell[]>>(),
  'results.plot': call({ ...shownArgs, x: z.string(), y: z.string().optional() }).returns<PlotData>(),
  'results.shownFile': download({
    ...tableArgs,
    ...shownArgs,
    columns: z.array(z.string()).min(1),
    format: z.enum(tableFormats),
  }),
  /** The same bytes as `molsemble export -o` writes. */
  'results.file': download({
    ...tableArgs,
    format: z.enum(formats),
    systemId: z.string().optional(),
    conformerId: z.string().optional(),
  }),
};

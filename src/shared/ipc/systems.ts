import { call, event, pathArg } from './define.ts';

/** The draft's table in brief. Its rows stay on the main side. */
export interface TableSummary {
  /** The name of its file, or another short label. */
  name: string;
  rows: number;
  /** Rows that cannot run. */
  invalidRows: number;
  checking: boolean;
}

export const systemsContract = {
  'systems.summary': call({}).returns<TableSummary | null>(),
  /** Replaces the draft's table. */
  'systems.open': call({ path: pathArg }).returns(),
  'systems.changed': event<TableSummary | null>(),
};

import * as z from 'zod';
import type { Problem } from '../model/problem.ts';
import { type ColumnMapping, type ColumnRole, columnRoles } from '../model/table-columns.ts';
import { workflowSettings } from '../model/workflow.ts';
import { call, download, event, type Page, pageArgs, pathArg } from './define.ts';

/** The draft's table in brief. Its rows stay on the main side. */
export interface TableSummary {
  /** The name of its file, or another short label. */
  name: string;
  rows: number;
  /** More than the valid rows where isomers are enumerated. */
  systems: number;
  /** Rows that cannot run. */
  invalidRows: number;
  /** Rows with an error or a warning. */
  problemRows: number;
  checking: boolean;
  checkedRows: number;
  /** Changes whenever a row or its verdict may have. */
  revision: number;
}

/** The table apart from its rows. */
export interface TableLayout {
  file?: string;
  headers: string[];
  mapping: ColumnMapping;
  sheets?: { names: string[]; chosen: string };
  /** Present where it was guessed or chosen. */
  encoding?: string;
  /** The rows are the records of a structure file. */
  isStructureFile: boolean;
  /** Of the table as a whole. An error keeps all rows from being checked. */
  problems: Problem[];
  isEdited: boolean;
  canUndo: boolean;
}

export interface RowView {
  /** In the whole table, from 0. */
  index: number;
  cells: string[];
  /** Empty until the row has been checked. */
  systems: SystemView[];
  problems: (Problem & { role?: ColumnRole })[];
}

interface SystemView {
  /** With all that was inferred. */
  values: Partial<Record<ColumnRole, string>>;
  geometries?: number;
  atomOrder?: number[];
}

const rowFilters = ['all', 'problems', 'errors'] as const;
export type RowFilter = (typeof rowFilters)[number];

const role = z.enum(columnRoles);
const row = z.int().min(0);
const label = z.string().max(1000);
const pixels = z.int().min(16).max(2000);

export const systemsContract = {
  'systems.summary': call({}).returns<TableSummary | null>(),
  'systems.layout': call({}).returns<TableLayout | null>(),
  'systems.page': call({ filter: z.enum(rowFilters), search: label, ...pageArgs }).returns<Page<RowView>>(),
  /** Replaces the draft's table. */
  'systems.open': call({ path: pathArg, sheet: label.optional(), encoding: label.optional() }).returns(),
  /** Replaces the draft's table by pasted text or, without text, by one empty row. */
  'systems.paste': call({ name: label, text: z.string().max(50_000_000).optional() }).returns(),
  /** Changes the roles that it names. */
  'systems.mapColumns': call({ columns: z.partialRecord(role, label) }).returns(),
  /** Has the rows checked under these settings of the workflow. */
  'systems.setChemistry': call({
    undefinedStereo: z.enum(workflowSettings.undefined_stereo.choices),
    fragments: z.enum(workflowSettings.fragments.choices),
  }).returns(),
  /** A column is given by its place among the headers, or by its role. A role without a column gets one. */
  'systems.setCell': call({
    row,
    column: z.union([role, z.int().min(0)]),
    value: z.string().max(200_000),
  }).returns(),
  'systems.addRow': call({}).returns(),
  'systems.removeRow': call({ row }).returns(),
  'systems.undo': call({}).returns(),
  /** The cells as they now stand, as CSV. */
  'systems.file': download({}),
  /** SVG text. Null for what cannot be drawn. */
  'systems.draw': call({
    smiles: z.string().max(200_000),
    width: pixels,
    height: pixels,
    dark: z.boolean(),
    atomNumbers: z.boolean().optional(),
    /** That of the system's structure, which then decides the numbers. */
    atomOrder: z.array(z.int()).max(10_000).optional(),
  }).returns<string | null>(),
  'systems.changed': event<TableSummary | null>(),
};

import { basename, extname, resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Page } from '../../shared/ipc/define.ts';
import type { RowFilter, RowView, TableLayout, TableSummary } from '../../shared/ipc/systems.ts';
import { isError, messageOf, type Problem, UserError } from '../../shared/model/problem.ts';
import type { System } from '../../shared/model/system.ts';
import {
  type ColumnMapping,
  type ColumnRole,
  columnRoles,
  type ReadingOptions,
} from '../../shared/model/table-columns.ts';
import { guardFormula } from '../../shared/model/text-escapes.ts';
import { type AssembledRow, userColumnsOf } from './assemble.ts';
import type { ChemistryOptions } from './check-row.ts';
import { BackgroundCheck } from './draft-check.ts';
import { type DraftState, loadDraft, mapped, saveDraft, withColumn, withRows } from './draft-state.ts';
import { readTable, tableFromText } from './read-table.ts';
import { cellReader } from './row-checker.ts';
import type { SourceRow, SourceTable } from './source-table.ts';
import type { ImportedSystems } from './systems.ts';

const UNDO_STEPS = 50;
/** How long an edit waits for its verdict, so that a small table never shows a half-checked state. */
const EDIT_WAIT_MS = 200;
/** A small table is saved at once. A large one waits until its first rows have been shown. */
const ROWS_SAVED_AT_ONCE = 5000;
const SAVE_DELAY_MS = 2000;

const hasProblem = (problem: Problem) => problem.severity !== 'note';

/** The table that the app's user is preparing: editable, checked in the background, and kept on disk. */
export class TableDraft {
  private state: DraftState | undefined;
  private history: DraftState[] = [];
  private chemistry: Required<ChemistryOptions> = { undefinedStereo: 'pick', fragments: 'keep' };
  private revision = Date.now();
  private saveTimer: NodeJS.Timeout | undefined;
  private saveProblem: Problem | undefined;
  private readonly check = new BackgroundCheck(() => this.announce());
  private readonly file: string;
  private readonly onChange: (summary: TableSummary | null) => void;

  constructor(file: string, onChange: (summary: TableSummary | null) => void) {
    this.file = file;
    this.onChange = onChange;
    this.state = loadDraft(file);
    this.recheck();
  }

  async open(path: string, options: ReadingOptions): Promise<void> {
    this.replace(basename(path), await readTable(resolve(path), options));
  }

  paste(name: string, text?: string): void {
    const blank = { headers: ['smiles'], rows: [{ cells: [''] }], guessed: {}, problems: [] };
    this.replace(name, text === undefined ? blank : tableFromText(text.replace(/\r\n?/g, '\n')));
  }

  mapColumns(columns: ColumnMapping): Promise<void> {
    const state = this.current();
    const others = Object.entries(state.chosen).filter(
      ([, header]) => !header || !Object.values(columns).includes(header),
    );
    return this.change(mapped(state.name, state.table, { ...Object.fromEntries(others), ...columns }));
  }

  setChemistry({ undefinedStereo, fragments }: Required<ChemistryOptions>): void {
    if (undefinedStereo === this.chemistry.undefinedStereo && fragments === this.chemistry.fragments) return;
    this.chemistry = { undefinedStereo, fragments };
    this.check.reset();
    this.recheck();
  }

  setCell(index: number, column: ColumnRole | number, value: string): Promise<void> {
    let state = this.current();
    if (typeof column === 'string' && !state.mapping[column]) state = withColumn(state, column);
    const { table, mapping } = state;
    const place = typeof column === 'number' ? column : table.headers.indexOf(mapping[column] ?? '');
    const old = table.rows.at(index);
    if (!old || place >= table.headers.length)
      throw new UserError('That cell is no longer there.', 'Select it again.');
    // A row whose cells went astray in the file stays refused until its molecule has been looked at.
    const row = {
      ...old,
      cells: old.cells.with(place, value),
      fault: table.headers[place] === mapping.smiles ? undefined : old.fault,
    };
    const verdict = this.check.verdicts.get(old);
    if (verdict) this.check.verdicts.set(row, verdict);
    return this.change(withRows(state, table.rows.with(index, row)));
  }

  addRow(): Promise<void> {
    const state = this.current();
    return this.change(withRows(state, [...state.table.rows, { cells: state.table.headers.map(() => '') }]));
  }

  removeRow(index: number): Promise<void> {
    const state = this.current();
    return this.change(withRows(state, state.table.rows.toSpliced(index, 1)));
  }

  async undo(): Promise<void> {
    const earlier = this.history.pop();
    if (earlier) await this.settleOn(earlier);
  }

  summary(): TableSummary | null {
    if (!this.state) return null;
    const { rows } = this.state.table;
    const counts = {
      systems: 0,
      invalidRows: this.isUsable() ? 0 : rows.length,
      problemRows: 0,
      checkedRows: 0,
    };
    for (const row of rows) {
      const verdict = this.check.verdicts.get(row);
      if (!verdict) continue;
      counts.checkedRows++;
      if (verdict.systems[0].invalid) counts.invalidRows++;
      else counts.systems += verdict.systems.length;
      if (verdict.problems.some(hasProblem)) counts.problemRows++;
    }
    return {
      name: this.state.name,
      rows: rows.length,
      ...counts,
      checking: this.check.isRunning,
      revision: this.revision,
    };
  }

  layout(): TableLayout | null {
    if (!this.state) return null;
    const { table, mapping, isEdited } = this.state;
    const { file, headers, sheets, encoding } = table;
    const problems = [...this.tableProblems(), ...(this.saveProblem ? [this.saveProblem] : [])];
    const isStructureFile = table.rows.some((row) => row.structure);
    return {
      file,
      headers,
      mapping,
      sheets,
      encoding,
      isStructureFile,
      problems,
      isEdited,
      canUndo: this.history.length > 0,
    };
  }

  page(query: { filter: RowFilter; search: string; offset: number; limit: number }): Page<RowView> {
    const { filter, offset, limit } = query;
    const search = query.search.trim().toLowerCase();
    const rows = this.state?.table.rows ?? [];
    const isWanted = (row: SourceRow) => {
      const verdict = this.check.verdicts.get(row);
      if (filter !== 'all' && !verdict?.problems.some(filter === 'errors' ? isError : hasProblem))
        return false;
      const texts = [...row.cells, ...(verdict?.systems.map((system) => system.systemId) ?? [])];
      return !search || texts.some((text) => text.toLowerCase().includes(search));
    };
    const wanted =
      filter === 'all' && !search
        ? [...rows.keys()]
        : [...rows.keys()].filter((index) => isWanted(rows[index]));
    const view = (index: number) =>
      viewOf(index, rows[index], this.check.verdicts.get(rows[index]), this.current().mapping);
    return { total: wanted.length, rows: wanted.slice(offset, offset + limit).map(view) };
  }

  /** Waits for the end of the check. Structure files are read again, as they may have changed. */
  async systems(chemistry: Required<ChemistryOptions>): Promise<ImportedSystems> {
    const cell = cellReader(this.current().table.headers, this.current().mapping);
    const withFiles = this.current().table.rows.filter((row) => cell(row, 'structure'));
    for (const row of withFiles) this.check.forget(row);
    if (withFiles.length > 0) this.recheck();
    do {
      this.setChemistry(chemistry);
      await this.check.finished;
    } while (this.check.isRunning);
    const { table, mapping } = this.current();
    const verdicts = table.rows.flatMap((row) => this.check.verdicts.get(row) ?? []);
    return {
      table: {
        userColumns: userColumnsOf(table, mapping),
        systems: verdicts.flatMap(({ systems }) => systems),
      },
      problems: [...this.tableProblems(), ...verdicts.flatMap(({ problems }) => problems)],
    };
  }

  /** The first valid system, of the whole table or of one row (from 0). */
  async system(index?: number): Promise<System | undefined> {
    for (;;) {
      const rows = this.state?.table.rows.slice(index, index === undefined ? undefined : index + 1) ?? [];
      const systemOf = (row: SourceRow) => this.check.verdicts.get(row)?.systems[0];
      const found = rows
        .values()
        .map(systemOf)
        .find((system) => system && !system.invalid);
      if (found || !this.check.isRunning) return found;
      await delay(50);
    }
  }

  async csv(): Promise<{ fileName: string; text: string }> {
    const { stringify } = await import('csv-stringify/sync');
    const { name, table, mapping } = this.current();
    // Under its role's name, each column is understood without the choices made here.
    const headers = table.headers.map(
      (header) => columnRoles.find((role) => mapping[role] === header) ?? header,
    );
    const records = [headers, ...table.rows.map(({ cells }) => cells)].map((cells) =>
      cells.map(guardFormula),
    );
    const text = stringify(records, { bom: true, quoted_match: /^\s|\s$/ });
    return { fileName: `${basename(name, extname(name))}.csv`, text };
  }

  /** Writes what is still unsaved. */
  flush(): void {
    if (this.saveTimer) this.save();
  }

  private current(): DraftState {
    if (!this.state) throw new UserError('There is no table yet.', 'Open or paste one under Systems.');
    return this.state;
  }

  private tableProblems(): Problem[] {
    const { table, mappingProblems } = this.current();
    const empty: Problem = {
      severity: 'error',
      message: 'The table has no rows.',
      remedy: 'Add a row, or open a file.',
    };
    return [...table.problems, ...mappingProblems, ...(table.rows.length === 0 ? [empty] : [])];
  }

  private isUsable(): boolean {
    return this.state !== undefined && !this.tableProblems().some(isError);
  }

  private replace(name: string, table: SourceTable): void {
    this.history = [];
    void this.settleOn(mapped(name, table, {}));
  }

  private change(state: DraftState): Promise<void> {
    this.history = [...this.history.slice(1 - UNDO_STEPS), this.current()];
    return this.settleOn({ ...state, isEdited: true });
  }

  private async settleOn(state: DraftState): Promise<void> {
    if (state.mapping !== this.state?.mapping) this.check.reset();
    this.state = state;
    this.recheck(false);
    if (state.table.rows.length <= ROWS_SAVED_AT_ONCE) this.save();
    else this.saveTimer ??= setTimeout(() => this.save(), SAVE_DELAY_MS);
    if (state.isEdited) await Promise.race([this.check.finished, delay(EDIT_WAIT_MS)]);
    this.announce();
  }

  private recheck(announces = true): void {
    if (this.state && this.isUsable()) this.check.start(this.state.table, this.state.mapping, this.chemistry);
    else this.check.reset();
    if (announces) this.announce();
  }

  private announce(): void {
    this.revision++;
    this.onChange(this.summary());
  }

  private save(): void {
    clearTimeout(this.saveTimer);
    this.saveTimer = this.saveProblem = undefined;
    try {
      saveDraft(this.file, this.current());
    } catch (error) {
      const message = `The table cannot be kept for the next session: ${messageOf(error)}.`;
      this.saveProblem = { severity: 'warning', message, remedy: 'Save it as CSV before you quit.' };
    }
  }
}

function viewOf(
  index: number,
  row: SourceRow,
  verdict: AssembledRow | undefined,
  mapping: ColumnMapping,
): RowView {
  const roleOf = ({ column }: Problem) => columnRoles.find((role) => (mapping[role] ?? role) === column);
  return {
    index,
    cells: row.cells,
    problems: verdict?.problems.map((problem) => ({ ...problem, role: roleOf(problem) })) ?? [],
    systems: (verdict?.systems ?? []).map((system) => ({
      values: {
        entry_id: system.entryId,
        system_id: system.systemId,
        smiles: system.smiles,
        charge: String(system.charge ?? ''),
        multiplicity: String(system.multiplicity ?? ''),
      },
      geometries: system.structure?.geometries.length,
      atomOrder: system.structure?.atomOrder,
    })),
  };
}

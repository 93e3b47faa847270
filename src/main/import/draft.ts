import { basename, resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Page } from '../../shared/ipc/define.ts';
import type { RowView, TableLayout, TableSummary } from '../../shared/ipc/systems.ts';
import { isError, type Problem, UserError } from '../../shared/model/problem.ts';
import type { System } from '../../shared/model/system.ts';
import type { ColumnMapping, ColumnRole, ReadingOptions } from '../../shared/model/table-columns.ts';
import { userColumnsOf } from './assemble.ts';
import type { ChemistryOptions } from './check-row.ts';
import { BackgroundCheck } from './draft-check.ts';
import { DraftFile } from './draft-file.ts';
import { type DraftState, mapped, withColumn, withRows } from './draft-state.ts';
import { countRows, csvOf, pageOfRows, type RowQuery } from './draft-views.ts';
import { readTable, tableFromText } from './read-table.ts';
import { cellReader } from './row-checker.ts';
import type { SourceRow, SourceTable } from './source-table.ts';
import type { ImportedSystems } from './systems.ts';

const UNDO_STEPS = 50;
/** How long an edit waits for its verdict, so that a small table never shows a half-checked state. */
const EDIT_WAIT_MS = 200;

/** The table that the app's user is preparing: editable, checked in the background, and kept on disk. */
export class TableDraft {
  private state: DraftState | undefined;
  private history: DraftState[] = [];
  private chemistry: Required<ChemistryOptions> = { undefinedStereo: 'pick', fragments: 'keep' };
  private revision = Date.now();
  private readonly check = new BackgroundCheck(() => this.announce());
  private readonly file: DraftFile;
  private readonly onChange: (summary: TableSummary | null) => void;

  constructor(path: string, onChange: (summary: TableSummary | null) => void) {
    this.file = new DraftFile(path);
    this.onChange = onChange;
    this.state = this.file.load();
    this.recheck();
  }

  async open(path: string, options: Pick<ReadingOptions, 'sheet' | 'encoding'>): Promise<void> {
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
    const counts = countRows(rows, this.check.verdicts);
    return {
      name: this.state.name,
      rows: rows.length,
      ...counts,
      invalidRows: this.isUsable() ? counts.invalidRows : rows.length,
      checking: this.check.isRunning,
      revision: this.revision,
    };
  }

  layout(): TableLayout | null {
    if (!this.state) return null;
    const { table, mapping, isEdited } = this.state;
    const { file, headers, sheets, encoding } = table;
    const problems = [...this.tableProblems(), ...(this.file.problem ? [this.file.problem] : [])];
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

  page(query: RowQuery): Page<RowView> {
    return this.state ? pageOfRows(this.state, this.check.verdicts, query) : { total: 0, rows: [] };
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

  csv(): Promise<{ fileName: string; text: string }> {
    return csvOf(this.current());
  }

  /** Writes what is still unsaved. */
  flush(): void {
    this.file.flush();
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
    this.file.save(state);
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
}

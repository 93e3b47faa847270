import { create } from 'zustand';
import type { Arrangement } from '../../../shared/ipc/results.ts';
import type { TableName } from '../../../shared/model/exported-table.ts';

/** How the user has set up one table. */
export interface TableView extends Arrangement {
  hidden: string[];
  x?: string;
  y?: string;
}

export interface RunViewState {
  table: TableName;
  /** Undefined for the last. */
  stage?: string;
  all: boolean;
  plot: 'none' | 'histogram' | 'scatter';
  views: Partial<Record<TableName, TableView>>;
}

const plainTable: TableView = { search: '', filters: [], sort: null, hidden: [] };
const plainRun: RunViewState = { table: 'systems', all: false, plot: 'none', views: {} };

/** By run. It outlasts the screen, so that following a value and coming back loses nothing. */
const useRuns = create<Record<string, RunViewState | undefined>>(() => ({}));

export function useViewState(run: string) {
  const state = useRuns((runs) => runs[run]) ?? plainRun;
  const view = state.views[state.table] ?? plainTable;
  const change = (changes: Partial<RunViewState>) => useRuns.setState({ [run]: { ...state, ...changes } });
  const changeView = (changes: Partial<TableView>) =>
    change({ views: { ...state.views, [state.table]: { ...view, ...changes } } });
  return { ...state, view, change, changeView };
}

export type ViewState = ReturnType<typeof useViewState>;

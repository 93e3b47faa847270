import { RefreshCw, SearchX, Table2 } from 'lucide-react';
import { useEffect, useMemo, useState } from 'react';
import type { Arrangement, SnapshotInfo } from '../../../shared/ipc/results.ts';
import type { Cell, TableName } from '../../../shared/model/exported-table.ts';
import { navigate } from '../../app/navigation.ts';
import { call } from '../../client/client.ts';
import { useCall } from '../../client/hooks.ts';
import { Button } from '../../ui/button.tsx';
import { DataTable } from '../../ui/data-table.tsx';
import { SearchInput, Segmented } from '../../ui/fields.tsx';
import { countOf, formatCount } from '../../ui/format.ts';
import { Toolbar } from '../../ui/layout.tsx';
import { usePagedRows } from '../../ui/paged-rows.ts';
import { Banner, EmptyState, ErrorState, Loading, Progress } from '../../ui/status.tsx';
import { gridColumns } from './cells.tsx';
import { ColumnChooser } from './column-chooser.tsx';
import { AddFilter, FilterChips } from './filters.tsx';
import { PlotPane } from './plot-pane.tsx';
import { linksOf, type Value, ValueBar } from './value-bar.tsx';
import type { ViewState } from './view-state.ts';

const POLL_WHILE_READING_MS = 300;
const POLL_MS = 1000;

const plotChoices = [
  { value: 'none', label: 'No plot' },
  { value: 'histogram', label: 'Histogram' },
  { value: 'scatter', label: 'Scatter' },
] as const;

interface TablePaneProps {
  info: SnapshotInfo;
  state: ViewState;
  arrangement: Arrangement;
  onRefresh(): void;
}

/** How far a snapshot has been read. A small table follows a live run by itself. */
function useProgress({ snapshot, isQuick }: SnapshotInfo, onRefresh: () => void) {
  const [finished, setFinished] = useState<number>();
  const pollMs = isQuick || finished === snapshot ? POLL_MS : POLL_WHILE_READING_MS;
  // A quick table is not asked at once, or a busy run would have it refresh without a pause.
  const [rested, setRested] = useState<number>();
  useEffect(() => {
    const timer = setTimeout(() => setRested(snapshot), POLL_MS);
    return () => clearTimeout(timer);
  }, [snapshot]);
  const { data, error } = useCall('results.progress', { snapshot }, { pollMs, keepPrevious: isQuick });
  if (data?.fraction === 1 && finished !== snapshot) setFinished(snapshot);
  const follows = isQuick && rested === snapshot && data?.isOutdated === true;
  useEffect(() => {
    if (follows) onRefresh();
  }, [follows, onRefresh]);
  return { progress: data, error };
}

export function TablePane({ info, state, arrangement, onRefresh }: TablePaneProps) {
  const { snapshot, columns, remarks } = info;
  const { table, stage, view, changeView } = state;
  const { progress, error } = useProgress(info, onRefresh);
  const revision = info.isQuick ? snapshot : `${snapshot} ${progress?.rowCount} ${progress?.fraction === 1}`;
  const names = columns.map(({ name }) => name);
  const rows = usePagedRows(
    (page) => call('results.page', { snapshot, arrangement, ...page }),
    // With the columns' stages, so that rows never sit under the headings of a later refresh.
    [arrangement, columns.map(({ name, level }) => [name, level])],
    revision,
  );
  const shownColumns = useMemo(() => gridColumns(columns, view.hidden), [columns, view.hidden]);

  const [cursor, setCursor] = useState<{ query?: string; index: number; column: string; row?: Cell[] }>();
  const chosen = cursor?.query === rows.query ? cursor : undefined;
  const valueAt = (row: Cell[], name: string): Value => ({
    table,
    stage,
    columns,
    row,
    column: columns[names.indexOf(name)],
  });
  const chosenRow = chosen && (rows.at(chosen.index) ?? chosen.row);

  if (error) return <ErrorState error={error} onRetry={onRefresh} />;
  const isNarrowed = arrangement.search !== '' || arrangement.filters.length > 0;
  const isReading = !info.isQuick && progress?.fraction !== 1;
  const allRows = progress && countOf(progress.rowCount, 'row');

  return (
    <>
      <Toolbar>
        <SearchInput label="Search text" value={view.search} onChange={(search) => changeView({ search })} />
        <AddFilter
          columns={columns}
          suggested={chosen?.column}
          onAdd={(filter) => changeView({ filters: [...view.filters, filter] })}
        />
        <ColumnChooser columns={columns} hidden={view.hidden} onChange={(hidden) => changeView({ hidden })} />
        <span className="muted results-count">
          {isNarrowed
            ? rows.total !== undefined && `${formatCount(rows.total)} ${allRows ? `of ${allRows}` : ''}`
            : rows.total !== undefined && countOf(rows.total, 'row')}
          {isReading && rows.total !== undefined && ' so far'}
        </span>
        {isReading && (
          <div className="results-progress">
            <Progress label="Reading the table" fraction={progress?.fraction} />
          </div>
        )}
        {progress?.isOutdated && !info.isQuick && (
          <Button size="small" icon={RefreshCw} onClick={onRefresh}>
            Show newer results
          </Button>
        )}
        <span className="grow" />
        <Segmented
          label="Plot"
          options={plotChoices}
          value={state.plot}
          onChange={(plot) => state.change({ plot })}
        />
      </Toolbar>
      <FilterChips
        filters={arrangement.filters}
        onRemove={(removed) => changeView({ filters: view.filters.filter((filter) => filter !== removed) })}
      />
      {remarks.length > 0 && (
        <div className="results-remarks">
          <Banner
            tone="warning"
            action={
              info.hasFailedSystems &&
              table !== 'failures' && (
                <Button size="small" onClick={() => state.change({ table: 'failures' })}>
                  Show failures
                </Button>
              )
            }
          >
            {remarks.flatMap(({ message, remedy }) => [message, remedy]).join(' ')}
          </Banner>
        </div>
      )}
      <div className="results-panes">
        <DataTable
          label={`The table ${table}`}
          columns={shownColumns}
          rows={rows}
          sort={arrangement.sort}
          onSort={(sort) => changeView({ sort })}
          selectedIndex={chosen?.index}
          onSelect={(row, index, column) => setCursor({ query: rows.query, index, column, row })}
          onActivate={(row, _, column) => linksOf(valueAt(row, column))?.follow()}
          empty={
            isReading ? (
              <Loading label="Reading rows…" />
            ) : isNarrowed ? (
              <EmptyState
                icon={SearchX}
                title="No row matches"
                actions={
                  <Button onClick={() => changeView({ search: '', filters: [] })}>
                    Clear the search and filters
                  </Button>
                }
              />
            ) : (
              <NoRows table={table} />
            )
          }
        />
        {state.plot !== 'none' && (
          <PlotPane
            kind={state.plot}
            {...{ columns, snapshot, arrangement, revision, view }}
            onChange={changeView}
            onPickRow={(index) =>
              setCursor({ query: rows.query, index, column: chosen?.column ?? shownColumns[0].id })
            }
          />
        )}
      </div>
      <ValueBar value={chosenRow && valueAt(chosenRow, chosen.column)} />
    </>
  );
}

function NoRows({ table }: { table: TableName }) {
  if (table === 'failures') {
    return (
      <EmptyState icon={Table2} title="Nothing has failed">
        Failed jobs and rejected conformers would be listed here.
      </EmptyState>
    );
  }
  return (
    <EmptyState
      icon={Table2}
      title="No rows yet"
      actions={<Button onClick={() => navigate('run')}>Go to the run</Button>}
    >
      Rows come as systems finish. An earlier stage may have some already.
    </EmptyState>
  );
}

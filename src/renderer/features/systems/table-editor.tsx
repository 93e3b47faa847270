import { CircleCheck, Columns3, Download, Plus, SearchX, Trash2, Undo2 } from 'lucide-react';
import { type KeyboardEvent, useMemo, useRef, useState } from 'react';
import type { RowFilter, RowView, TableLayout, TableSummary } from '../../../shared/ipc/systems.ts';
import { isError, type Problem } from '../../../shared/model/problem.ts';
import { call, download } from '../../client/client.ts';
import { useDebounced } from '../../client/hooks.ts';
import { Button, IconButton } from '../../ui/button.tsx';
import { DataTable } from '../../ui/data-table.tsx';
import { SearchInput, Segmented } from '../../ui/fields.tsx';
import { formatCount } from '../../ui/format.ts';
import { shortcutOf } from '../../ui/keys.ts';
import { Toolbar } from '../../ui/layout.tsx';
import { usePagedRows } from '../../ui/paged-rows.ts';
import { Banner, EmptyState } from '../../ui/status.tsx';
import { showError } from '../../ui/toast.tsx';
import { ColumnsDialog } from './columns-dialog.tsx';
import { forScreen, SidePane } from './side-pane.tsx';
import { type CellPlace, tableColumns } from './table-columns.tsx';

/** An error of the whole table, with the buttons that settle it. */
function TableFault({ problem, onColumns }: { problem: Problem; onColumns(): void }) {
  const { column = '', message } = problem;
  const take = (role: 'multiplicity' | 'unpaired_electrons') =>
    call('systems.mapColumns', { columns: { [role]: column } });
  const isSpin = problem.remedy?.includes('--spin');
  const action = isSpin ? (
    <>
      <Button size="small" onClick={() => take('unpaired_electrons')}>
        It is 2S
      </Button>
      <Button size="small" onClick={() => take('multiplicity')}>
        It is 2S+1
      </Button>
    </>
  ) : (
    <Button size="small" onClick={onColumns}>
      Choose columns…
    </Button>
  );
  return (
    <Banner tone="danger" action={action}>
      {message} {!isSpin && forScreen(problem).remedy}
    </Banner>
  );
}

export function TableEditor({ summary, layout }: { summary: TableSummary; layout: TableLayout }) {
  const [filter, setFilter] = useState<RowFilter>('all');
  const [typedSearch, setSearch] = useState('');
  const [wantedPosition, setPosition] = useState(0);
  const [editing, setEditing] = useState<CellPlace>();
  const [showsColumns, setShowsColumns] = useState(false);
  const query = { filter, search: useDebounced(typedSearch, 200) };
  const rows = usePagedRows((page) => call('systems.page', { ...query, ...page }), query, summary.revision);
  const position = Math.min(wantedPosition, (rows.total ?? 0) - 1);
  const selected = rows.at(position);

  // The layout arrives anew with each step of the check; the columns change only with its content.
  const shape = JSON.stringify({ headers: layout.headers, mapping: layout.mapping });
  const columns = useMemo(
    () => tableColumns(JSON.parse(shape) as TableLayout, editing, () => setEditing(undefined)),
    [shape, editing],
  );

  function show(wanted: RowFilter, search: string, at = 0) {
    setFilter(wanted);
    setSearch(search);
    setPosition(at);
  }

  async function addRow() {
    const row = summary.rows;
    await call('systems.addRow', {});
    show('all', '', row);
    setEditing({ row, columnId: 'smiles' });
  }

  // Until the rows have been read again, the index of a removed one is another's, perhaps of one filtered out.
  const removed = useRef<RowView>(undefined);
  async function removeRow() {
    if (!selected || selected === removed.current) return;
    removed.current = selected;
    await call('systems.removeRow', { row: selected.index }).catch((error: unknown) => {
      removed.current = undefined;
      throw error;
    });
  }

  const undo = () => call('systems.undo', {});

  function onKeyDown(event: KeyboardEvent) {
    if ((event.target as HTMLElement).role !== 'grid') return;
    const shortcut = shortcutOf(event);
    if (shortcut === 'remove') removeRow().catch(showError);
    else if (shortcut === 'undo') undo().catch(showError);
    else return;
    event.preventDefault();
  }

  const faults = summary.rows > 0 ? layout.problems.filter(isError) : [];
  const empty = query.search ? (
    <EmptyState
      icon={SearchX}
      title="No row matches"
      actions={<Button onClick={() => show('all', '')}>Show all rows</Button>}
    />
  ) : filter === 'all' ? (
    <EmptyState title="The table has no rows" actions={<Button onClick={addRow}>Add a row</Button>} />
  ) : (
    <EmptyState
      icon={CircleCheck}
      title={`No row has ${filter === 'errors' ? 'an error' : 'a problem'}${summary.checking || faults.length > 0 ? ' so far' : ''}`}
      actions={<Button onClick={() => show('all', '')}>Show all rows</Button>}
    />
  );
  return (
    <>
      <Toolbar>
        <Segmented
          label="Rows shown"
          value={filter}
          onChange={(wanted) => show(wanted, typedSearch)}
          options={[
            { value: 'all', label: `All ${formatCount(summary.rows)}` },
            { value: 'problems', label: `Problems ${formatCount(summary.problemRows)}` },
            { value: 'errors', label: `Errors ${formatCount(faults.length > 0 ? 0 : summary.invalidRows)}` },
          ]}
        />
        <SearchInput label="Find a row" value={typedSearch} onChange={(search) => show(filter, search)} />
        <span className="grow" />
        <Button variant="ghost" icon={Plus} onClick={addRow}>
          Add row
        </Button>
        <Button variant="ghost" icon={Columns3} onClick={() => setShowsColumns(true)}>
          Columns…
        </Button>
        <IconButton icon={Trash2} label="Remove the selected row" disabled={!selected} onClick={removeRow} />
        <IconButton icon={Undo2} label="Undo" disabled={!layout.canUndo} onClick={undo} />
        {!layout.isStructureFile && (
          <IconButton
            icon={Download}
            label="Save the table as CSV"
            onClick={() => download('systems.file', {})}
          />
        )}
      </Toolbar>
      {faults.map((problem) => (
        <TableFault key={problem.message} problem={problem} onColumns={() => setShowsColumns(true)} />
      ))}
      <div className="systems-body">
        <div className="systems-grid" onKeyDown={onKeyDown}>
          <DataTable
            label="Systems"
            columns={columns}
            rows={rows}
            rowHeight={58}
            selectedIndex={position}
            onSelect={(_, index) => setPosition(index)}
            onActivate={(row, _, columnId) => setEditing({ row: row.index, columnId })}
            empty={empty}
          />
          <p className="systems-legend muted small">
            <span className="systems-inferred">Values in this style</span> were inferred. Double-click a cell,
            or press Enter, to edit it.
          </p>
        </div>
        <SidePane row={selected} layout={layout} />
      </div>
      {showsColumns && <ColumnsDialog layout={layout} onClose={() => setShowsColumns(false)} />}
    </>
  );
}

import { columnResizingFeature, columnSizingFeature, tableFeatures, useTable } from '@tanstack/react-table';
import { defaultRangeExtractor, useVirtualizer } from '@tanstack/react-virtual';
import { ArrowDown, ArrowUp } from 'lucide-react';
import {
  type CSSProperties,
  type KeyboardEvent,
  type ReactNode,
  useEffect,
  useEffectEvent,
  useId,
  useMemo,
  useRef,
} from 'react';
import type { RowSource } from './paged-rows.ts';
import { ErrorState, Loading } from './status.tsx';
import { headerRow, useTableCursor } from './table-cursor.ts';

export interface Column<Row> {
  id: string;
  header: ReactNode;
  /** The heading's tooltip. */
  title?: string;
  /** In pixels, until the user drags it. */
  width?: number;
  /** Takes a share of the width that is left over. */
  grow?: boolean;
  /** Aligned right, with figures of equal width. */
  numeric?: boolean;
  sortable?: boolean;
  /** Stays in view when the table scrolls sideways. Only for the first columns. */
  pinned?: boolean;
  cell(row: Row, index: number): ReactNode;
}

export interface Sort {
  column: string;
  descending: boolean;
}

interface DataTableProps<Row> {
  label: string;
  /** Memoise them. */
  columns: readonly Column<Row>[];
  rows: RowSource<Row>;
  rowHeight?: number;
  headerHeight?: number;
  /** The table only shows and asks for an order; the source of the rows does the sorting. */
  sort?: Sort | null;
  onSort?(sort: Sort | null): void;
  /** Highlighted, and scrolled into view when it changes. */
  selectedIndex?: number;
  /** The cursor came to a cell, by click or arrow key. */
  onSelect?(row: Row, index: number, columnId: string): void;
  /** Enter or a double click on a cell. */
  onActivate?(row: Row, index: number, columnId: string): void;
  /** Shown when there are no rows. */
  empty?: ReactNode;
}

const features = tableFeatures({ columnSizingFeature, columnResizingFeature });
const noData: object[] = [];

const nextSort = (sort: Sort | null | undefined, column: string): Sort | null =>
  sort?.column !== column
    ? { column, descending: false }
    : sort.descending
      ? null
      : { column, descending: true };

/** A grid that draws only the rows and columns in view. It takes the height that its parent leaves. */
export function DataTable<Row>(props: DataTableProps<Row>) {
  const { label, columns, rows, rowHeight = 30, headerHeight = 32, sort, selectedIndex } = props;
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const total = rows.total ?? 0;
  const { cursor, moveTo, moveByKey, follow } = useTableCursor({
    rows,
    columnCount: columns.length,
    reachesHeader: props.onSort !== undefined,
    onSelect: (row, place) => props.onSelect?.(row, place.row, columns[place.column].id),
  });

  const definitions = useMemo(
    () => columns.map((column) => ({ id: column.id, size: column.width ?? 120, minSize: 28 })),
    [columns],
  );
  const headers = useTable({
    features,
    columns: definitions,
    data: noData,
    columnResizeMode: 'onChange',
  }).getFlatHeaders();
  const widths = headers.map((header) => header.getSize());
  const widthOf = (from: number, to: number) => widths.slice(from, to).reduce((sum, width) => sum + width, 0);
  const pinnedCount = columns.filter((column) => column.pinned).length;

  // oxlint-disable-next-line react/incompatible-library -- the React compiler is not in use
  const vertical = useVirtualizer({
    count: total,
    getScrollElement: () => scroller.current,
    estimateSize: () => rowHeight,
    paddingStart: headerHeight,
    scrollPaddingStart: headerHeight,
    overscan: 6,
  });
  const horizontal = useVirtualizer({
    horizontal: true,
    count: columns.length,
    getScrollElement: () => scroller.current,
    estimateSize: (index) => widths[index],
    scrollPaddingStart: widthOf(0, pinnedCount),
    overscan: 3,
    rangeExtractor: (range) => [...new Set([...Array(pinnedCount).keys(), ...defaultRangeExtractor(range)])],
  });
  const widthsKey = widths.join();
  useEffect(() => horizontal.measure(), [horizontal, widthsKey]);
  useEffect(() => vertical.measure(), [vertical, rowHeight]);

  const shownRows = vertical.getVirtualItems();
  const shownColumns = horizontal.getVirtualItems().map((item) => item.index);
  const [first, last] = [shownRows[0]?.index ?? 0, shownRows.at(-1)?.index ?? 0];
  const show = useEffectEvent(() => rows.show?.(first, last));
  useEffect(() => show(), [first, last]);
  useEffect(() => void scroller.current?.scrollTo({ top: 0 }), [rows.query]);

  const hasRows = total > 0;
  useEffect(() => {
    if (selectedIndex === undefined || selectedIndex < 0 || !hasRows) return;
    follow(selectedIndex);
    vertical.scrollToIndex(selectedIndex);
  }, [selectedIndex, follow, vertical, hasRows]);

  function activate(rowIndex: number, columnIndex: number) {
    const column = columns[columnIndex];
    if (rowIndex === headerRow)
      return column.sortable ? props.onSort?.(nextSort(sort, column.id)) : undefined;
    const row = rows.at(rowIndex);
    if (row !== undefined) props.onActivate?.(row, rowIndex, column.id);
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.target !== event.currentTarget) return;
    if (event.key === 'Enter') activate(cursor.row, cursor.column);
    else {
      const place = moveByKey(event.key, Math.floor(event.currentTarget.clientHeight / rowHeight) - 2);
      if (!place) return;
      if (place.row >= 0) vertical.scrollToIndex(place.row);
      if (place.column >= pinnedCount) horizontal.scrollToIndex(place.column);
    }
    event.preventDefault();
  }

  const columnStyles = shownColumns.map((index, position): CSSProperties => ({
    width: widths[index],
    flexGrow: columns[index].grow ? 1 : undefined,
    marginLeft: widthOf((shownColumns[position - 1] ?? -1) + 1, index),
    left: index < pinnedCount ? widthOf(0, index) : undefined,
  }));
  const cellProps = (row: number, column: number, position: number) => ({
    id: `${id}-${row}-${column}`,
    className: 'table-cell',
    style: columnStyles[position],
    'aria-colindex': column + 1,
    'data-column': columns[column].id,
    'data-numeric': columns[column].numeric || undefined,
    'data-pinned': column < pinnedCount || undefined,
    'data-cursor': (row === cursor.row && column === cursor.column) || undefined,
  });
  const cursorShown =
    shownColumns.includes(cursor.column) &&
    (cursor.row === headerRow || (cursor.row >= first && cursor.row <= last));

  return (
    <div className="table-frame">
      <div
        ref={scroller}
        className="table"
        role="grid"
        tabIndex={0}
        aria-label={label}
        aria-rowcount={total + 1}
        aria-colcount={columns.length}
        aria-activedescendant={cursorShown ? `${id}-${cursor.row}-${cursor.column}` : undefined}
        onKeyDown={onKeyDown}
      >
        <div
          className="table-canvas"
          style={{ height: vertical.getTotalSize(), minWidth: widthOf(0, widths.length) }}
        >
          <div className="table-row table-head" role="row" aria-rowindex={1} style={{ height: headerHeight }}>
            {shownColumns.map((index, position) => {
              const column = columns[index];
              const order =
                sort?.column !== column.id ? undefined : sort.descending ? 'descending' : 'ascending';
              return (
                <div
                  key={column.id}
                  role="columnheader"
                  title={column.title}
                  aria-sort={order}
                  data-sortable={column.sortable || undefined}
                  onClick={() => activate(headerRow, index)}
                  {...cellProps(headerRow, index, position)}
                >
                  <span className="truncate">{column.header}</span>
                  {order && (order === 'ascending' ? <ArrowUp /> : <ArrowDown />)}
                  <span
                    className="table-resizer"
                    onMouseDown={headers[index].getResizeHandler()}
                    onClick={(event) => event.stopPropagation()}
                  />
                </div>
              );
            })}
          </div>
          {shownRows.map(({ index, start }) => {
            const row = rows.at(index);
            return (
              <div
                key={index}
                className="table-row"
                role="row"
                aria-rowindex={index + 2}
                aria-selected={selectedIndex === undefined ? undefined : index === selectedIndex}
                style={{ height: rowHeight, top: start }}
              >
                {shownColumns.map((column, position) => {
                  const content =
                    row === undefined ? <span className="table-pending" /> : columns[column].cell(row, index);
                  return (
                    <div
                      key={columns[column].id}
                      role="gridcell"
                      onClick={() => moveTo(index, column)}
                      onDoubleClick={() => activate(index, column)}
                      {...cellProps(index, column, position)}
                    >
                      {typeof content === 'string' ? <span className="truncate">{content}</span> : content}
                    </div>
                  );
                })}
              </div>
            );
          })}
        </div>
      </div>
      {!hasRows && (
        <div className="table-overlay" style={{ top: headerHeight }}>
          {rows.error ? (
            <ErrorState error={rows.error} onRetry={rows.reload} />
          ) : rows.total === undefined ? (
            <Loading label="Reading rows…" />
          ) : (
            props.empty
          )}
        </div>
      )}
    </div>
  );
}

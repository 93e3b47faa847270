import { useCallback, useEffect, useEffectEvent, useRef, useState } from 'react';
import type { RowSource } from './paged-rows.ts';

export const headerRow = -1;

interface Place {
  row: number;
  column: number;
}

interface CursorOptions<Row> {
  rows: RowSource<Row>;
  columnCount: number;
  reachesHeader: boolean;
  onSelect(row: Row, place: Place): void;
}

const clamp = (value: number, min: number, max: number) => Math.max(min, Math.min(max, value));

/** The cell of a `DataTable` that the keyboard acts on. */
export function useTableCursor<Row>({ rows, columnCount, reachesHeader, onSelect }: CursorOptions<Row>) {
  const [lastRow, lastColumn] = [(rows.total ?? 0) - 1, columnCount - 1];
  const [wanted, setWanted] = useState<Place>({ row: 0, column: 0 });
  const cursor = { row: Math.min(wanted.row, lastRow), column: Math.min(wanted.column, lastColumn) };

  // The cursor can jump to a row whose page has not come yet. It is then selected on arrival.
  const awaited = useRef<Place>(undefined);
  function select(place: Place | undefined) {
    const row = place && place.row !== headerRow ? rows.at(place.row) : undefined;
    awaited.current = row === undefined && place?.row !== headerRow ? place : undefined;
    if (place && row !== undefined) onSelect(row, place);
  }
  const selectAwaited = useEffectEvent(() => select(awaited.current));
  useEffect(() => selectAwaited(), [rows]);

  function moveTo(row: number, column: number): Place {
    const place = {
      row: clamp(row, reachesHeader ? headerRow : 0, lastRow),
      column: clamp(column, 0, lastColumn),
    };
    setWanted(place);
    select(place);
    return place;
  }

  /** Undefined for a key that does not move it. */
  function moveByKey(key: string, rowsPerPage: number): Place | undefined {
    const { row, column } = cursor;
    const moves: Record<string, [number, number] | undefined> = {
      ArrowUp: [row - 1, column],
      ArrowDown: [row + 1, column],
      ArrowLeft: [row, column - 1],
      ArrowRight: [row, column + 1],
      PageUp: [Math.max(0, row - rowsPerPage), column],
      PageDown: [row + rowsPerPage, column],
      Home: [0, column],
      End: [lastRow, column],
    };
    const move = moves[key];
    return move && moveTo(...move);
  }

  /** Goes to a row that was selected elsewhere, without telling of it. */
  const follow = useCallback((row: number) => setWanted((old) => ({ ...old, row })), []);
  return { cursor, moveTo, moveByKey, follow };
}

import type { ReactNode } from 'react';
import type { Cell, Column } from '../../../shared/model/exported-table.ts';
import type { Column as GridColumn } from '../../ui/data-table.tsx';
import { Badge, type Tone } from '../../ui/status.tsx';

const tones: Record<string, Tone> = {
  done: 'success',
  reused: 'success',
  failed: 'danger',
  running: 'accent',
  fake: 'warning',
};

const badgeColumns = new Set(['status', 'system_status', 'origin']);

const codeColumns = new Set(['smiles', 'job_id', 'parent_jobs', 'fingerprint', 'inchikey']);

const textWidths: Record<string, number> = {
  smiles: 170,
  message: 420,
  meaning: 420,
  warnings: 260,
  settings: 260,
  files: 260,
  note: 260,
  name: 260,
  level: 190,
  geometry_level: 190,
  property: 210,
  inchikey: 240,
  reason: 170,
  operation: 160,
  started_at: 190,
  job_id: 150,
  parent_jobs: 150,
  entry_id: 110,
  system_id: 150,
  status: 84,
  origin: 72,
};

/** Rounded for the eye only: the line below the table, and every export, has all the digits. */
function formatNumber(value: number, column: Column): string {
  if (column.type === 'integer') return String(value);
  const decimals = column.unit === 'Eh' || column.name === 'value' ? 6 : 3;
  const wouldVanish = value !== 0 && Math.abs(value) < 10 ** -decimals;
  return wouldVanish ? value.toExponential(1) : value.toFixed(decimals);
}

function show(cell: Cell, column: Column): ReactNode {
  if (cell === null) return '';
  if (typeof cell === 'number') return formatNumber(cell, column);
  if (codeColumns.has(column.name)) return <span className="mono truncate">{cell}</span>;
  return badgeColumns.has(column.name) ? <Badge tone={tones[cell]}>{cell}</Badge> : cell;
}

export const plainMeaning = ({ meaning }: Column): string => meaning.replaceAll('`', '');

export function gridColumns(columns: Column[], hidden: readonly string[]): GridColumn<Cell[]>[] {
  const shown = columns.filter(({ name }) => !hidden.includes(name));
  const lastPinned = shown
    .slice(0, 3)
    .findLastIndex(({ name }) => name === 'system_id' || name === 'conformer_id');
  return shown.map((column, position) => {
    const index = columns.indexOf(column);
    const fitsHeading = Math.min(
      Math.max(34 + 6.6 * column.name.length, column.type === 'integer' ? 64 : 96),
      300,
    );
    return {
      id: column.name,
      header: column.name,
      title: plainMeaning(column),
      width:
        (column.type === 'text' && Object.hasOwn(textWidths, column.name) && textWidths[column.name]) ||
        Math.round(fitsHeading),
      numeric: column.type !== 'text',
      sortable: true,
      pinned: position <= lastPinned,
      cell: (row) => show(row[index], column),
    };
  });
}

import { CircleAlert, CircleCheck, TriangleAlert, WandSparkles } from 'lucide-react';
import { useRef, useState } from 'react';
import type { RowView, TableLayout } from '../../../shared/ipc/systems.ts';
import type { ColumnRole } from '../../../shared/model/table-columns.ts';
import { call } from '../../client/client.ts';
import { IconButton } from '../../ui/button.tsx';
import type { Column } from '../../ui/data-table.tsx';
import { TextInput } from '../../ui/fields.tsx';
import { showError } from '../../ui/toast.tsx';
import { MoleculeDrawing } from './molecule-drawing.tsx';
import { applyFix } from './table-actions.ts';

export const roleLabels: Record<ColumnRole, string> = {
  system_id: 'System',
  smiles: 'SMILES',
  structure: 'Structure file',
  charge: 'Charge',
  multiplicity: 'Multiplicity',
  unpaired_electrons: 'Unpaired electrons',
  entry_id: 'Entry',
};

const roleWidths: Record<ColumnRole, number> = {
  system_id: 140,
  smiles: 200,
  structure: 160,
  charge: 84,
  multiplicity: 92,
  unpaired_electrons: 130,
  entry_id: 120,
};

export interface CellPlace {
  /** In the whole table. */
  row: number;
  columnId: string;
}

type Problems = RowView['problems'];

const worstOf = (problems: Problems) =>
  problems.find(({ severity }) => severity === 'error') ??
  problems.find(({ severity }) => severity === 'warning');

function Verdict({ row }: { row: RowView }) {
  const worst = worstOf(row.problems);
  const [Icon, label] = !worst
    ? [CircleCheck, 'Ready']
    : worst.severity === 'error'
      ? [CircleAlert, 'Cannot run']
      : [TriangleAlert, 'Has a warning'];
  return (
    <>
      <span className="systems-verdict" data-severity={worst?.severity} title={worst?.message}>
        {row.systems.length > 0 && <Icon role="img" aria-label={label} />}
      </span>
      <span className="muted numeric small">{row.index + 1}</span>
    </>
  );
}

function CellEditor(props: { label: string; initial: string; onDone(value?: string): void }) {
  const [value, setValue] = useState(props.initial);
  const isDone = useRef(false);
  const finish = (result?: string) => {
    if (!isDone.current) props.onDone(result);
    isDone.current = true;
  };
  return (
    <TextInput
      className="systems-editor"
      aria-label={props.label}
      autoFocus
      value={value}
      onChange={setValue}
      onFocus={(event) => event.target.select()}
      onBlur={() => finish(value)}
      onKeyDown={(event) => {
        if (event.key !== 'Enter' && event.key !== 'Escape') return;
        finish(event.key === 'Enter' ? value : undefined);
        event.currentTarget.closest<HTMLElement>('[role=grid]')?.focus();
      }}
    />
  );
}

function Cell({ row, role, typed }: { row: RowView; role?: ColumnRole; typed: string }) {
  const inferred = role && !typed.trim() ? row.systems[0]?.values[role] : undefined;
  const problem = role && worstOf(row.problems.filter((one) => one.role === role));
  const text = (
    <span
      className={`truncate grow ${role === 'smiles' ? 'mono' : ''} ${inferred ? 'systems-inferred' : ''}`}
      title={problem ? undefined : inferred ? `Inferred: ${inferred}` : typed}
    >
      {inferred || typed}
      {inferred && <span className="visually-hidden"> (inferred)</span>}
    </span>
  );
  if (!problem) return text;
  return (
    <span className="systems-problem" data-severity={problem.severity} title={problem.message}>
      {text}
      {problem.fix ? (
        <IconButton
          icon={WandSparkles}
          size="small"
          tabIndex={-1}
          label={problem.fix.label}
          onClick={() => applyFix(row, problem)}
        />
      ) : problem.severity === 'error' ? (
        <CircleAlert role="img" aria-label={problem.message} />
      ) : (
        <TriangleAlert role="img" aria-label={problem.message} />
      )}
    </span>
  );
}

/** Id, SMILES, charge and multiplicity always show, with what was inferred; then come the user's own columns. */
export function tableColumns(
  { headers, mapping }: Pick<TableLayout, 'headers' | 'mapping'>,
  editing: CellPlace | undefined,
  stopEditing: () => void,
): Column<RowView>[] {
  const editable = (column: ColumnRole | number, label: string): Column<RowView> => {
    const role = typeof column === 'string' ? column : undefined;
    const place = typeof column === 'number' ? column : headers.indexOf(mapping[column] ?? '');
    const id = role ?? `own:${label}`;
    return {
      id,
      header: label,
      title: role && (mapping[role] ? `From your column "${mapping[role]}"` : 'Not in your table: inferred'),
      width: role ? roleWidths[role] : 120,
      grow: role === 'smiles',
      cell(row) {
        const typed = row.cells[place] ?? '';
        if (editing?.row !== row.index || editing.columnId !== id)
          return <Cell row={row} role={role} typed={typed} />;
        const done = (value = typed) => {
          stopEditing();
          if (value !== typed) call('systems.setCell', { row: row.index, column, value }).catch(showError);
        };
        return <CellEditor label={`${label} of row ${row.index + 1}`} initial={typed} onDone={done} />;
      },
    };
  };
  const roles = (Object.keys(roleLabels) as ColumnRole[]).filter(
    (role) => mapping[role] || !['structure', 'unpaired_electrons', 'entry_id'].includes(role),
  );
  const mapped = Object.values(mapping);
  return [
    { id: 'row', header: 'Row', width: 86, pinned: true, cell: (row) => <Verdict row={row} /> },
    {
      id: 'drawing',
      header: 'Drawing',
      width: 124,
      cell: ({ systems: [system] }) =>
        system?.values.smiles && <MoleculeDrawing smiles={system.values.smiles} width={104} height={54} />,
    },
    ...roles.map((role) => editable(role, roleLabels[role])),
    ...headers.flatMap((header, place) => (mapped.includes(header) ? [] : [editable(place, header)])),
  ];
}

import { useState } from 'react';
import type { FrontierRow } from '../../../shared/ipc/run.ts';
import type { SystemRecord } from '../../../shared/model/records.ts';
import { call } from '../../client/client.ts';
import { useDebounced } from '../../client/hooks.ts';
import { type Column, DataTable } from '../../ui/data-table.tsx';
import { SearchInput } from '../../ui/fields.tsx';
import { usePagedRows } from '../../ui/paged-rows.ts';
import { EmptyState } from '../../ui/status.tsx';
import { StateMark } from '../run/state-mark.tsx';

function SystemCell({ row, isShown }: { row: FrontierRow; isShown: boolean }) {
  const state = row.cells.find((cell) => cell.state !== 'done')?.state;
  return (
    <span className="conformers-system row grow" data-shown={isShown || undefined}>
      <span className="truncate grow" title={`${row.systemId}\n${row.smiles}`}>
        {row.systemId}
      </span>
      {state ? (
        <StateMark state={state} />
      ) : (
        <span className="muted numeric" title="Conformers">
          {row.cells.at(-1)?.conformers}
        </span>
      )}
    </span>
  );
}

interface SystemListProps {
  run: string;
  revision: unknown;
  shown?: SystemRecord;
  onSelect(systemId: string): void;
}

export function SystemList({ run, revision, shown, onSelect }: SystemListProps) {
  const [search, setSearch] = useState('');
  const query = { run, show: 'all', search: useDebounced(search, 150) } as const;
  const rows = usePagedRows((page) => call('run.frontier', { ...query, ...page }), query, revision);
  const columns: Column<FrontierRow>[] = [
    {
      id: 'system',
      header: 'System',
      width: 120,
      grow: true,
      cell: (row) => <SystemCell row={row} isShown={row.systemId === shown?.systemId} />,
    },
  ];
  return (
    <div className="conformers-systems">
      <div className="conformers-bar">
        <SearchInput label="Find a system" value={search} onChange={setSearch} />
      </div>
      <DataTable
        label="Systems"
        columns={columns}
        rows={rows}
        selectedIndex={query.search === '' ? shown?.position : undefined}
        onSelect={(row) => onSelect(row.systemId)}
        empty={<EmptyState title="No match">Try part of an id or a SMILES.</EmptyState>}
      />
    </div>
  );
}

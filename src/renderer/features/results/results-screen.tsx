import { useState } from 'react';
import type { Arrangement, SnapshotInfo } from '../../../shared/ipc/results.ts';
import { rowMeanings, type TableName, tableNames } from '../../../shared/model/exported-table.ts';
import { useCall, useDebounced } from '../../client/hooks.ts';
import { Checkbox, Field, Select } from '../../ui/fields.tsx';
import { Screen } from '../../ui/layout.tsx';
import { ErrorState, Loading } from '../../ui/status.tsx';
import { Tabs } from '../../ui/tabs.tsx';
import { ExportMenu } from './export-menu.tsx';
import { TablePane } from './table-pane.tsx';
import { useViewState } from './view-state.ts';
import './results.css';

const SEARCH_DELAY_MS = 200;
const LAST_STAGE = '';

const titleOf = (table: TableName) => (table === 'nmr' ? 'NMR' : table[0].toUpperCase() + table.slice(1));

const droppedLabel = 'Dropped conformers';
const allLabels: Partial<Record<TableName, string>> = {
  conformers: droppedLabel,
  atoms: droppedLabel,
  pairs: droppedLabel,
  modes: droppedLabel,
  results: 'Rejected results',
  provenance: 'Superseded jobs',
};

export function ResultsScreen({ run }: { run: string }) {
  const state = useViewState(run);
  const { table, stage, view, change } = state;
  const allLabel = allLabels[table];
  const whole = { run, table, stage, all: state.all && allLabel !== undefined };
  const { data: info, error, reload } = useCall('results.open', whole);

  // The tabs and the stages stay in place while the next table opens.
  const [lastInfo, setLastInfo] = useState<SnapshotInfo>();
  if (info && info !== lastInfo) setLastInfo(info);
  const tables = tableNames.filter((name) => name === table || lastInfo?.tables.includes(name));
  const earlierStages = new Set([...(lastInfo?.stageIds.slice(0, -1) ?? []), ...(stage ? [stage] : [])]);

  // An earlier stage has fewer columns. What was set for the others waits until they are back.
  const names = info?.columns.map(({ name }) => name) ?? [];
  const settledSearch = useDebounced(view.search, SEARCH_DELAY_MS);
  const arrangement: Arrangement = {
    search: view.search === '' ? '' : settledSearch.trim(),
    filters: view.filters.filter(({ column }) => names.includes(column)),
    sort: view.sort && names.includes(view.sort.column) ? view.sort : null,
  };
  const shown = info && {
    snapshot: info.snapshot,
    arrangement,
    columns: names.filter((name) => !view.hidden.includes(name)),
  };

  return (
    <Screen
      title="Results"
      subtitle={<span className="truncate">A row is {rowMeanings[table]}.</span>}
      actions={
        <>
          <Field inline label="After stage">
            <Select
              options={[
                ...earlierStages,
                { value: LAST_STAGE, label: `${lastInfo?.stageIds.at(-1) ?? ''} (last)` },
              ]}
              value={stage ?? LAST_STAGE}
              onChange={(id) => change({ stage: id === LAST_STAGE ? undefined : id })}
            />
          </Field>
          <ExportMenu whole={whole} withDropped={whole.all && allLabel === droppedLabel} shown={shown} />
        </>
      }
    >
      <Tabs
        label="Tables"
        tabs={tables.map((value) => ({ value, label: titleOf(value) }))}
        value={table}
        onChange={(next) => change({ table: next })}
        actions={
          allLabel && (
            <div className="results-all">
              <Checkbox label={allLabel} checked={state.all} onChange={(all) => change({ all })} />
            </div>
          )
        }
      >
        {error ? (
          <ErrorState error={error} onRetry={reload} />
        ) : info ? (
          <TablePane
            key={JSON.stringify(whole)}
            info={info}
            state={state}
            arrangement={arrangement}
            onRefresh={reload}
          />
        ) : (
          <Loading label="Reading the table…" />
        )}
      </Tabs>
    </Screen>
  );
}

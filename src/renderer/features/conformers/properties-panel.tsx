import { useMemo } from 'react';
import type { Source } from '../../../shared/model/ensemble.ts';
import { describeProperty, orderProperties } from '../../../shared/model/property.ts';
import { navigate } from '../../app/navigation.ts';
import { type Column, DataTable } from '../../ui/data-table.tsx';
import { rowsOf } from '../../ui/paged-rows.ts';
import { FakeBadge } from '../run/state-mark.tsx';
import { formatValue } from '../run/wording.ts';
import type { PanelProps } from './panel.ts';
import { levelBehind } from './wording.ts';

interface Row extends Source {
  name: string;
  meaning: string;
  value: number;
  level: string;
  fake: boolean;
}

const openJob = ({ jobId }: Row) => navigate('run', { jobId });

const columns: Column<Row>[] = [
  {
    id: 'name',
    header: 'Property',
    width: 200,
    grow: true,
    cell: ({ name, meaning }) => (
      <span className="truncate" title={meaning}>
        {name}
      </span>
    ),
  },
  {
    id: 'value',
    header: 'Value',
    width: 120,
    numeric: true,
    cell: ({ name, value }) => formatValue(name, value),
  },
  {
    id: 'job',
    header: 'Job',
    width: 250,
    grow: true,
    cell: (row) => (
      <>
        <button
          type="button"
          className="link"
          tabIndex={-1}
          title="Open the job (Enter)"
          onClick={() => openJob(row)}
        >
          {row.stageId}
        </button>
        {row.fake ? (
          <FakeBadge />
        ) : (
          <span className="muted truncate" title={row.level}>
            {row.level}
          </span>
        )}
      </>
    ),
  },
];

export function PropertiesPanel({ ensemble: { plan, fake }, conformer }: PanelProps) {
  const rows = useMemo(() => {
    const { values } = conformer.properties;
    return rowsOf(
      orderProperties(Object.keys(values), plan).map((name): Row => {
        const source = conformer.sources[name];
        const level = levelBehind(name, conformer, plan);
        return {
          ...source,
          name,
          value: values[name],
          meaning: describeProperty(name, plan).meaning,
          level,
          fake,
        };
      }),
    );
  }, [conformer, plan, fake]);
  return (
    <DataTable
      label="Properties"
      columns={columns}
      rows={rows}
      rowHeight={26}
      headerHeight={26}
      onActivate={openJob}
    />
  );
}

import { barX, dot, type PlotOptions, rectY, ruleX, ruleY } from '@observablehq/plot';
import { useMemo } from 'react';
import type { Arrangement, PlotData, PlotPoint } from '../../../shared/ipc/results.ts';
import type { Column } from '../../../shared/model/exported-table.ts';
import { useCall } from '../../client/hooks.ts';
import { Field, Select } from '../../ui/fields.tsx';
import { countOf, formatCount } from '../../ui/format.ts';
import { Chart } from '../../ui/plot.tsx';
import { EmptyState, ErrorState, Loading } from '../../ui/status.tsx';
import type { TableView } from './view-state.ts';

interface PlotPaneProps {
  kind: 'histogram' | 'scatter';
  columns: Column[];
  snapshot: number;
  arrangement: Arrangement;
  /** Changes as rows arrive. */
  revision: unknown;
  view: TableView;
  onChange(changes: Partial<TableView>): void;
  onPickRow(index: number): void;
}

const firstChoices = [
  /^relative_energy/,
  /^weight$/,
  /^(gap_ev|dipole_debye)(_boltzmann)?$/,
  /_(boltzmann|charge|ppm|hz)$/,
];

/** The columns most worth a first look come first. */
function byInterest(columns: Column[]): Column[] {
  const numbers = columns.filter(({ type }) => type === 'number');
  const favoured = firstChoices.flatMap((pattern) => numbers.filter(({ name }) => pattern.test(name)));
  return [
    ...new Set([...favoured, ...numbers, ...columns.filter(({ name }) => name === 'reason'), ...columns]),
  ];
}

export function PlotPane({ kind, columns, view, onChange, ...rest }: PlotPaneProps) {
  const names = columns.map(({ name }) => name);
  const [x, y] = [view.x, view.y].map(
    (chosen, axis) => names.find((name) => name === chosen) ?? byInterest(columns)[axis].name,
  );
  const isScatter = kind === 'scatter';
  return (
    <section className="results-plot" aria-label={isScatter ? 'Scatter plot' : 'Histogram'}>
      <Field inline label={isScatter ? 'Across' : 'Column'}>
        <Select options={names} value={x} onChange={(name) => onChange({ x: name })} />
      </Field>
      {isScatter && (
        <Field inline label="Up">
          <Select options={names} value={y} onChange={(name) => onChange({ y: name })} />
        </Field>
      )}
      <Plot
        key={JSON.stringify([kind, x, y, rest.arrangement])}
        x={x}
        y={isScatter ? y : undefined}
        {...rest}
      />
    </section>
  );
}

type PlotProps = Omit<PlotPaneProps, 'kind' | 'columns' | 'view' | 'onChange'> & { x: string; y?: string };

/** It stays in view while a newer snapshot is plotted, so give it a new key for other columns or rows. */
function Plot({ x, y, snapshot, arrangement, revision, onPickRow }: PlotProps) {
  const { data, error, reload } = useCall(
    'results.plot',
    { snapshot, arrangement, x, y },
    { revision, keepPrevious: true },
  );
  const options = useMemo(() => data && optionsFor(data, x, y), [data, x, y]);
  if (error) return <ErrorState title="This cannot be plotted" error={error} onRetry={reload} />;
  if (!data || !options) return <Loading label="Plotting…" />;
  if (data.rowCount === 0) {
    return (
      <EmptyState title="Nothing to plot">No shown row has a value here. Choose another column.</EmptyState>
    );
  }
  return (
    <>
      <Chart<PlotPoint>
        label={y ? `${y} against ${x}` : `The spread of ${x}`}
        options={options}
        height={data.kind === 'counts' ? Math.min(70 + 28 * data.commonest.length, 320) : undefined}
        onPick={y ? ({ index }) => onPickRow(index) : undefined}
      />
      <p className="muted small">{captionOf(data)}</p>
    </>
  );
}

function captionOf(data: PlotData): string {
  const rows = countOf(data.rowCount, 'row');
  if (data.kind === 'histogram') return `${rows} with a value.`;
  if (data.kind === 'counts') {
    const isCut = data.distinct > data.commonest.length;
    return `${rows} with a value.${isCut ? ` The ${data.commonest.length} commonest of ${formatCount(data.distinct)} texts.` : ''}`;
  }
  return [
    `${rows} with both values${data.points.length < data.rowCount ? `, of which a sample of ${formatCount(data.points.length)} is drawn` : ''}.`,
    data.pearsonR !== undefined && `Pearson r = ${data.pearsonR.toFixed(3)}.`,
    'Click a point for its row.',
  ]
    .filter(Boolean)
    .join(' ');
}

const fill = 'var(--series-1)';
const counting = {
  label: 'rows',
  grid: true,
  tickFormat: (count: number) => (Number.isInteger(count) ? formatCount(count) : ''),
};
const margins = { marginLeft: 60, marginBottom: 40, marginTop: 24 };

function optionsFor(data: PlotData, x: string, y?: string): PlotOptions {
  const across = { label: x, labelAnchor: 'center', labelArrow: false } as const;
  switch (data.kind) {
    case 'histogram':
      return {
        ...margins,
        x: { ...across, ticks: 5 },
        y: { ...counting, labelArrow: false },
        marks: [
          rectY(data.bins, { x1: 'from', x2: 'to', y: 'count', fill, insetLeft: 1, tip: true }),
          ruleY([0]),
        ],
      };
    case 'counts':
      return {
        ...margins,
        marginLeft: 130,
        x: { ...across, ...counting, ticks: 5 },
        y: {
          label: null,
          type: 'band',
          domain: data.commonest.map(({ text }) => text),
          tickFormat: shortened,
        },
        marks: [barX(data.commonest, { x: 'count', y: 'text', fill, tip: true }), ruleX([0])],
      };
    case 'scatter': {
      const scaleFor = (value: unknown) =>
        typeof value === 'string'
          ? ({ type: 'point', tickFormat: shortened } as const)
          : { nice: true, ticks: 5 };
      const [first] = data.points;
      const title = (point: PlotPoint) => `${point.label}\n${x}: ${brief(point.x)}\n${y}: ${brief(point.y)}`;
      return {
        ...margins,
        ...(typeof first?.y === 'string' && { marginLeft: 130 }),
        grid: true,
        inset: 6,
        x: { ...across, ...scaleFor(first?.x) },
        y: { label: y, labelAnchor: 'top', labelArrow: false, ...scaleFor(first?.y) },
        marks: [
          dot(data.points, {
            x: 'x',
            y: 'y',
            r: data.points.length > 300 ? 2 : 3.5,
            fill,
            fillOpacity: 0.7,
            title,
            tip: true,
          }),
        ],
      };
    }
  }
}

const shortened = (text: string) => (text.length > 20 ? `${text.slice(0, 19)}…` : text);
const brief = (value: number | string) => (typeof value === 'number' ? Number(value.toPrecision(8)) : value);

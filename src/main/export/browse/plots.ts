import type { PlotData } from '../../../shared/ipc/results.ts';
import type { Cell } from '../../../shared/model/exported-table.ts';
import { UserError } from '../../../shared/model/problem.ts';
import type { ColumnSource } from './arrange.ts';

const MAX_POINTS = 2000;
const MAX_CATEGORIES = 20;

/** One column's spread over the shown rows. */
export function distribution(source: ColumnSource, shown: number[], name: string): PlotData {
  const { column, cells } = source.read(name);
  const present = shown.map((row) => cells[row]).filter((cell) => cell !== null);
  const rowCount = present.length;
  if (column.type !== 'text') return { kind: 'histogram', rowCount, bins: binsOf(present.map(Number)) };
  const counts = Array.from(Map.groupBy(present, String), ([text, { length }]) => ({ text, count: length }));
  const commonest = counts.sort((a, b) => b.count - a.count).slice(0, MAX_CATEGORIES);
  return { kind: 'counts', rowCount, commonest, distinct: counts.length };
}

/** Bins of a round width. Each holds its lower edge and not its upper. */
function binsOf(values: number[]): { from: number; to: number; count: number }[] {
  if (values.length === 0) return [];
  const least = values.reduce((a, b) => Math.min(a, b));
  const greatest = values.reduce((a, b) => Math.max(a, b));
  const wantedBins = Math.min(Math.max(Math.sqrt(values.length), 10), 40);
  const finest = values.every(Number.isInteger) ? 1 : 1e-9 * Math.max(Math.abs(least), Math.abs(greatest));
  const roughWidth = Math.max((greatest - least || Math.abs(least)) / wantedBins, finest);
  const decade = 10 ** Math.floor(Math.log10(roughWidth));
  const width = [1, 2, 5, 10].map((step) => step * decade).find((candidate) => candidate >= roughWidth)!;
  // Without the rounding, 0.3 / 0.1 falls short of 3.
  const rounded = (value: number) => Number(value.toPrecision(14));
  const binOf = (value: number) => Math.floor(rounded(value / width));
  const first = binOf(least);
  const bins = Array.from({ length: binOf(greatest) - first + 1 }, (_, bin) => ({
    from: rounded((first + bin) * width),
    to: rounded((first + bin + 1) * width),
    count: 0,
  }));
  for (const value of values) bins[binOf(value) - first].count++;
  return bins;
}

export function scatter(source: ColumnSource, shown: number[], xName: string, yName: string): PlotData {
  const [x, y] = [xName, yName].map((name) => axisOf(source, shown, name));
  const complete = [...shown.keys()].filter((index) => x.values[index] !== null && y.values[index] !== null);
  const stride = Math.max(1, complete.length / MAX_POINTS);
  const labels = source.columns
    .filter(({ name }) => name === 'system_id' || name === 'conformer_id')
    .map(({ name }) => source.read(name).cells);
  const points = Array.from({ length: Math.min(complete.length, MAX_POINTS) }, (_, point) => {
    // An irrational offset, since a plain stride could meet the first conformer of every system and no other.
    const offset = stride > 1 ? (point * Math.SQRT2) % 1 : 0;
    const index = complete[Math.floor((point + offset) * stride)];
    const label = labels.map((cells) => cells[shown[index]]).join(' ');
    return { x: x.values[index]!, y: y.values[index]!, index, label };
  });
  const [xs, ys] = [x, y].map(({ values }) => complete.map((index) => Number(values[index])));
  const pearsonR = x.isText || y.isText ? undefined : correlation(xs, ys);
  return { kind: 'scatter', rowCount: complete.length, points, pearsonR };
}

function axisOf(source: ColumnSource, shown: number[], name: string): { values: Cell[]; isText: boolean } {
  const { column, cells } = source.read(name);
  const isText = column.type === 'text';
  const values = shown.map((row) => (isText || cells[row] === null ? cells[row] : Number(cells[row])));
  if (isText && new Set(values.filter((value) => value !== null)).size > MAX_CATEGORIES) {
    throw new UserError(
      `${name} holds more than ${MAX_CATEGORIES} different texts, too many for an axis.`,
      'Choose another column, or filter the rows.',
    );
  }
  return { values, isText };
}

/** Undefined for fewer than three points, or a constant. */
function correlation(xs: number[], ys: number[]): number | undefined {
  if (xs.length < 3 || [xs, ys].some((values) => values.every((value) => value === values[0])))
    return undefined;
  const [dx, dy] = [xs, ys].map((values) => {
    const mean = values.reduce((sum, value) => sum + value) / values.length;
    return values.map((value) => value - mean);
  });
  const dot = (a: number[], b: number[]) => a.reduce((sum, value, index) => sum + value * b[index], 0);
  return dot(dx, dy) / Math.sqrt(dot(dx, dx) * dot(dy, dy));
}

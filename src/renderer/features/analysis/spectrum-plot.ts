import * as Plot from '@observablehq/plot';
import { broaden, type Line } from '../../../shared/chem/spectrum.ts';

/** A line that can be pointed at and chosen. */
export interface Stick {
  index: number;
  position: number;
  title: string;
}

interface Spectrum {
  lines: Line[];
  fullWidth: number;
  range: [number, number];
  xLabel: string;
  /** Shifts and wavenumbers fall to the right; shieldings rise, which gives the same picture. */
  falling: boolean;
  sticks: Stick[];
  selected?: number;
}

/** A broadened spectrum, scaled to its tallest peak, over a row of ticks for the lines that can be chosen. */
export function spectrumPlot({
  lines,
  fullWidth,
  range,
  xLabel,
  falling,
  sticks,
  selected,
}: Spectrum): Plot.PlotOptions {
  const curve = broaden(lines, fullWidth, range);
  const tallest = Math.max(...curve.map((point) => point.height)) || 1;
  const shape = { x: 'position', y: ({ height }: (typeof curve)[number]) => height / tallest };
  const chosen = sticks.filter((stick) => stick.index === selected);
  return {
    marginTop: 6,
    marginLeft: 14,
    marginRight: 14,
    marginBottom: 34,
    x: {
      domain: range,
      reverse: falling,
      label: xLabel,
      labelAnchor: 'center',
      labelArrow: false,
      tickFormat: '~f',
    },
    y: { domain: [-0.1, 1], axis: null },
    marks: [
      Plot.areaY(curve, { ...shape, fill: 'var(--series-1)', fillOpacity: 0.12 }),
      Plot.lineY(curve, { ...shape, stroke: 'var(--series-1)', strokeWidth: 1.25 }),
      Plot.ruleX(sticks, { x: 'position', y1: -0.09, y2: -0.03, stroke: 'var(--text-muted)' }),
      Plot.ruleX(chosen, { x: 'position', y1: -0.1, y2: 1, stroke: 'var(--series-2)', strokeWidth: 1.5 }),
      Plot.tip(sticks, Plot.pointerX({ x: 'position', y: () => 0, title: 'title' })),
    ],
  };
}

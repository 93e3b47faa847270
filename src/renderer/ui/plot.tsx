import { plot, type PlotOptions } from '@observablehq/plot';
import { useEffect, useEffectEvent, useRef, useState } from 'react';

interface ChartProps<Datum> {
  /** What the chart shows, for those who cannot see it. */
  label: string;
  /** Memoise it: the chart is drawn again whenever it changes. Colours may be tokens, as `var(--series-1)`. */
  options: PlotOptions;
  /** Without it the chart takes the height that its parent leaves. */
  height?: number;
  /** Called for a click, with the datum under a pointer or tip mark. */
  onPick?(datum: Datum): void;
}

export function Chart<Datum>({ label, options, height, onPick }: ChartProps<Datum>) {
  const frame = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState({ width: 0, height: 0 });
  const pick = useEffectEvent((datum: Datum) => onPick?.(datum));

  useEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      setSize({ width: contentRect.width, height: contentRect.height }),
    );
    observer.observe(frame.current!);
    return () => observer.disconnect();
  }, []);

  useEffect(() => {
    if (size.width === 0) return;
    const chart = plot({
      ...size,
      style: { fontFamily: 'inherit', fontSize: '11px', overflow: 'visible' },
      ...options,
    });
    // The frame carries the label. Plot's own labels sit on elements without a role, where they are invalid.
    chart.setAttribute('aria-hidden', 'true');
    // Captured, because a tip mark swallows the event to pin itself.
    chart.addEventListener('pointerdown', () => chart.value && pick(chart.value as Datum), true);
    frame.current!.append(chart);
    return () => chart.remove();
  }, [options, size]);

  return (
    <div
      ref={frame}
      className="chart"
      style={height ? { height, flex: 'none' } : undefined}
      role="img"
      aria-label={label}
    />
  );
}

import { dot, line, type PlotOptions, pointerX, tip } from '@observablehq/plot';
import { useMemo } from 'react';
import { KCAL_MOL_PER_HARTREE } from '../../../shared/chem/units.ts';
import type { AttemptPlace, AttemptView } from '../../../shared/ipc/run.ts';
import { useCall } from '../../client/hooks.ts';
import { countOf } from '../../ui/format.ts';
import { Chart } from '../../ui/plot.tsx';
import { EmptyState, ErrorState, Loading } from '../../ui/status.tsx';
import { whyNothingYet } from './attempt-file.tsx';

const STEPS_POLL_MS = 1500;

function chartOptions(energiesHartree: readonly number[]): PlotOptions {
  const lowest = Math.min(...energiesHartree);
  const steps = energiesHartree.map((hartree, index) => ({
    step: index + 1,
    above: (hartree - lowest) * KCAL_MOL_PER_HARTREE,
    title: `Step ${index + 1}\n${hartree.toFixed(6)} Eh`,
  }));
  const place = { x: 'step', y: 'above' };
  return {
    marginTop: 26,
    marginLeft: 48,
    marginBottom: 34,
    x: {
      label: 'Step',
      labelArrow: false,
      interval: 1,
      type: 'linear',
      tickFormat: 'd',
      ticks: Math.min(8, steps.length),
    },
    y: { label: 'Energy above the lowest step (kcal/mol)', labelArrow: false, grid: true, nice: true },
    marks: [
      line(steps, { ...place, stroke: 'var(--series-1)' }),
      dot(steps, { ...place, fill: 'var(--series-1)', r: steps.length > 60 ? 1.5 : 2.5 }),
      tip(steps, pointerX({ ...place, title: 'title' })),
    ],
  };
}

export function StepsChart({ place, attempt }: { place: AttemptPlace; attempt: AttemptView }) {
  const pollMs = attempt.status === 'running' ? STEPS_POLL_MS : undefined;
  const { data: energies, error, reload } = useCall('run.steps', place, { pollMs });
  const options = useMemo(() => energies && chartOptions(energies), [energies]);
  if (error) return <ErrorState error={error} onRetry={reload} />;
  if (!energies || !options) return <Loading label="Reading the steps…" />;
  if (energies.length === 0) {
    return (
      <EmptyState title="No step to show">
        {whyNothingYet(attempt) ?? 'The program finished no optimisation step. Its log may say why.'}
      </EmptyState>
    );
  }
  return (
    <div className="run-steps stack grow">
      <Chart label="Energy against optimisation step" options={options} />
      <p className="muted numeric">
        {countOf(energies.length, 'step')}; the last at {energies.at(-1)!.toFixed(6)} Eh
      </p>
    </div>
  );
}

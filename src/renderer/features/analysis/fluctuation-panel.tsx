import * as Plot from '@observablehq/plot';
import { useCallback, useEffect, useMemo, useState } from 'react';
import { weightsOf } from '../../../shared/chem/averages.ts';
import { fluctuations } from '../../../shared/chem/fluctuation.ts';
import { atomLabel } from '../../../shared/chem/graph.ts';
import { overlay } from '../../../shared/chem/shape-comparison.ts';
import { Checkbox } from '../../ui/fields.tsx';
import { Chart } from '../../ui/plot.tsx';
import { Loading } from '../../ui/status.tsx';
import type { PanelProps } from '../conformers/panel.ts';
import { PanelFrame } from './panel-frame.tsx';
import { useSlicedWork } from './sliced-work.ts';

const label = 'Fluctuation (Å)';
const MOST_LABELLED = 16;

export function FluctuationPanel({ ensemble: { molecule, members }, decorate }: PanelProps) {
  const [weighted, setWeighted] = useState(true);
  const laid = useSlicedWork(
    useCallback(
      function* () {
        const geometries: number[][] = [];
        for (const { coordinates } of members) {
          geometries.push(overlay(molecule, coordinates, members[0].coordinates));
          yield;
        }
        return geometries;
      },
      [molecule, members],
    ),
  );
  const values = useMemo(() => {
    const weights = (weighted && weightsOf(members)) || members.map(() => 1 / members.length);
    return laid && fluctuations(molecule, laid, weights);
  }, [molecule, members, laid, weighted]);
  useEffect(
    () => decorate({ atomValues: values && { label, values, scale: 'sequential' } }),
    [decorate, values],
  );

  const bars = useMemo(
    () =>
      values?.flatMap((value, atom) =>
        value === null ? [] : [{ atom: atomLabel(molecule, atom), value }],
      ) ?? [],
    [molecule, values],
  );
  const options = useMemo((): Plot.PlotOptions => {
    const atoms = bars.map((bar) => bar.atom);
    const title = (bar: (typeof bars)[number]) => `${bar.atom}: ${bar.value.toFixed(2)} Å`;
    return {
      marginBottom: 22,
      x: {
        domain: atoms,
        label: null,
        ticks: atoms.filter((_, at) => at % Math.ceil(atoms.length / MOST_LABELLED) === 0),
      },
      y: { label, labelArrow: false, grid: true, nice: true },
      marks: [
        Plot.barY(bars, { x: 'atom', y: 'value', fill: 'var(--series-1)', title, tip: true }),
        Plot.ruleY([0]),
      ],
    };
  }, [bars]);
  if (!values) return <Loading label="Laying the conformers on one another…" />;

  const freest = bars.reduce((most, bar) => (bar.value > most.value ? bar : most));
  const side = (
    <>
      <p>
        {freest.atom} moves most, by {freest.value.toFixed(2)} Å.
      </p>
      {weightsOf(members) && (
        <Checkbox label="Weight by population" checked={weighted} onChange={setWeighted} />
      )}
      <p className="muted small">
        How far each atom strays from its mean place, with every conformer laid on {members[0].conformerId}.
      </p>
    </>
  );
  return (
    <PanelFrame side={side}>
      <Chart label="Root-mean-square fluctuation of each atom" options={options} />
    </PanelFrame>
  );
}

import * as Plot from '@observablehq/plot';
import { useMemo, useState } from 'react';
import { isMetal } from '../../../shared/chem/elements.ts';
import { atomLabel, graphOf } from '../../../shared/chem/graph.ts';
import { sphereOn } from '../../../shared/chem/measures.ts';
import { buriedVolume, stericMap } from '../../../shared/chem/sterics.ts';
import { measureSettings } from '../../../shared/model/measure.ts';
import { useCall } from '../../client/hooks.ts';
import { Field, Select } from '../../ui/fields.tsx';
import { Chart } from '../../ui/plot.tsx';
import { ErrorState, Loading } from '../../ui/status.tsx';
import type { PanelProps } from '../conformers/panel.ts';
import { PanelFrame, Ramp, useRampColours } from './panel-frame.tsx';

const GRID_SIZE = 120;
const BANDS = 14;
const rampTokens = ['--series-5', '--series-1', '--series-3', '--series-2', '--danger'] as const;
const usualSphere = { radius: measureSettings.radius.default, hydrogens: measureSettings.hydrogens.default };

export function StericPanel({ run, ensemble, conformer: { coordinates }, picked }: PanelProps) {
  const { systemId, stageId, molecule } = ensemble;
  const pockets = useCall('analysis.pockets', { run, systemId, stageId });
  const [choice, setChoice] = useState<{ label: string; picked: typeof picked }>();
  const spheres = useMemo(() => {
    const onAtom = (atom: number) => ({
      label: atomLabel(molecule, atom),
      ...sphereOn(molecule, atom, usualSphere, []),
    });
    const measured = (pockets.data ?? []).map(({ name, ...sphere }) => ({
      ...sphere,
      label: `${name}, on ${atomLabel(molecule, sphere.centre)}`,
    }));
    return { measured, onAtoms: molecule.atoms.map((_, atom) => onAtom(atom)) };
  }, [molecule, pockets.data]);
  const all = [...spheres.measured, ...spheres.onAtoms];
  // A pick in the 3D view takes over from the list, and the other way round.
  const sphere =
    all.find(({ label }) => choice?.picked === picked && label === choice.label) ??
    spheres.onAtoms[picked.at(-1) ?? -1] ??
    spheres.measured[0] ??
    spheres.onAtoms.find(({ centre }) => isMetal(molecule.atoms[centre].element)) ??
    spheres.onAtoms[0];

  const colours = useRampColours(rampTokens);
  const { percent, options } = useMemo(() => {
    const cluster = { atoms: molecule.atoms, coordinates };
    const behind = graphOf(molecule).neighbours[sphere.centre].filter((atom) =>
      sphere.occupants.includes(atom),
    );
    const heights = stericMap(cluster, sphere, behind, GRID_SIZE);
    return { percent: buriedVolume(cluster, sphere), options: mapPlot(heights, sphere.radiusA, colours) };
  }, [molecule, coordinates, sphere, colours]);
  if (pockets.error) return <ErrorState error={pockets.error} onRetry={pockets.reload} />;
  if (pockets.loading) return <Loading label="Finding the pockets…" />;

  const side = (
    <>
      <Field label="Centre" inline>
        <Select
          value={sphere.label}
          options={all.map(({ label }) => label)}
          onChange={(label) => setChoice({ label, picked })}
        />
      </Field>
      <p className="numeric">
        <strong>{percent.toFixed(1)} %</strong> of a {sphere.radiusA} Å sphere is buried.
      </p>
      <p className="muted small">Click an atom to centre on it.</p>
      <Ramp
        label="Height (Å), with its neighbours below"
        from={`−${sphere.radiusA}`}
        to={`${sphere.radiusA}`}
        colours={colours}
      />
    </>
  );
  return (
    <PanelFrame side={side} square>
      <Chart label={`Steric map around ${atomLabel(molecule, sphere.centre)}`} options={options} />
    </PanelFrame>
  );
}

function mapPlot(heights: (number | null)[], radiusA: number, colours: string[]): Plot.PlotOptions {
  const band = (2 * radiusA) / BANDS;
  const domain = [-radiusA, radiusA];
  const rim = Array.from({ length: 73 }, (_, step) => (step * Math.PI) / 36);
  return {
    margin: 4,
    marginLeft: 36,
    x: { domain, axis: null },
    y: { domain, label: null, ticks: 5, tickFormat: (value: number) => `${value} Å`.replace('-', '−') },
    color: { type: 'linear', domain: [-1, -0.5, 0, 0.5, 1].map((share) => share * radiusA), range: colours },
    marks: [
      Plot.raster(
        heights.map((height) => (height === null ? NaN : (Math.floor(height / band) + 0.5) * band)),
        { width: GRID_SIZE, height: GRID_SIZE, x1: -radiusA, x2: radiusA, y1: -radiusA, y2: radiusA },
      ),
      Plot.line(rim, {
        x: (turn) => radiusA * Math.cos(turn),
        y: (turn) => radiusA * Math.sin(turn),
        stroke: 'var(--text-muted)',
        strokeWidth: 1,
      }),
      Plot.ruleX([0], { stroke: 'var(--text-muted)', strokeDasharray: '2 3' }),
      Plot.ruleY([0], { stroke: 'var(--text-muted)', strokeDasharray: '2 3' }),
    ],
  };
}

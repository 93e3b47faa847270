import { Pause, Play } from 'lucide-react';
import { useEffect, useMemo, useState } from 'react';
import type { Line } from '../../../shared/chem/spectrum.ts';
import type { ConformerView } from '../../../shared/ipc/conformers.ts';
import { useCall } from '../../client/hooks.ts';
import { IconButton } from '../../ui/button.tsx';
import { Field, NumberInput, Select } from '../../ui/fields.tsx';
import { countOf } from '../../ui/format.ts';
import { Chart } from '../../ui/plot.tsx';
import { ErrorState } from '../../ui/status.tsx';
import type { PanelProps } from '../conformers/panel.ts';
import { PanelFrame } from './panel-frame.tsx';
import { spectrumPlot, type Stick } from './spectrum-plot.ts';

const LINE_WIDTH_PER_CM = 20;

const formatWavenumber = (value: number) => `${Math.abs(value).toFixed(0)}${value < 0 ? 'i' : ''} cm⁻¹`;

export function VibrationsPanel({ run, ensemble, conformer, decorate }: PanelProps) {
  const { systemId, stageId, members } = ensemble;
  const { conformerId, frequencies } = conformer;
  const [chosen, setChosen] = useState(0);
  const [playing, setPlaying] = useState(() => !matchMedia('(prefers-reduced-motion: reduce)').matches);
  const [typedScale, setScale] = useState<number | null>(1);
  const scale = typedScale !== null && typedScale >= 0.5 && typedScale <= 1.5 ? typedScale : undefined;
  const modes = useCall('analysis.modes', frequencies ? { run, systemId, stageId, conformerId } : null);
  const mode = Math.min(chosen, (frequencies?.wavenumbersPerCm.length ?? 1) - 1);
  useEffect(
    () => decorate({ displacement: playing ? modes.data?.[mode] : undefined }),
    [decorate, playing, modes.data, mode],
  );

  const sticks = useMemo(
    () =>
      frequencies?.wavenumbersPerCm.map((wavenumber, index): Stick => {
        const intensity = frequencies.intensitiesKmMol?.[index];
        const position = wavenumber * (scale ?? 1);
        const strength = intensity === undefined ? '' : `, ${intensity.toFixed(0)} km/mol`;
        return { index, position, title: formatWavenumber(position) + strength };
      }) ?? [],
    [frequencies, scale],
  );
  const lines = useMemo(() => weightedLines(members, scale ?? 1), [members, scale]);
  const options = useMemo(() => {
    const positions = sticks.map((stick) => stick.position);
    return spectrumPlot({
      lines: lines ?? [],
      fullWidth: LINE_WIDTH_PER_CM,
      range: [Math.min(0, ...positions), Math.max(3800, ...positions) + 100],
      xLabel: 'Wavenumber (cm⁻¹)',
      falling: true,
      sticks,
      selected: mode,
    });
  }, [lines, sticks, mode]);
  if (modes.error) return <ErrorState error={modes.error} onRetry={modes.reload} />;

  function show(index: number) {
    setChosen(index);
    setPlaying(true);
  }
  const side = (
    <>
      {frequencies ? (
        <Field label={`Mode of ${conformerId}`}>
          <div className="row">
            <Select
              className="grow"
              value={String(mode)}
              options={sticks.map(({ index, title }) => ({ value: String(index), label: title }))}
              onChange={(index) => show(Number(index))}
            />
            <IconButton
              variant="secondary"
              icon={playing ? Pause : Play}
              label={playing ? 'Pause the mode' : 'Play the mode'}
              onClick={() => setPlaying(!playing)}
            />
          </div>
        </Field>
      ) : (
        <p>{conformerId} has no frequencies. Choose another conformer to see its modes.</p>
      )}
      <Field label="Scale by" inline error={scale === undefined && 'From 0.5 to 1.5'}>
        <NumberInput step={0.01} value={typedScale} onChange={setScale} />
      </Field>
      <p className="muted small">
        {lines
          ? `Harmonic IR, weighted over ${countOf(members.length, 'conformer')}.`
          : 'No IR spectrum: it needs intensities for every conformer.'}
      </p>
    </>
  );
  return (
    <PanelFrame side={side}>
      <Chart<Stick>
        label="Infrared spectrum of the ensemble"
        options={options}
        onPick={({ index }) => show(index)}
      />
    </PanelFrame>
  );
}

function weightedLines(members: ConformerView[], scale: number): Line[] | undefined {
  const lines: Line[] = [];
  for (const { frequencies, weight } of members) {
    if (!frequencies?.intensitiesKmMol || weight === undefined) return undefined;
    for (const [mode, intensity] of frequencies.intensitiesKmMol.entries()) {
      lines.push({ position: scale * frequencies.wavenumbersPerCm[mode], area: weight * intensity });
    }
  }
  return lines.length > 0 ? lines.filter((line) => line.position > 0) : undefined;
}

import { useEffect, useMemo, useState } from 'react';
import { matchRoles } from '../../../shared/chem/equivalent-nuclei.ts';
import type { NmrCoupling, NmrSignal } from '../../../shared/chem/nmr.ts';
import { useCall } from '../../client/hooks.ts';
import { Segmented } from '../../ui/fields.tsx';
import { Chart } from '../../ui/plot.tsx';
import { EmptyState, ErrorState, Loading } from '../../ui/status.tsx';
import type { PanelProps } from '../conformers/panel.ts';
import { PanelFrame } from './panel-frame.tsx';
import { spectrumPlot, type Stick } from './spectrum-plot.ts';

const LEAST_COUPLING_HZ = 1;

const valueOf = (signal: NmrSignal) => signal.shiftPpm ?? signal.shieldingPpm;
const numbersOf = (atoms: number[]) => atoms.map((atom) => atom + 1).join(', ');

export function NmrPanel({ run, ensemble, conformer, decorate }: PanelProps) {
  const { systemId, stageId, molecule, members } = ensemble;
  const { data, error, reload } = useCall('analysis.nmr', { run, systemId, stageId }, { revision: members });
  const [wanted, setWanted] = useState('H');
  const [selected, setSelected] = useState<number>();
  const elements = [...new Set(data?.signals.map((signal) => signal.element))];
  const element = elements.includes(wanted) ? wanted : elements[0];
  const signals = useMemo(
    () =>
      (data?.signals ?? [])
        .filter((signal) => signal.element === element)
        .sort((a, b) => a.shieldingPpm - b.shieldingPpm),
    [data, element],
  );
  const areShifts = signals.every((signal) => signal.shiftPpm !== undefined);
  const label = `${element} ${areShifts ? 'shift' : 'shielding'} (ppm)`;

  useEffect(() => {
    if (signals.length === 0) return decorate({});
    const roles = matchRoles(molecule, members[0].coordinates, conformer.coordinates);
    const values = molecule.atoms.map((): number | null => null);
    for (const [index, signal] of signals.entries()) {
      if (selected === undefined || index === selected)
        for (const atom of signal.atoms) values[roles[atom]] = valueOf(signal);
    }
    decorate({ atomValues: { label, values, scale: 'sequential' } });
  }, [decorate, molecule, members, conformer, signals, selected, label]);

  const options = useMemo(() => {
    const positions = signals.map(valueOf);
    const span = Math.max(Math.max(...positions) - Math.min(...positions), element === 'H' ? 2 : 20);
    return spectrumPlot({
      lines: signals.map((signal) => ({ position: valueOf(signal), area: signal.atoms.length })),
      fullWidth: span / 250,
      range: [Math.min(...positions) - span / 8, Math.max(...positions) + span / 8],
      xLabel: label,
      falling: areShifts,
      sticks: signals.map((signal, index) => ({
        index,
        position: valueOf(signal),
        title: `${valueOf(signal).toFixed(2)} ppm: ${element} ${numbersOf(signal.atoms)}`,
      })),
      selected,
    });
  }, [signals, element, label, areShifts, selected]);

  if (error) return <ErrorState error={error} onRetry={reload} />;
  if (!data) return <Loading label="Averaging the shieldings…" />;
  if (signals.length === 0) {
    return (
      <EmptyState title="No averaged spectrum">
        It needs shieldings and a weight for every conformer. Look for failed jobs on the Run screen.
      </EmptyState>
    );
  }

  const side = (
    <>
      <Segmented
        label="Nucleus"
        options={elements}
        value={element}
        onChange={(next) => {
          setWanted(next);
          setSelected(undefined);
        }}
      />
      <ul className="analysis-list" aria-label="Signals">
        {signals.map((signal, index) => (
          <li key={signal.atoms[0]}>
            <button
              type="button"
              aria-pressed={index === selected}
              onClick={() => setSelected(index === selected ? undefined : index)}
            >
              <span>{valueOf(signal).toFixed(2)}</span>
              <span className="muted grow truncate">
                {element} {numbersOf(signal.atoms)}
              </span>
              <span>
                {signal.atoms.length}
                {element}
              </span>
            </button>
          </li>
        ))}
      </ul>
    </>
  );
  const chosen = selected === undefined ? undefined : signals[selected];
  const note =
    (chosen && describeCouplings(chosen, data.signals, data.couplings)) ||
    (!areShifts &&
      'These are shieldings. For shifts, add TMS to the table or an NMR scaling to a descriptors stage.');
  return (
    <PanelFrame side={side}>
      <Chart<Stick>
        label={`Spectrum of the ensemble: ${label}`}
        options={options}
        onPick={({ index }) => setSelected(index)}
      />
      {note && <p className="muted small">{note}</p>}
    </PanelFrame>
  );
}

/** The couplings of a signal to the others of its element, largest first. */
function describeCouplings(own: NmrSignal, signals: NmrSignal[], couplings: NmrCoupling[]): string {
  const named = couplings
    .filter(({ couplingHz }) => Math.abs(couplingHz) >= LEAST_COUPLING_HZ)
    .toSorted((a, b) => Math.abs(b.couplingHz) - Math.abs(a.couplingHz))
    .flatMap(({ atoms, couplingHz }) => {
      const ends = atoms.map((atom) => signals.find((signal) => signal.atoms.includes(atom)));
      const other = ends.includes(own) ? ends.find((end) => end !== own) : undefined;
      return other?.element === own.element
        ? [`${couplingHz.toFixed(1)} Hz to ${other.element} ${numbersOf(other.atoms)}`]
        : [];
    });
  return named.length > 0 ? `J = ${named.join('; ')}` : '';
}

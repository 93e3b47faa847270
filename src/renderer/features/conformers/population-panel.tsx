import { barY, type PlotOptions, pointerX, ruleY, tip } from '@observablehq/plot';
import { useMemo } from 'react';
import type { ConformerView } from '../../../shared/ipc/conformers.ts';
import { Chart } from '../../ui/plot.tsx';
import type { PanelProps } from './panel.ts';
import { energySymbol, formatWeight } from './wording.ts';

const MOST_BARS = 100;
const MOST_TICKS = 14;
/** A few bars keep a modest width, from the left. */
const FEWEST_SLOTS = 10;

export function PopulationPanel({ ensemble, conformer, onSelect }: PanelProps) {
  const options = useMemo((): PlotOptions => {
    const shown = ensemble.members.slice(0, MOST_BARS);
    const ids = shown.map(({ conformerId }) => conformerId);
    const spare = Array.from({ length: Math.max(0, FEWEST_SLOTS - ids.length) }, (_, slot) => slot);
    const place = { x: 'conformerId', y: ({ weight }: ConformerView) => 100 * weight! };
    const title = ({ conformerId, weight, relativeEnergyKcalMol }: ConformerView) =>
      `${conformerId}: ${formatWeight(weight!)}\n${energySymbol(ensemble)} ${relativeEnergyKcalMol!.toFixed(2)} kcal/mol`;
    const scope = shown.length < ensemble.members.length ? ` of the ${MOST_BARS} most stable` : '';
    return {
      marginTop: 24,
      marginBottom: 22,
      x: {
        label: null,
        type: 'band',
        domain: [...ids, ...spare],
        tickSize: 0,
        ticks: ids.filter((_, index) => index % Math.ceil(ids.length / MOST_TICKS) === 0),
      },
      y: {
        label: `Population${scope} (%)${ensemble.fake ? ', fake' : ''}`,
        labelArrow: false,
        grid: true,
        nice: true,
        ticks: 4,
        tickSize: 0,
      },
      marks: [
        barY(shown, { ...place, fill: 'var(--series-1)', fillOpacity: 0.4 }),
        barY(
          shown.filter((member) => member === conformer),
          { ...place, fill: 'var(--series-1)' },
        ),
        ruleY([0], { stroke: 'var(--border-strong)' }),
        tip(shown, pointerX({ ...place, title })),
      ],
    };
  }, [ensemble, conformer]);
  return (
    <div className="conformers-population">
      <Chart<ConformerView>
        label="Population of each conformer"
        options={options}
        onPick={({ conformerId }) => onSelect(conformerId)}
      />
    </div>
  );
}

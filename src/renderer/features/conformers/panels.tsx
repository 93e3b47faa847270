import { ChevronsDown, ChevronsUp } from 'lucide-react';
import { useEffect } from 'react';
import { IconButton } from '../../ui/button.tsx';
import { Tabs } from '../../ui/tabs.tsx';
import { analysisPanels } from '../analysis/panels.ts';
import { ComparisonPanel } from './comparison-panel.tsx';
import type { AnalysisPanel, PanelProps } from './panel.ts';
import { PopulationPanel } from './population-panel.tsx';
import { PropertiesPanel } from './properties-panel.tsx';
import { useViewOptions } from './view-options.ts';

const panels: AnalysisPanel[] = [
  {
    id: 'population',
    title: 'Population',
    appliesTo: ({ weightedBy }) => weightedBy !== 'nothing',
    View: PopulationPanel,
  },
  { id: 'properties', title: 'Properties', appliesTo: () => true, View: PropertiesPanel },
  {
    id: 'comparison',
    title: 'Before and after',
    appliesTo: ({ plan, stageId }) => stageId !== plan.stages[0].id,
    View: ComparisonPanel,
  },
  ...analysisPanels,
];

function OpenPanel({ panel: { View }, ...props }: PanelProps & { panel: AnalysisPanel }) {
  const { decorate } = props;
  useEffect(() => () => decorate({}), [decorate]);
  return <View {...props} />;
}

export function Panels(props: PanelProps) {
  const { panel: wanted, panelEnlarged } = useViewOptions();
  const offered = panels.filter(({ appliesTo }) => appliesTo(props.ensemble));
  const panel = offered.find(({ id }) => id === wanted) ?? offered[0];
  return (
    <div className="conformers-panels" data-enlarged={panelEnlarged || undefined}>
      <Tabs
        label="Analysis"
        tabs={offered.map(({ id, title }) => ({ value: id, label: title }))}
        value={panel.id}
        onChange={(id) => useViewOptions.setState({ panel: id })}
        actions={
          <IconButton
            size="small"
            icon={panelEnlarged ? ChevronsDown : ChevronsUp}
            label={panelEnlarged ? 'Shrink the panel' : 'Enlarge the panel'}
            onClick={() => useViewOptions.setState({ panelEnlarged: !panelEnlarged })}
          />
        }
      >
        <OpenPanel key={`${panel.id} ${props.ensemble.systemId}`} panel={panel} {...props} />
      </Tabs>
    </div>
  );
}

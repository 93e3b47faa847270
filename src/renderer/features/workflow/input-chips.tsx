import { ChevronDown } from 'lucide-react';
import type { ProductType } from '../../../shared/model/contract.ts';
import { Menu } from '../../ui/menu.tsx';
import { changeText } from './editor-state.ts';
import { setValue } from './edits.ts';
import type { StageView } from './stage-views.ts';

export const latestProducerLabel = 'The latest stage that makes it';

/** Without a producer the stage takes the latest one. */
export const rewire = (stage: StageView, type: ProductType, producer: string | undefined): void =>
  changeText((text) => setValue(text, ['stages', stage.index, 'inputs', type], producer));

/** The products that flow into a stage. One that could come from elsewhere opens a menu. */
export function InputChips({ stage, previousId }: { stage: StageView; previousId: string | undefined }) {
  if (!stage.contract) return null;
  if (stage.contract.consumes.length === 0) {
    return (
      <span className="workflow-chip" data-source={stage.index === 0 ? 'previous' : 'far'}>
        systems
      </span>
    );
  }
  const chips = stage.contract.consumes.map((type) => {
    const input = stage.checked?.inputs.find((candidate) => candidate.type === type);
    const isMissing = stage.checked && !input;
    return {
      type,
      input,
      source: isMissing ? 'missing' : !input || input.producer === previousId ? 'previous' : 'far',
    };
  });
  // Wires from further up arrive on the left.
  chips.sort((a, b) => Number(b.source === 'far') - Number(a.source === 'far'));

  return chips.map(({ type, input, source }) => {
    const label = (
      <span className="truncate">
        {source === 'missing' ? `no ${type}` : source === 'far' ? `${type} from ${input?.producer}` : type}
      </span>
    );
    if (!input || input.candidates.length < 2) {
      return (
        <span key={type} className="workflow-chip" data-source={source}>
          {label}
        </span>
      );
    }
    return (
      <Menu
        key={type}
        align="start"
        trigger={
          <button
            type="button"
            className="workflow-chip"
            data-source={source}
            aria-label={`${type} from ${input.producer}, for ${stage.id}`}
          >
            {label}
            <ChevronDown />
          </button>
        }
        items={[
          { heading: `Take ${type} from` },
          ...[undefined, ...input.candidates].map((producer) => ({
            label: producer ?? latestProducerLabel,
            checked: stage.inputs[type] === producer,
            onSelect: () => rewire(stage, type, producer),
          })),
        ]}
      />
    );
  });
}

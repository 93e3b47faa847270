import { Plus, Table2 } from 'lucide-react';
import { type DragEvent, useState } from 'react';
import { useDraft } from '../../app/draft.ts';
import { Button, IconButton } from '../../ui/button.tsx';
import { countOf } from '../../ui/format.ts';
import { changeText, selectStage } from './editor-state.ts';
import { moveStage } from './edits.ts';
import { InputChips } from './input-chips.tsx';
import { StageCard } from './stage-card.tsx';
import type { StageView } from './stage-views.ts';

// These match workflow.css. With cards of one height the wires need no measuring.
const cardHeight = 58;
const gapHeight = 50;
const laneWidth = 9;
const gutterWidth = 44;

const cardMiddle = (index: number) => (index + 1) * (cardHeight + gapHeight) + cardHeight / 2;
const gapMiddle = (index: number) => cardMiddle(index) - (cardHeight + gapHeight) / 2;

/** Products that skip a stage run down the left side, each producer in a lane of its own. */
function Wires({ stages, selected }: { stages: StageView[]; selected: number | null }) {
  const wires = stages.flatMap(({ index: to, checked }) =>
    [...new Set(checked?.inputs.map(({ producer }) => stages.findIndex(({ id }) => id === producer)))]
      .filter((from) => from >= 0 && from < to - 1)
      .map((from) => ({ from, to })),
  );
  const producers = [...new Set(wires.map(({ from }) => from))];
  return (
    <svg
      className="workflow-wires"
      width={gutterWidth + 12}
      height={cardMiddle(stages.length - 1)}
      aria-hidden
    >
      {wires
        .toSorted((a, b) => Number(a.to === selected) - Number(b.to === selected))
        .map(({ from, to }) => {
          const lane = gutterWidth - 16 - laneWidth * (producers.indexOf(from) % 3);
          const [top, bottom] = [cardMiddle(from), gapMiddle(to)];
          return (
            <path
              key={`${from}-${to}`}
              data-selected={selected === to || undefined}
              d={`M${gutterWidth} ${top}H${lane + 8}q-8 0 -8 8V${bottom - 8}q0 8 8 8H${gutterWidth + 12}`}
            />
          );
        })}
    </svg>
  );
}

interface CanvasProps {
  name: string;
  stages: StageView[];
  selected: number | null;
  systemCount: number | undefined;
  onAdd(index: number): void;
}

export function Canvas({ name, stages, selected, systemCount, onAdd }: CanvasProps) {
  const table = useDraft((state) => state.table);
  const [drag, setDrag] = useState<{ from: number; to: number }>();

  function dragOver(event: DragEvent, to: number) {
    if (!drag) return;
    event.preventDefault();
    if (drag.to !== to) setDrag({ ...drag, to });
  }

  function drop() {
    if (drag) changeText((text) => moveStage(text, drag.from, drag.to), { select: drag.to });
    setDrag(undefined);
  }

  return (
    <div className="workflow-flow">
      <Wires stages={stages} selected={selected} />
      <div className="workflow-card" data-selected={selected === null || undefined}>
        <button
          type="button"
          className="workflow-card-main"
          aria-pressed={selected === null}
          onClick={() => selectStage(null)}
        >
          <span className="stage-icon muted">
            <Table2 />
          </span>
          <span className="workflow-card-text">
            <strong className="truncate">{name || 'Workflow settings'}</strong>
            <span className="muted small truncate">
              {table ? `${countOf(table.rows, 'row')} from ${table.name}` : 'No table of systems yet'}
            </span>
          </span>
        </button>
      </div>
      <ol aria-label="Stages">
        {stages.map((stage) => (
          <li
            key={stage.index}
            data-drop={
              drag?.to === stage.index && drag.to !== drag.from
                ? drag.to < drag.from
                  ? 'before'
                  : 'after'
                : undefined
            }
            onDragOver={(event) => dragOver(event, stage.index)}
            onDrop={drop}
          >
            <div className="workflow-gap">
              <InputChips stage={stage} previousId={stages[stage.index - 1]?.id} />
              <IconButton
                className="workflow-insert"
                size="small"
                icon={Plus}
                label={`Insert a stage before ${stage.id}`}
                onClick={() => onAdd(stage.index)}
              />
            </div>
            <StageCard
              stage={stage}
              stageCount={stages.length}
              selected={selected === stage.index}
              systemCount={systemCount}
              onDragStart={() => setDrag({ from: stage.index, to: stage.index })}
              onDragEnd={() => setDrag(undefined)}
            />
          </li>
        ))}
      </ol>
      <Button className="workflow-add" icon={Plus} onClick={() => onAdd(stages.length)}>
        Add a stage…
      </Button>
      {stages.length === 0 && (
        <p className="muted workflow-hint">
          Begin with a conformer search, or take a template from the File menu above.
        </p>
      )}
    </div>
  );
}

import { ArrowDown, ArrowUp, CircleAlert, Copy, Ellipsis, Trash2, TriangleAlert } from 'lucide-react';
import { type KeyboardEvent, useEffect, useRef } from 'react';
import { isError } from '../../../shared/model/problem.ts';
import { IconButton } from '../../ui/button.tsx';
import { countOf } from '../../ui/format.ts';
import { keyLabels, shortcutOf } from '../../ui/keys.ts';
import { Menu } from '../../ui/menu.tsx';
import { Badge } from '../../ui/status.tsx';
import { changeText, selectStage } from './editor-state.ts';
import { duplicateStage, moveStage, removeStage } from './edits.ts';
import { StageIcon } from './stage-icon.tsx';
import { describeJobs, type StageView } from './stage-views.ts';

interface StageCardProps {
  stage: StageView;
  stageCount: number;
  selected: boolean;
  systemCount: number | undefined;
  onDragStart(): void;
  onDragEnd(): void;
}

function summaryOf({ contract, checked, backend, operation, settings }: StageView): string {
  if (!contract) return `${backend || '?'}.${operation || '?'}`;
  const figures = Object.entries(contract.settings).flatMap(([name, { label, unit = '' }]) =>
    typeof settings[name] === 'number' ? [`${label.toLowerCase()} ${settings[name]} ${unit}`.trim()] : [],
  );
  return [contract.title, checked?.level || figures.join(', ')].filter(Boolean).join(' · ');
}

export function StageCard({
  stage,
  stageCount,
  selected,
  systemCount,
  onDragStart,
  onDragEnd,
}: StageCardProps) {
  const { index, id } = stage;
  const button = useRef<HTMLButtonElement>(null);
  useEffect(() => {
    if (!selected) return;
    button.current?.scrollIntoView({ block: 'nearest' });
    // The focus stays with a stage that is moved or stepped to by keyboard.
    if (document.activeElement?.matches('.workflow-card-main')) button.current?.focus();
  }, [selected]);

  const isInRange = (to: number) => to >= 0 && to < stageCount;
  const move = (to: number) =>
    isInRange(to) && changeText((text) => moveStage(text, index, to), { select: to });
  const duplicate = () => changeText((text) => duplicateStage(text, index), { select: index + 1 });
  const remove = () =>
    changeText((text) => removeStage(text, index), {
      select: stageCount > 1 ? Math.min(index, stageCount - 2) : null,
    });

  function onKeyDown(event: KeyboardEvent) {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (step && event.altKey) move(index + step);
    else if (step && isInRange(index + step)) selectStage(index + step);
    else if (shortcutOf(event) === 'remove') remove();
    else return;
    event.preventDefault();
  }

  const errors = stage.problems.filter(isError).length;
  const warnings = stage.problems.filter((problem) => problem.severity === 'warning').length;
  return (
    <div
      className="workflow-card"
      data-selected={selected || undefined}
      data-faulty={errors > 0 || undefined}
      draggable
      onDragStart={(event) => {
        event.dataTransfer.setData('application/x-molsemble-stage', id);
        event.dataTransfer.effectAllowed = 'move';
        onDragStart();
      }}
      onDragEnd={onDragEnd}
    >
      <button
        ref={button}
        type="button"
        className="workflow-card-main"
        aria-pressed={selected}
        onClick={() => selectStage(index)}
        onKeyDown={onKeyDown}
      >
        <StageIcon kind={stage.contract?.kind} />
        <span className="workflow-card-text">
          <span className="row">
            <strong className="grow truncate">{id}</strong>
            {errors > 0 ? (
              <Badge tone="danger" icon={CircleAlert}>
                {countOf(errors, 'error')}
              </Badge>
            ) : warnings > 0 ? (
              <Badge tone="warning" icon={TriangleAlert}>
                {countOf(warnings, 'warning')}
              </Badge>
            ) : null}
            {errors === 0 && stage.checked && (
              <span className="workflow-jobs muted small numeric">
                {describeJobs([stage.checked], systemCount)}
              </span>
            )}
          </span>
          <span className="muted small truncate" title={summaryOf(stage)}>
            {summaryOf(stage)}
          </span>
        </span>
      </button>
      <Menu
        trigger={<IconButton size="small" icon={Ellipsis} label={`Actions for ${id}`} />}
        items={[
          {
            label: 'Move up',
            icon: ArrowUp,
            hint: keyLabels.moveUp,
            disabled: !isInRange(index - 1),
            onSelect: () => move(index - 1),
          },
          {
            label: 'Move down',
            icon: ArrowDown,
            hint: keyLabels.moveDown,
            disabled: !isInRange(index + 1),
            onSelect: () => move(index + 1),
          },
          { label: 'Duplicate', icon: Copy, disabled: !stage.contract, onSelect: duplicate },
          'separator',
          { label: 'Remove', icon: Trash2, hint: keyLabels.remove, onSelect: remove },
        ]}
      />
    </div>
  );
}

import { type Ref, useEffect, useEffectEvent, useState } from 'react';
import type { ConformerView, EnsembleView } from '../../../shared/ipc/conformers.ts';
import { ConformerList, type ListName } from './conformer-list.tsx';
import type { Decoration } from './panel.ts';
import { Panels } from './panels.tsx';
import { StructureView } from './structure-view.tsx';
import type { ViewerHandle } from './viewer/viewer.tsx';

const steps: Record<string, number | undefined> = { ArrowUp: -1, ArrowLeft: -1, ArrowDown: 1, ArrowRight: 1 };
/** These have their own use for the arrow keys. */
const ownKeys =
  'input:not([type=checkbox]), select, textarea, [role=dialog], [role=menu], [role=tabpanel], [role=grid]';

interface EnsembleBodyProps {
  run: string;
  viewer: Ref<ViewerHandle>;
  ensemble: EnsembleView;
  conformer: ConformerView;
  onSelect(conformerId: string): void;
}

/** Give it the system as its key: picked atoms and overlays mean nothing in another. */
export function EnsembleBody({ run, viewer, ensemble, conformer, onSelect }: EnsembleBodyProps) {
  const [picked, setPicked] = useState<number[]>([]);
  const [overlaid, setOverlaid] = useState<string[]>([]);
  const [decoration, setDecoration] = useState<Decoration>({});
  // The list follows the selection, but an empty one can still be opened.
  const ownList: ListName = conformer.dropped ? 'dropped' : 'members';
  const [emptyList, setEmptyList] = useState<ListName>();
  const list = emptyList && ensemble[emptyList].length === 0 ? emptyList : ownList;

  function showList(name: ListName) {
    setEmptyList(ensemble[name].length === 0 ? name : undefined);
    if (name !== ownList && ensemble[name].length > 0) onSelect(ensemble[name][0].conformerId);
  }

  const pressKey = useEffectEvent((event: KeyboardEvent) => {
    const hasModifier = event.shiftKey || event.altKey || event.ctrlKey || event.metaKey;
    if (event.defaultPrevented || hasModifier) return;
    if (event.key === 'Escape') setPicked([]);
    const step = steps[event.key];
    if (!step || (event.target as Element).closest(ownKeys)) return;
    const next = ensemble[ownList][ensemble[ownList].indexOf(conformer) + step];
    if (next) onSelect(next.conformerId);
    event.preventDefault();
  });
  useEffect(() => {
    const listener = (event: KeyboardEvent) => pressKey(event);
    addEventListener('keydown', listener);
    return () => removeEventListener('keydown', listener);
  }, []);

  const shown = { ensemble, conformer, picked };
  return (
    <div className="conformers-ensemble">
      <div className="conformers-main">
        <StructureView
          {...shown}
          viewer={viewer}
          overlaid={overlaid}
          decoration={decoration}
          onPick={setPicked}
        />
      </div>
      <Panels {...shown} run={run} onSelect={onSelect} decorate={setDecoration} />
      <ConformerList
        {...shown}
        list={list}
        onList={showList}
        onSelect={onSelect}
        overlaid={overlaid}
        onOverlay={setOverlaid}
      />
    </div>
  );
}

import { create } from 'zustand';
import { changeWorkflowDraft, useDraft } from '../../app/draft.ts';

interface Snapshot {
  text: string;
  selected: number | null;
}

export const useEditor = create<{
  /** The index of a stage, or null for the settings of the whole workflow. */
  selected: number | null;
  side: 'yaml' | 'input';
  sideShown: boolean;
  past: Snapshot[];
  future: Snapshot[];
}>(() => ({ selected: null, side: 'yaml', sideShown: true, past: [], future: [] }));

const maxUndoSteps = 200;
const typingPauseMs = 1000;
let lastChange: { place?: string; at: number } = { at: 0 };

const snapshot = (): Snapshot => ({
  text: useDraft.getState().workflow.text,
  selected: useEditor.getState().selected,
});

export const selectStage = (selected: number | null): void => useEditor.setState({ selected });

/** The one way to change the workflow. Quick changes at the same `place` are undone together. */
export function changeText(
  change: (text: string) => string,
  options: { place?: string; select?: number | null } = {},
): void {
  const before = snapshot();
  const text = change(before.text);
  if (text !== before.text) {
    const continues =
      options.place && options.place === lastChange.place && Date.now() - lastChange.at < typingPauseMs;
    lastChange = { place: options.place, at: Date.now() };
    if (!continues || useEditor.getState().past.length === 0)
      useEditor.setState(({ past }) => ({ past: [...past, before].slice(-maxUndoSteps), future: [] }));
    changeWorkflowDraft({ text });
  }
  if (options.select !== undefined) selectStage(options.select);
}

function travel(from: 'past' | 'future', to: 'past' | 'future'): void {
  const state = useEditor.getState();
  const target = state[from].at(-1);
  if (!target) return;
  lastChange = { at: 0 };
  useEditor.setState({
    [from]: state[from].slice(0, -1),
    [to]: [...state[to], snapshot()],
    selected: target.selected,
  });
  changeWorkflowDraft({ text: target.text });
}

export const undo = (): void => travel('past', 'future');
export const redo = (): void => travel('future', 'past');

import { create } from 'zustand';
import type { WorkflowDraft } from '../../shared/ipc/start.ts';
import type { TableSummary } from '../../shared/ipc/systems.ts';
import { call, onEvent } from '../client/client.ts';
import { showError } from '../ui/toast.tsx';

/** The campaign being prepared. The main side keeps both halves on disk. */
export const useDraft = create<{ workflow: WorkflowDraft; table: TableSummary | null }>(() => ({
  workflow: { text: '', file: null, savedText: '' },
  table: null,
}));

export const changeWorkflowDraft = (change: Partial<WorkflowDraft>): void =>
  useDraft.setState(({ workflow }) => ({ workflow: { ...workflow, ...change } }));

export async function refreshTableSummary(): Promise<void> {
  const before = useDraft.getState().table;
  const table = await call('systems.summary', {});
  // An event can overtake the answer, and may be the last one.
  useDraft.setState((now) => ({ table: now.table === before ? table : now.table }));
}

/** Takes over the stored draft, and from then on stores each change at once: a window can close at any time. */
export function restoreDraft(workflow: WorkflowDraft): void {
  useDraft.setState({ workflow });
  let stored = workflow;
  let storing = false;
  useDraft.subscribe(async () => {
    if (storing) return;
    storing = true;
    try {
      while (stored !== useDraft.getState().workflow) {
        const { workflow: latest } = useDraft.getState();
        await call('start.saveDraft', { workflow: latest });
        stored = latest;
      }
    } catch (error) {
      // It is tried again at the next change of the draft, which catching up after a lost connection is too.
      showError(error);
    }
    storing = false;
  });
  onEvent('systems.changed', (table) => useDraft.setState({ table }));
  refreshTableSummary().catch(showError);
}

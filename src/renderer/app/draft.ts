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
  useDraft.setState({ table: await call('systems.summary', {}) });
}

/** Takes over the stored draft, and from then on stores each change at once: a window can close at any time. */
export function restoreDraft(workflow: WorkflowDraft): void {
  useDraft.setState({ workflow });
  let stored = workflow;
  let storing = false;
  useDraft.subscribe(async () => {
    if (storing) return;
    storing = true;
    while (stored !== useDraft.getState().workflow) {
      stored = useDraft.getState().workflow;
      await call('start.saveDraft', { workflow: stored }).catch(showError);
    }
    storing = false;
  });
  onEvent('systems.changed', (table) => useDraft.setState({ table }));
  refreshTableSummary().catch(showError);
}

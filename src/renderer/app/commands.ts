import type { Command } from '../../shared/ipc/desktop.ts';
import { onMessage } from '../client/client.ts';
import { startFrom } from '../features/start/new-campaign.ts';
import { chooseTable } from '../features/systems/table-actions.ts';
import { chooseWorkflowFile, saveWorkflow, saveWorkflowAs } from '../features/workflow/workflow-files.ts';
import { showError } from '../ui/toast.tsx';
import { navigate } from './navigation.ts';
import { chooseRun } from './open-run.ts';

const actions: Record<Command, () => Promise<void>> = {
  'new-campaign': () => startFrom(''),
  'open-run': chooseRun,
  'open-table'() {
    navigate('systems');
    return chooseTable();
  },
  'open-workflow': chooseWorkflowFile,
  'save-workflow': saveWorkflow,
  'save-workflow-as': saveWorkflowAs,
};

/** Does what the desktop's menus ask for. */
export function obeyDesktop(): void {
  onMessage((message) => {
    if (message.kind === 'command') actions[message.command]().catch(showError);
    if (message.kind === 'show') navigate(message.screen);
  });
}

import { useDraft } from '../../app/draft.ts';
import { navigate } from '../../app/navigation.ts';
import { openRun } from '../../app/open-run.ts';
import { call, host } from '../../client/client.ts';
import { hasExtension } from '../../client/main-file.ts';
import { confirm } from '../../ui/dialog.tsx';
import { openDropped as openDroppedTable } from '../systems/table-actions.ts';
import {
  hasUnsavedWorkflow,
  openWorkflowFile,
  replaceWorkflow,
  setWorkflow,
  workflowExtensions,
} from '../workflow/workflow-files.ts';

/** The draft's table stays, since the same molecules often go through several workflows. */
export async function startFrom(workflowText: string): Promise<void> {
  if (await replaceWorkflow(workflowText)) navigate(useDraft.getState().table ? 'workflow' : 'systems');
}

export async function runExample(): Promise<void> {
  const question = {
    title: 'Replace your draft?',
    description: 'The example takes the place of the table and the workflow in your draft.',
    action: 'Replace and run',
  };
  if ((useDraft.getState().table || hasUnsavedWorkflow()) && !(await confirm(question))) return;
  const { text, table } = await call('start.example', {});
  await call('systems.open', { path: table });
  setWorkflow(text);
  const run = await call('start.suggestFolder', { name: 'example' });
  await call('run.start', { run, workflowText: text, skipInvalid: false });
  await openRun(run);
}

/** A workflow, a table with its structure files, or both. */
export async function openDropped(files: File[]): Promise<void> {
  const workflow = files.find(({ name }) => hasExtension(name, workflowExtensions));
  const others = files.filter((file) => file !== workflow);
  if (workflow) await openWorkflowFile((await host.pathsOf([workflow]))[0]);
  if (others.length === 0) return;
  await openDroppedTable(others);
  navigate('systems');
}

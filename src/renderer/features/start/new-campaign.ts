import { useDraft } from '../../app/draft.ts';
import { navigate } from '../../app/navigation.ts';
import { openRun } from '../../app/open-run.ts';
import { call, host } from '../../client/client.ts';
import { confirm } from '../../ui/dialog.tsx';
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

async function openTable(path: string): Promise<void> {
  const table = useDraft.getState().table;
  const question = {
    title: 'Replace the table?',
    description: `Your draft holds ${table?.name}. Changes that you made to it here will be lost.`,
    action: 'Replace',
  };
  if (table && !(await confirm(question))) return;
  await call('systems.open', { path });
  navigate('systems');
}

export async function chooseTable(): Promise<void> {
  const path = await host.chooseFile({ title: 'Open a table of systems' });
  if (path) await openTable(path);
}

/** A workflow, a table, or one of each. Structure files may come along with their table. */
export async function openDropped(files: File[]): Promise<void> {
  const paths = await host.pathsOf(files);
  const workflow = paths.find((path) =>
    workflowExtensions.some((end) => path.toLowerCase().endsWith(`.${end}`)),
  );
  const others = paths.filter((path) => path !== workflow);
  const table = others.find((path) => !/\.(xyz|sdf|mol)$/i.test(path)) ?? others.at(0);
  if (workflow) await openWorkflowFile(workflow);
  if (table) await openTable(table);
}

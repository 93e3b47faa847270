import { changeWorkflowDraft, useDraft } from '../../app/draft.ts';
import { navigate } from '../../app/navigation.ts';
import { call, host } from '../../client/client.ts';
import { confirm } from '../../ui/dialog.tsx';
import { fileNameOf } from '../../ui/format.ts';
import { toast } from '../../ui/toast.tsx';
import { useEditor } from './editor-state.ts';

export const workflowExtensions = ['yaml', 'yml'];

export function hasUnsavedWorkflow(): boolean {
  const { text, savedText } = useDraft.getState().workflow;
  return text.trim() !== '' && text !== savedText;
}

/** The history goes too: undoing past this point would let Save put one workflow into another's file. */
export function setWorkflow(text: string, file: string | null = null): void {
  useEditor.setState({ selected: null, past: [], future: [] });
  changeWorkflowDraft({ text, file, savedText: text });
}

/** False when the user would rather keep the draft. */
export async function replaceWorkflow(text: string, file: string | null = null): Promise<boolean> {
  const question = {
    title: 'Replace the workflow?',
    description: 'The workflow in your draft has changes that are not saved to a file.',
    action: 'Replace',
  };
  if (hasUnsavedWorkflow() && !(await confirm(question))) return false;
  setWorkflow(text, file);
  return true;
}

export async function openWorkflowFile(path: string): Promise<void> {
  const { text, problems } = await call('workflow.read', { path });
  // A copy made by an upload is no place to save to.
  if (!(await replaceWorkflow(text, host.isCopy(path) ? null : path))) return;
  for (const { message, remedy } of problems) toast(message, { body: remedy, tone: 'accent' });
  navigate('workflow');
}

export async function chooseWorkflowFile(): Promise<void> {
  const path = await host.chooseFile({ title: 'Open a workflow', extensions: workflowExtensions });
  if (path) await openWorkflowFile(path);
}

const fileName = () => fileNameOf(useDraft.getState().workflow.file ?? 'workflow.yaml');

async function saveTo(path: string | null): Promise<void> {
  if (!path) return;
  const { text } = useDraft.getState().workflow;
  await call('workflow.write', { path, text });
  changeWorkflowDraft({ file: path, savedText: text });
  toast(`Saved ${fileNameOf(path)}`);
}

export const saveWorkflowAs = async (): Promise<void> =>
  saveTo(
    await host.chooseSavePath({ title: 'Save the workflow', extensions: workflowExtensions }, fileName()),
  );

export async function saveWorkflow(): Promise<void> {
  const { file, savedText } = useDraft.getState().workflow;
  if (!file) return saveWorkflowAs();
  // A file that cannot be read is written anew, or the writing says why not.
  const onDisk = await call('workflow.read', { path: file }).catch(() => undefined);
  const question = {
    title: `Replace ${fileNameOf(file)}?`,
    description: 'It has been changed elsewhere, and those changes would be lost.',
    action: 'Replace',
    danger: true,
  };
  if (!onDisk || onDisk.text === savedText || (await confirm(question))) await saveTo(file);
}

export const downloadWorkflow = () =>
  host.saveData(fileName(), new Blob([useDraft.getState().workflow.text]));

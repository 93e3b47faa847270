import { useDraft } from '../../app/draft.ts';
import { useCall } from '../../client/hooks.ts';
import { Button } from '../../ui/button.tsx';
import { fileNameOf } from '../../ui/format.ts';
import { Banner } from '../../ui/status.tsx';
import { openWorkflowFile } from './workflow-files.ts';

const POLL_MS = 2000;

/** The draft outlasts the app, so it can show a file's name over a text that the file no longer has. */
export function ChangedFileBanner() {
  const { file, savedText } = useDraft((draft) => draft.workflow);
  // The key drops an answer from before a save.
  return file && <Watch key={savedText} file={file} savedText={savedText} />;
}

function Watch({ file, savedText }: { file: string; savedText: string }) {
  const { data } = useCall('workflow.read', { path: file }, { pollMs: POLL_MS });
  if (!data || data.text === savedText) return null;
  const open = (
    <Button size="small" onClick={() => openWorkflowFile(file)}>
      Open it again
    </Button>
  );
  return (
    <Banner tone="warning" action={open}>
      {fileNameOf(file)} has been changed elsewhere. A run takes the text shown here.
    </Banner>
  );
}

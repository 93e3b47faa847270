import { Download, Maximize2 } from 'lucide-react';
import { useLayoutEffect, useRef, useState } from 'react';
import type { AttemptPlace, AttemptView, FilePart } from '../../../shared/ipc/run.ts';
import { download } from '../../client/client.ts';
import { useCall } from '../../client/hooks.ts';
import { IconButton } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { Select } from '../../ui/fields.tsx';
import { Badge, EmptyState, ErrorState, Loading } from '../../ui/status.tsx';
import { formatBytes } from './wording.ts';

const LOG_POLL_MS = 400;

/** Keeps to the end of a growing file, unless the reader has scrolled away from it. */
function FileText({ name, part, follow }: { name: string; part: FilePart; follow: boolean }) {
  const box = useRef<HTMLPreElement>(null);
  // The part is a window that slides, so it is held still while earlier lines are being read.
  const [held, hold] = useState<FilePart>();
  const { text, cut } = held ?? part;
  useLayoutEffect(() => {
    if (follow && !held) box.current!.scrollTop = box.current!.scrollHeight;
  }, [text, follow, held]);
  return (
    <pre
      ref={box}
      className="run-file-text"
      role="region"
      aria-label={`Text of ${name}`}
      tabIndex={0}
      onScroll={({ currentTarget: { scrollTop, scrollHeight, clientHeight } }) =>
        follow && hold(scrollHeight - scrollTop - clientHeight < 20 ? undefined : (held ?? part))
      }
    >
      {cut === 'start' && <em>Earlier lines are left out. Save the file to read all of it.{'\n'}</em>}
      {text || <em>The file is empty.</em>}
      {cut === 'end' && <em>Later lines are left out. Save the file to read all of it.</em>}
    </pre>
  );
}

export function whyNothingYet({ status, cluster }: AttemptView): string | undefined {
  if (status !== 'running') return undefined;
  return cluster
    ? `It comes back from ${cluster} when the job ends.`
    : 'It shows here as the program writes it.';
}

interface AttemptFileProps {
  place: AttemptPlace;
  attempt: AttemptView;
  /** With `log`, the other outputs can be chosen too. */
  role: 'input' | 'log';
}

export function AttemptFile({ place, attempt, role }: AttemptFileProps) {
  const files = attempt.files.filter((file) => (file.role === 'input') === (role === 'input'));
  const [wanted, setWanted] = useState<string>();
  const [enlarged, setEnlarged] = useState(false);
  const file =
    files.find(({ name }) => name === wanted) ?? files.find((other) => other.role === role) ?? files.at(0);
  const isLive = attempt.status === 'running' && role === 'log';
  const {
    data: part,
    error,
    reload,
  } = useCall('run.file', file ? { ...place, name: file.name } : null, {
    pollMs: isLive ? LOG_POLL_MS : undefined,
  });
  if (!file)
    return (
      <EmptyState title={`No ${role} here`}>
        {whyNothingYet(attempt) ?? 'The attempt kept none. Its summary says how it ended.'}
      </EmptyState>
    );

  const text = part && (
    <FileText
      key={`${place.jobId} ${place.attempt} ${file.name}`}
      name={file.name}
      part={part}
      follow={role === 'log'}
    />
  );
  return (
    <>
      <div className="run-file-bar row">
        <Select
          aria-label="File"
          title={file.description}
          value={file.name}
          options={files.map(({ name }) => name)}
          onChange={setWanted}
        />
        {isLive && <Badge tone="accent">live</Badge>}
        <span className="grow muted small numeric">{part && formatBytes(part.bytes)}</span>
        <IconButton
          icon={Download}
          label="Save the file"
          disabled={!part}
          onClick={() => download('run.wholeFile', { ...place, name: file.name })}
        />
        <IconButton icon={Maximize2} label="Enlarge" disabled={!part} onClick={() => setEnlarged(true)} />
      </div>
      {error ? (
        <ErrorState error={error} onRetry={reload} />
      ) : part === undefined ? (
        <Loading label="Reading the file…" />
      ) : (
        text
      )}
      {part === null && (
        <EmptyState title={`${file.name} is missing`}>
          Choose “Verify the run” to see what can be redone.
        </EmptyState>
      )}
      {enlarged && (
        <Dialog
          title={file.name}
          description={file.description}
          width={1040}
          onClose={() => setEnlarged(false)}
        >
          <div className="run-file-enlarged">{text}</div>
        </Dialog>
      )}
    </>
  );
}

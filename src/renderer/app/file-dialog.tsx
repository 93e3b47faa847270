import { Activity, ArrowUp, File as FileIcon, Folder, Upload } from 'lucide-react';
import { useMemo, useRef, useState } from 'react';
import type { FolderListing } from '../../shared/ipc/files.ts';
import { call, host } from '../client/client.ts';
import { useCall } from '../client/hooks.ts';
import { type FileRequest, useFileRequest } from '../client/web-host.ts';
import { Button, IconButton } from '../ui/button.tsx';
import { type Column, DataTable } from '../ui/data-table.tsx';
import { confirm, Dialog } from '../ui/dialog.tsx';
import { Checkbox, Field, TextInput } from '../ui/fields.tsx';
import { rowsOf } from '../ui/paged-rows.ts';
import { Badge, EmptyState, ProblemList } from '../ui/status.tsx';
import { problemsOf } from '../ui/toast.tsx';

type Entry = FolderListing['entries'][number];

const icons = { file: FileIcon, folder: Folder, run: Activity };
const columns: Column<Entry>[] = [
  {
    id: 'name',
    header: 'Name',
    grow: true,
    cell({ name, kind }) {
      const Icon = icons[kind];
      return (
        <>
          <Icon className="muted" />
          <span className="truncate">{name}</span>
          {kind === 'run' && <Badge tone="accent">run</Badge>}
        </>
      );
    },
  },
];

let lastFolder: string | undefined;

/** The file dialog of `molsemble serve`: it shows the server's files, and takes uploads. */
export function FileDialog() {
  const request = useFileRequest((state) => state.request);
  return request && <Chooser key={request.title} request={request} />;
}

function Chooser({ request }: { request: FileRequest }) {
  const { mode, extensions, answer } = request;
  const [folder, setFolder] = useState(lastFolder);
  const [typedPath, setTypedPath] = useState<string>();
  const [selected, setSelected] = useState<Entry>();
  const [fileName, setFileName] = useState(request.fileName ?? '');
  const [showAll, setShowAll] = useState(false);
  const [failure, setFailure] = useState<unknown>();
  const [uploading, setUploading] = useState(false);
  const uploadInput = useRef<HTMLInputElement>(null);
  const { data: listing, error, reload } = useCall('files.list', { path: folder }, { keepPrevious: true });

  const entries = useMemo(() => {
    const fits = (name: string) =>
      showAll || !extensions || extensions.some((end) => name.toLowerCase().endsWith(`.${end}`));
    return listing?.entries.filter(
      (entry) => entry.kind !== 'file' || (mode !== 'folder' && fits(entry.name)),
    );
  }, [listing, mode, extensions, showAll]);

  function goTo(path: string | undefined) {
    setFolder(path);
    setTypedPath(undefined);
    setSelected(undefined);
    setFailure(undefined);
  }

  function finish(path: string, from = listing) {
    lastFolder = from?.path;
    answer(path);
  }

  async function save(into: FolderListing) {
    const exists = into.entries.some((entry) => entry.name === fileName);
    const question = {
      title: `Replace ${fileName}?`,
      description: 'A file of this name is already there.',
      action: 'Replace',
      danger: true,
    };
    if (exists && !(await confirm(question))) return;
    finish((into.parent ? into.path + into.separator : into.path) + fileName, into);
  }

  function open(entry: Entry) {
    if (entry.kind === 'file' && mode === 'save') return listing && save(listing);
    if (entry.kind === 'file' || (entry.kind === 'run' && mode === 'folder')) finish(entry.path);
    else goTo(entry.path);
  }

  async function submit({ chosen }: { chosen: boolean }) {
    if (typedPath) {
      const typed = await call('files.list', { path: typedPath });
      if (mode === 'file' && typed.file) return finish(typed.file, typed);
      if (!chosen || mode === 'file') return goTo(typed.path);
      return mode === 'save' ? save(typed) : finish(typed.path, typed);
    }
    if (!listing) return;
    if (mode === 'save') return fileName ? save(listing) : undefined;
    if (mode === 'folder') return finish(selected?.path ?? listing.path);
    if (selected) return open(selected);
  }

  async function upload(files: File[]) {
    setUploading(true);
    const paths = await host.pathsOf(files).finally(() => setUploading(false));
    // Structure files may come along with a table; the extensions are listed in order of preference.
    const main = extensions
      ?.map((end) => paths.find((path) => path.toLowerCase().endsWith(`.${end}`)))
      .find(Boolean);
    if (paths.length > 0) answer(main ?? paths[0]);
  }

  return (
    <Dialog
      title={request.title}
      description={`Files on ${listing?.machine ?? 'the server'}, where Molsemble runs.`}
      width={640}
      onClose={() => answer(null)}
      onSubmit={() => void submit({ chosen: true }).catch(setFailure)}
      footer={
        <>
          {mode === 'file' && (
            <>
              <Button icon={Upload} busy={uploading} onClick={() => uploadInput.current?.click()}>
                Upload from this computer…
              </Button>
              <input
                ref={uploadInput}
                type="file"
                multiple
                hidden
                onChange={(event) => void upload([...(event.target.files ?? [])]).catch(setFailure)}
              />
            </>
          )}
          <span className="grow" />
          <Button onClick={() => answer(null)}>Cancel</Button>
          <Button
            type="submit"
            variant="primary"
            disabled={mode === 'file' ? !selected && !typedPath : mode === 'save' && !fileName}
          >
            {{ file: 'Open', folder: 'Choose folder', save: 'Save' }[mode]}
          </Button>
        </>
      }
    >
      <div className="row">
        <TextInput
          className="grow"
          aria-label="Path"
          value={typedPath ?? listing?.path ?? folder ?? ''}
          onChange={setTypedPath}
          onKeyDown={(event) => {
            if (event.key !== 'Enter') return;
            event.preventDefault();
            submit({ chosen: false }).catch(setFailure);
          }}
        />
        <IconButton
          icon={ArrowUp}
          label="Up one folder"
          disabled={!listing?.parent}
          onClick={() => goTo(listing?.parent)}
        />
        {listing?.places.map((place) => (
          <Button key={place.label} title={place.path} onClick={() => goTo(place.path)}>
            {place.label}
          </Button>
        ))}
      </div>
      <div className="file-list">
        <DataTable
          label="Files and folders"
          columns={columns}
          rows={{ ...rowsOf(entries ?? []), total: entries?.length, query: listing?.path, error, reload }}
          selectedIndex={selected ? entries?.indexOf(selected) : -1}
          onSelect={(entry) => {
            setSelected(entry);
            setTypedPath(undefined);
            if (entry.kind === 'file') setFileName(entry.name);
          }}
          onActivate={open}
          empty={
            <EmptyState title="Nothing to choose here">Go up one folder, or type a path above.</EmptyState>
          }
        />
      </div>
      {mode === 'save' && (
        <Field label="File name">
          <TextInput value={fileName} onChange={setFileName} />
        </Field>
      )}
      {mode === 'file' && extensions && (
        <Checkbox label="Show files of every type" checked={showAll} onChange={setShowAll} />
      )}
      {failure !== undefined && (
        <div role="alert">
          <ProblemList problems={problemsOf(failure)} />
        </div>
      )}
    </Dialog>
  );
}

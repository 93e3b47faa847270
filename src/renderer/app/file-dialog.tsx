import { Activity, ArrowUp, File as FileIcon, Folder, Upload } from 'lucide-react';
import { useEffectEvent, useLayoutEffect, useMemo, useRef, useState } from 'react';
import type { FolderListing } from '../../shared/ipc/files.ts';
import { UserError } from '../../shared/model/problem.ts';
import { call, host } from '../client/client.ts';
import { useCall } from '../client/hooks.ts';
import { hasExtension, mainFileOf } from '../client/main-file.ts';
import { type FileRequest, useFileRequest } from '../client/web-host.ts';
import { Button, IconButton } from '../ui/button.tsx';
import { type Column, DataTable } from '../ui/data-table.tsx';
import { confirm, Dialog } from '../ui/dialog.tsx';
import { Checkbox, Field, TextInput } from '../ui/fields.tsx';
import { fileNameOf } from '../ui/format.ts';
import { rowsOf } from '../ui/paged-rows.ts';
import { Badge, EmptyState, Failure } from '../ui/status.tsx';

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
  const {
    data: listing,
    error,
    loading,
    reload,
  } = useCall('files.list', { path: folder }, { keepPrevious: true });

  const entries = useMemo(() => {
    const fits = (name: string) => showAll || !extensions || hasExtension(name, extensions);
    return listing?.entries.filter(
      (entry) => entry.kind !== 'file' || (mode !== 'folder' && fits(entry.name)),
    );
  }, [listing, mode, extensions, showAll]);

  // The first listing may land just as a path is typed, which must replace the folder's and not be added to it.
  const pathInput = useRef<HTMLInputElement>(null);
  const isListed = listing !== undefined;
  const selectUntypedPath = useEffectEvent(() => {
    if (typedPath === undefined && document.activeElement === pathInput.current) pathInput.current?.select();
  });
  useLayoutEffect(() => {
    if (isListed) selectUntypedPath();
  }, [isListed]);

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

  async function save(into: FolderListing, name: string) {
    if (/[\\/]/.test(name)) throw new UserError(`"${name}" is not a file name.`, 'Type its folder above.');
    // A root, such as / or C:\, ends in the separator.
    const path = into.path + (into.path.endsWith(into.separator) ? '' : into.separator) + name;
    // The listing cannot tell: it leaves out hidden files, and the disk may ignore the case of names.
    const existing = await call('files.list', { path }).catch(() => undefined);
    if (existing && !existing.file) return goTo(existing.path);
    const question = {
      title: `Replace ${name}?`,
      description: 'A file of this name is already there.',
      action: 'Replace',
      danger: true,
    };
    if (!existing || (await confirm(question))) finish(path, into);
  }

  async function open(entry: Entry) {
    if (entry.kind === 'file' && mode === 'save') await save(listing!, entry.name);
    else if (entry.kind === 'file' || (entry.kind === 'run' && mode === 'folder')) finish(entry.path);
    else goTo(entry.path);
  }

  async function submit({ chosen }: { chosen: boolean }) {
    if (typedPath) {
      // Windows copies a path with quotes around it.
      const typed = await call('files.list', { path: typedPath.replace(/^"(.+)"$/, '$1') });
      if (mode === 'file' && typed.file) return finish(typed.file, typed);
      if (mode === 'save' && typed.file) return save(typed, fileNameOf(typed.file));
      if (!chosen || mode === 'file') return goTo(typed.path);
      return mode === 'save' ? save(typed, fileName) : finish(typed.path, typed);
    }
    if (!listing || loading) return;
    if (mode === 'save') return fileName ? save(listing, fileName) : undefined;
    if (mode === 'folder') return finish(selected?.path ?? listing.path);
    if (selected) return open(selected);
  }

  async function upload(files: File[]) {
    if (files.length === 0) return;
    setUploading(true);
    const main = mainFileOf(await host.pathsOf(files).finally(() => setUploading(false)), extensions);
    if (main) return answer(main);
    throw new UserError(
      'Only one of these files can be opened.',
      'To make a row of each structure file, drop them on the Systems screen.',
    );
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
          ref={pathInput}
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
          onActivate={(entry) => void open(entry).catch(setFailure)}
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
      <Failure error={failure} />
    </Dialog>
  );
}

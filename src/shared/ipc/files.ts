import { call, pathArg } from './define.ts';

export interface FolderListing {
  path: string;
  /** Absent at the root. */
  parent?: string;
  separator: string;
  entries: { name: string; path: string; kind: 'file' | 'folder' | 'run' }[];
  /** Where the user may want to jump to. */
  places: { label: string; path: string }[];
  machine: string;
  /** Set when the path asked for was a file in this folder. */
  file?: string;
}

/** For a browser, whose own dialogs cannot see the machine that does the work. */
export const filesContract = {
  'files.list': call({ path: pathArg.optional() }).returns<FolderListing>(),
};

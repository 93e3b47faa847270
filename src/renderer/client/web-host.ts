import { create } from 'zustand';
import type { Reply } from '../../shared/ipc/define.ts';
import type { Choice } from '../../shared/ipc/desktop.ts';
import { UserError } from '../../shared/model/problem.ts';
import { type Host, unwrap } from './host.ts';

export interface FileRequest extends Choice {
  mode: 'file' | 'folder' | 'save';
  fileName?: string;
  answer(path: string | null): void;
}

/** The question that the app's own file dialog is showing. */
export const useFileRequest = create<{ request: FileRequest | null }>(() => ({ request: null }));

const ask = (question: Omit<FileRequest, 'answer'>) =>
  new Promise<string | null>((resolve) => {
    useFileRequest.getState().request?.answer(null);
    const answer = (path: string | null) => {
      useFileRequest.setState({ request: null });
      resolve(path);
    };
    useFileRequest.setState({ request: { ...question, answer } });
  });

async function post<Value>(route: string, body: BodyInit): Promise<Reply<Value>> {
  const response = await fetch(route, { method: 'POST', body }).catch(() => undefined);
  if (response?.ok) return (await response.json()) as Reply<Value>;
  throw new UserError(
    'Molsemble does not answer.',
    'Check the SSH tunnel, if you use one. If "molsemble serve" was started again, open its new address.',
  );
}

function saveFrom(href: string, fileName = ''): null {
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  return null;
}

const uploads = new Set<string>();

export const webHost: Host = {
  call: (name, args) => unwrap(post(`call/${name}`, JSON.stringify(args))),
  listen(listener) {
    const events = new EventSource('events');
    events.onmessage = ({ data }: MessageEvent<string>) =>
      listener({ kind: 'event', ...(JSON.parse(data) as { name: string; payload: unknown }) });
    events.onopen = () => listener({ kind: 'connection', connected: true });
    events.onerror = () => listener({ kind: 'connection', connected: false });
  },
  download: async (name, args) =>
    saveFrom(`download/${await unwrap(post<string>(`download/${name}`, JSON.stringify(args)))}`),
  async saveData(fileName, data) {
    const address = URL.createObjectURL(data);
    setTimeout(() => URL.revokeObjectURL(address), 60_000);
    return saveFrom(address, fileName);
  },
  chooseFile: (choice) => ask({ ...choice, mode: 'file' }),
  chooseFolder: (choice) => ask({ ...choice, mode: 'folder' }),
  chooseSavePath: (choice, fileName) => ask({ ...choice, mode: 'save', fileName }),
  async pathsOf(files) {
    const batch = crypto.randomUUID();
    const paths = [];
    for (const file of files) {
      paths.push(await unwrap(post<string>(`upload/${batch}/${encodeURIComponent(file.name)}`, file)));
    }
    paths.forEach((path) => uploads.add(path));
    return paths;
  },
  isCopy: (path) => uploads.has(path),
};

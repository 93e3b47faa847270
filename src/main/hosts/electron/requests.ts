import { dirname, extname, join } from 'node:path';
import type { BrowserWindow, FileFilter } from 'electron';
import * as z from 'zod';
import type { Reply } from '../../../shared/ipc/define.ts';
import { type Choice, type DesktopRequests, requestChannel } from '../../../shared/ipc/desktop.ts';
import { type Api, problemsOf } from '../../api/api.ts';
import { saveFile } from '../../api/files.ts';
import type { Download } from '../../api/handlers.ts';
import type { Electron } from './electron.ts';
import { pageAddress } from './window.ts';

const choiceSchema = z.strictObject({ title: z.string(), extensions: z.array(z.string()).optional() });

const ok = <Value>(value: Value): Reply<Value> => ({ ok: true, value });

/** Electron could carry more than JSON, but then the two hosts would differ. */
const asJson = <Value>(value: Value) => JSON.parse(JSON.stringify(value ?? null)) as Value;

const filtersFor = ({ extensions }: Choice): FileFilter[] =>
  extensions
    ? [
        { name: extensions.join(', ').toUpperCase(), extensions },
        { name: 'All files', extensions: ['*'] },
      ]
    : [];

/** The one doorway from the page. */
export function answerRequests({ ipcMain, dialog }: Electron, window: BrowserWindow, api: Api): void {
  // Left to itself, Electron opens every dialog in Downloads.
  let lastFolder: string | undefined;
  function remember(path: string | undefined): string | null {
    if (path) lastFolder = dirname(path);
    return path ?? null;
  }

  async function chooseExisting(
    choice: Choice,
    properties: ('openFile' | 'openDirectory' | 'createDirectory')[],
  ) {
    const { filePaths } = await dialog.showOpenDialog(window, {
      title: choice.title,
      // macOS shows this and no title.
      message: choice.title,
      defaultPath: lastFolder,
      filters: filtersFor(choice),
      properties,
    });
    return remember(filePaths.at(0));
  }

  async function chooseNew(choice: Choice, fileName: string) {
    const { canceled, filePath } = await dialog.showSaveDialog(window, {
      title: choice.title,
      filters: filtersFor(choice),
      // The name may hold the user's own labels, which must not act as a path.
      defaultPath: join(lastFolder ?? '', fileName.replace(/[\\/:*?"<>|]/g, '_')),
      properties: ['createDirectory', 'showOverwriteConfirmation'],
    });
    return remember(canceled ? undefined : filePath);
  }

  async function save({ fileName, content }: Download) {
    const extension = extname(fileName).slice(1);
    const path = await chooseNew(
      { title: 'Save', extensions: extension ? [extension] : undefined },
      fileName,
    );
    if (path) await saveFile(path, content);
    return path;
  }

  const requests: Record<keyof DesktopRequests, (first: unknown, second: unknown) => Promise<Reply>> = {
    call: async (name, args) => asJson(await api.call(name, asJson(args))),
    async download(name, args) {
      const reply = await api.download(name, asJson(args));
      return reply.ok ? ok(await save(reply.value)) : reply;
    },
    saveData: async (fileName, data) =>
      ok(
        await save({ fileName: z.string().parse(fileName), content: [z.instanceof(Uint8Array).parse(data)] }),
      ),
    chooseFile: async (choice) => ok(await chooseExisting(choiceSchema.parse(choice), ['openFile'])),
    chooseFolder: async (choice) =>
      ok(await chooseExisting(choiceSchema.parse(choice), ['openDirectory', 'createDirectory'])),
    chooseSavePath: async (choice, fileName) =>
      ok(await chooseNew(choiceSchema.parse(choice), z.string().parse(fileName))),
  };

  ipcMain.handle(requestChannel, async ({ senderFrame }, name: string, args: unknown[]): Promise<Reply> => {
    const isOwnPage = senderFrame === window.webContents.mainFrame && senderFrame.url === pageAddress;
    if (!isOwnPage || !Object.hasOwn(requests, name)) {
      return { ok: false, problems: [{ severity: 'error', message: 'The request was refused.' }] };
    }
    try {
      return await requests[name as keyof DesktopRequests](args[0], args[1]);
    } catch (error) {
      return { ok: false, problems: problemsOf(error) };
    }
  });
}

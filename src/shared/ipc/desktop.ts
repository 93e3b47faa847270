import type { Reply } from './define.ts';

export interface Choice {
  title: string;
  /** Without the dot. Other files can still be chosen. */
  extensions?: string[];
}

/** What a native menu item or a shortcut asks the renderer to do. */
export type Command =
  'new-campaign' | 'open-run' | 'open-workflow' | 'open-table' | 'save-workflow' | 'save-workflow-as';

export type ScreenName = 'start' | 'systems' | 'workflow' | 'run' | 'conformers' | 'results' | 'settings';

export type DesktopMessage =
  | { kind: 'event'; name: string; payload: unknown }
  | { kind: 'command'; command: Command }
  | { kind: 'show'; screen: ScreenName };

/** What the desktop window may ask of Electron. A cancelled dialog gives null. */
export interface DesktopRequests {
  call(name: string, args: unknown): Promise<Reply>;
  download(name: string, args: unknown): Promise<Reply<string | null>>;
  saveData(fileName: string, data: Uint8Array): Promise<Reply<string | null>>;
  chooseFile(choice: Choice): Promise<Reply<string | null>>;
  chooseFolder(choice: Choice): Promise<Reply<string | null>>;
  chooseSavePath(choice: Choice, fileName: string): Promise<Reply<string | null>>;
}

/** `window.molsemble`, made by the preload. */
export interface DesktopBridge<DroppedFile> {
  request<Name extends keyof DesktopRequests>(
    name: Name,
    ...args: Parameters<DesktopRequests[Name]>
  ): ReturnType<DesktopRequests[Name]>;
  listen(listener: (message: DesktopMessage) => void): void;
  pathOf(file: DroppedFile): string;
}

export const requestChannel = 'molsemble:request';
export const messageChannel = 'molsemble:message';

import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { type DesktopBridge, messageChannel, requestChannel } from '../../../shared/ipc/desktop.ts';

const bridge: DesktopBridge<File> = {
  request: (name, ...args) => ipcRenderer.invoke(requestChannel, name, args) as never,
  listen: (listener) => void ipcRenderer.on(messageChannel, (_event, message) => listener(message)),
  pathOf: (file) => webUtils.getPathForFile(file),
};

contextBridge.exposeInMainWorld('molsemble', bridge);

import type { DesktopBridge } from '../../shared/ipc/desktop.ts';
import { type Host, unwrap } from './host.ts';

export const desktopHost = (bridge: DesktopBridge<File>): Host => ({
  call: (name, args) => unwrap(bridge.request('call', name, args)),
  listen: (listener) => bridge.listen(listener),
  download: (name, args) => unwrap(bridge.request('download', name, args)),
  saveData: async (fileName, data) =>
    unwrap(bridge.request('saveData', fileName, new Uint8Array(await data.arrayBuffer()))),
  chooseFile: (choice) => unwrap(bridge.request('chooseFile', choice)),
  chooseFolder: (choice) => unwrap(bridge.request('chooseFolder', choice)),
  chooseSavePath: (choice, fileName) => unwrap(bridge.request('chooseSavePath', choice, fileName)),
  pathsOf: async (files) => files.map((file) => bridge.pathOf(file)),
  isCopy: () => false,
});

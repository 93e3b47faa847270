import { EventEmitter } from 'node:events';
import { statSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { join } from 'node:path';
import { build } from 'esbuild';
import { projectRoot } from '../support/requirements.ts';

/** The parts of Electron that the host uses. It records what it is told, and its dialogs answer from `answers`. */
export function electronStandIn({ isFirstInstance = true } = {}) {
  const seen = { windows: [], progress: [], blockers: new Set(), notifications: [], questions: [] };
  const answers = {};
  const channels = new Map();
  const page = new EventEmitter();

  class BrowserWindow extends EventEmitter {
    webContents = Object.assign(new EventEmitter(), {
      mainFrame: {},
      send: (channel, message) => page.emit(channel, {}, structuredClone(message)),
      setWindowOpenHandler: (handler) => (seen.openWindow = handler),
    });
    constructor(options) {
      super();
      this.options = options;
      seen.windows.push(this);
    }
    loadURL = async (url) => (this.webContents.mainFrame.url = url);
    setProgressBar = (fraction) => seen.progress.push(fraction);
    getNormalBounds = () => answers.bounds ?? { x: 0, y: 0, width: 1360, height: 860 };
    isMaximized = () => false;
    isMinimized = () => false;
    isFocused = () => false;
    isDestroyed = () => false;
    show = () => (seen.shown = true);
    hide() {}
    close = () => this.emit('close', { preventDefault() {} });
  }

  const electron = {
    BrowserWindow,
    app: Object.assign(new EventEmitter(), {
      // Like Electron, it throws for a folder that does not exist.
      setPath: (_name, path) => void statSync(path),
      setAboutPanelOptions() {},
      requestSingleInstanceLock: () => isFirstInstance,
      whenReady: async () => {},
      quit: () => (seen.exitCode = 0),
      exit: (code) => (seen.exitCode = code),
    }),
    protocol: { registerSchemesAsPrivileged() {}, handle: (_scheme, handler) => (seen.fetch = handler) },
    session: {
      defaultSession: {
        setPermissionRequestHandler: (handler) => (seen.askPermission = handler),
        setPermissionCheckHandler() {},
      },
    },
    screen: { getAllDisplays: () => [{ workArea: { x: 0, y: 0, width: 1920, height: 1080 } }] },
    nativeTheme: {},
    ipcMain: { handle: (channel, handler) => channels.set(channel, handler) },
    Menu: { buildFromTemplate: (template) => template, setApplicationMenu: (menu) => (seen.menu = menu) },
    dialog: {
      showOpenDialog: async () => ({ filePaths: answers.open ? [answers.open] : [] }),
      async showSaveDialog(_window, { defaultPath }) {
        seen.suggestedPath = defaultPath;
        return { canceled: !answers.save, filePath: answers.save ?? '' };
      },
      async showMessageBox(_window, { message, buttons }) {
        seen.questions.push(message);
        return { response: buttons.indexOf(answers.button) };
      },
    },
    powerSaveBlocker: {
      start: () => seen.blockers.add(seen.blockers.size).size - 1,
      stop: (id) => seen.blockers.delete(id),
    },
    Notification: class extends EventEmitter {
      static isSupported = () => true;
      constructor(notice) {
        super();
        this.show = () => seen.notifications.push(notice);
      }
    },
  };

  /** Runs the real preload, as a sandbox would, for a frame. Gives what it shows to the page. */
  async function loadPreload(senderFrame = seen.windows[0].webContents.mainFrame) {
    const entryPoints = [join(projectRoot, 'src/main/hosts/electron/preload.ts')];
    const { outputFiles } = await build({
      entryPoints,
      bundle: true,
      format: 'cjs',
      external: ['electron'],
      write: false,
    });
    const exposed = {};
    const modules = {
      electron: {
        contextBridge: { exposeInMainWorld: (name, value) => (exposed[name] = value) },
        ipcRenderer: {
          invoke: async (channel, ...args) =>
            structuredClone(await channels.get(channel)({ senderFrame }, ...structuredClone(args))),
          on: (channel, listener) => page.on(channel, listener),
        },
      },
    };
    runInNewContext(outputFiles[0].text, { require: (name) => modules[name] });
    return exposed.molsemble;
  }

  return { electron, seen, answers, loadPreload };
}

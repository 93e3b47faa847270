import electron from 'electron';
import { startDesktop } from './desktop.ts';

// Not awaited: Electron becomes ready only after this module has run.
startDesktop(electron).catch((error: unknown) => {
  electron.dialog.showErrorBox('Molsemble could not start', String(error));
  electron.app.exit(1);
});

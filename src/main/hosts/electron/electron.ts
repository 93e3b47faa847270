import type ElectronModule from 'electron';

/** Passed in and never imported, so that all but main.ts can be tested without the binary. */
export type Electron = typeof ElectronModule;

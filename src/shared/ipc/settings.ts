import * as z from 'zod';
import type { UserSettings } from '../model/user-settings.ts';
import { call, event } from './define.ts';

/** How one backend, or Slurm itself, stands on this machine or a cluster. */
export interface Diagnosis {
  /** A backend's name, or `slurm`. */
  name: string;
  title: string;
  /** `found` has had no test job. `missing` is no fault until a workflow needs the program. */
  status: 'found' | 'ok' | 'missing' | 'failed';
  /** The key of its path in the settings. */
  setting?: string;
  path?: string;
  version?: string;
  message?: string;
  remedy?: string;
}

export interface SettingsView {
  file: string;
  settings: UserSettings;
  /** What runs use while `cores` and `memory_mb` are empty. */
  automatic: { cores: number; memoryMb: number };
  /** By key, the environment variables that take the place of a setting. */
  overrides: Record<string, string>;
}

/** Checked against the settings' own descriptions. */
const settingValues = z.record(z.string(), z.unknown());

export const settingsContract = {
  'settings.read': call({}).returns<SettingsView>(),
  /** Keys that are left out stay as the file has them. */
  'settings.save': call({ changes: settingValues }).returns(),
  'settings.findPrograms': call({}).returns<Diagnosis[]>(),
  'settings.testProgram': call({ backend: z.string() }).returns<Diagnosis[]>(),
  /** The cluster need not be saved yet. It ends any earlier test of a cluster. */
  'settings.testCluster': call({ cluster: settingValues }).returns<Diagnosis[]>(),
  'settings.stopClusterTest': call({}).returns(),
  'settings.clusterProgress': event<{ message: string }>(),
};

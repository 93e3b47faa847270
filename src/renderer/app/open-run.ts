import { create } from 'zustand';
import type { RunReference } from '../../shared/ipc/start.ts';
import { call, host } from '../client/client.ts';
import { navigate } from './navigation.ts';

/** The run that the Run, Conformers and Results screens show. */
export const useOpenRun = create<{ run: RunReference | null }>(() => ({ run: null }));

export async function openRun(path: string): Promise<void> {
  useOpenRun.setState({ run: await call('start.openRun', { run: path }) });
  navigate('run');
}

export async function chooseRun(): Promise<void> {
  const path = await host.chooseFolder({ title: 'Open a run' });
  if (path) await openRun(path);
}

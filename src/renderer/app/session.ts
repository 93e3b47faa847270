import { create } from 'zustand';
import type { Activity } from '../../shared/ipc/start.ts';
import { call, onEvent, onMessage } from '../client/client.ts';
import { applyTheme } from '../ui/theme.ts';
import { showError, toast } from '../ui/toast.tsx';
import { refreshTableSummary, restoreDraft } from './draft.ts';
import { navigate } from './navigation.ts';
import { useOpenRun } from './open-run.ts';

export const useSession = create<{ version: string; activity: Activity | null; connected: boolean }>(() => ({
  version: '',
  activity: null,
  connected: true,
}));

/** Events sent before the connection was up, or while it was down, are gone. */
async function catchUp(): Promise<void> {
  useSession.setState({ activity: (await call('start.session', {})).activity });
  await refreshTableSummary();
}

/** Puts the app back as the user left it, and keeps it in step with the main side. */
export async function restoreSession(): Promise<void> {
  onEvent('start.activity', (activity) => useSession.setState({ activity }));
  onEvent('start.notice', ({ title, body }) => toast(title, { body, tone: 'accent' }));
  onMessage((message) => {
    if (message.kind !== 'connection') return;
    if (message.connected) catchUp().catch(showError);
    useSession.setState({ connected: message.connected });
  });

  const { version, activity, theme, workflow, run, showRun } = await call('start.session', {});
  useSession.setState({ version, activity });
  applyTheme(theme);
  restoreDraft(workflow);
  useOpenRun.setState({ run });
  if (showRun) navigate('run');
}

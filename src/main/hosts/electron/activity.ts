import type { BrowserWindow } from 'electron';
import type { PayloadOf } from '../../../shared/ipc/contract.ts';
import type { Api } from '../../api/api.ts';
import type { Electron } from './electron.ts';

// What Electron's progress bar takes beside a fraction.
const noProgress = -1;
const unknownProgress = 2;

/** Shows a run on the taskbar, keeps the machine awake for it, and tells of its end. */
export function showActivity(
  { powerSaveBlocker, Notification }: Electron,
  window: BrowserWindow,
  api: Api,
): void {
  let blocker: number | undefined;
  // A notification that nothing refers to is collected, and withdrawn with it.
  let latest: InstanceType<typeof Notification> | undefined;

  function followActivity() {
    const activity = api.activity();
    window.setProgressBar(activity ? (activity.fraction ?? unknownProgress) : noProgress);
    if (activity) blocker ??= powerSaveBlocker.start('prevent-app-suspension');
    else if (blocker !== undefined) {
      powerSaveBlocker.stop(blocker);
      blocker = undefined;
    }
  }

  function notify(notice: PayloadOf<'start.notice'>) {
    // In front of the user, the page's own message is enough.
    if (window.isFocused() || !Notification.isSupported()) return;
    latest = new Notification(notice);
    latest.on('click', () => window.show());
    latest.show();
  }

  api.events.on('event', (name, payload) => {
    if (window.isDestroyed()) return;
    if (name === 'start.activity') followActivity();
    if (name === 'start.notice') notify(payload as PayloadOf<'start.notice'>);
  });
}

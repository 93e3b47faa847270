import { create } from 'zustand';
import type { ScreenName } from '../../shared/ipc/desktop.ts';

/** What a link wants the next screen to show first. */
export interface Focus {
  systemId?: string;
  conformerId?: string;
  stageId?: string;
  jobId?: string;
}

export const useNavigation = create<{ screen: ScreenName; focus: Focus }>(() => ({
  screen: 'start',
  focus: {},
}));

export const navigate = (screen: ScreenName, focus: Focus = {}): void =>
  useNavigation.setState({ screen, focus });

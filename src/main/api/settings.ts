import type { settingsContract } from '../../shared/ipc/settings.ts';
import type { Handlers } from './handlers.ts';

export const settingsHandlers: Handlers<typeof settingsContract> = {};

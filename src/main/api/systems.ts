import type { systemsContract } from '../../shared/ipc/systems.ts';
import type { Handlers } from './handlers.ts';

export const systemsHandlers: Handlers<typeof systemsContract> = {
  'systems.summary': () => null,
  'systems.open': () => {},
};

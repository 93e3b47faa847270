import type { runContract } from '../../shared/ipc/run.ts';
import type { Handlers } from './handlers.ts';

export const runHandlers: Handlers<typeof runContract> = { 'run.start': () => {} };

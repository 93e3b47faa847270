import type { resultsContract } from '../../shared/ipc/results.ts';
import type { Handlers } from './handlers.ts';

export const resultsHandlers: Handlers<typeof resultsContract> = {};

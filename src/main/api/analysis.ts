import type { analysisContract } from '../../shared/ipc/analysis.ts';
import type { Handlers } from './handlers.ts';

export const analysisHandlers: Handlers<typeof analysisContract> = {};

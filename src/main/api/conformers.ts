import type { conformersContract } from '../../shared/ipc/conformers.ts';
import type { Handlers } from './handlers.ts';

export const conformersHandlers: Handlers<typeof conformersContract> = {};

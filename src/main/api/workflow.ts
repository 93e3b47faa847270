import type { workflowContract } from '../../shared/ipc/workflow.ts';
import type { Handlers } from './handlers.ts';

export const workflowHandlers: Handlers<typeof workflowContract> = {};

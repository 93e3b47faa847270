export const workflowContract = {};

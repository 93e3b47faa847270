export const analysisContract = {};

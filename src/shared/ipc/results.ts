export const resultsContract = {};

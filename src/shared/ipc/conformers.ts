export const conformersContract = {};

import type { Backend } from '../backend.ts';

export const xtb: Backend = { name: 'xtb', title: 'xtb', operations: [] };

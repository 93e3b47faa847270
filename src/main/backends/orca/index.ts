import type { Backend } from '../backend.ts';

export const orca: Backend = { name: 'orca', title: 'ORCA', operations: [] };

import type { Backend } from '../backend.ts';

export const fake: Backend = { name: 'fake', title: 'Fake', operations: [] };

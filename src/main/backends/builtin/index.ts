import type { Backend } from '../backend.ts';

export const builtin: Backend = {
  name: 'builtin',
  title: 'Built in',
  operations: [],
};

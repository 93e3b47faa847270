import type { Backend } from '../backend.ts';
import { descriptors } from './descriptors.ts';
import { select } from './select.ts';

export const builtin: Backend = {
  name: 'builtin',
  title: 'Built in',
  operations: [select, descriptors],
};

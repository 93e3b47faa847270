import type { Backend } from '../backend.ts';
import { descriptors } from './descriptors.ts';
import { optimize, singlePoint } from './force-field.ts';
import { generateConformers } from './generate-conformers.ts';
import { loadConformers } from './load-conformers.ts';
import { select } from './select.ts';

export const builtin: Backend = {
  name: 'builtin',
  title: 'Built in',
  operations: [generateConformers, loadConformers, optimize, singlePoint, select, descriptors],
};

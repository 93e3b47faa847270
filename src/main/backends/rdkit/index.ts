import type { Backend } from '../backend.ts';

export const rdkit: Backend = { name: 'rdkit', title: 'RDKit', operations: [] };

import type { Backend } from '../backend.ts';

export const psi4: Backend = { name: 'psi4', title: 'Psi4', operations: [] };

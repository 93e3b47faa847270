import type { JobInput } from '../backend.ts';
import type { XtbSettings } from './settings.ts';

/**
 * Valence electrons and orbitals, as xtb prints them, of the elements that have no room to spare. All others
 * have d functions or few electrons.
 */
const valenceShells: Record<string, { electrons: number; gfn1: number; gfn2: number }> = {
  H: { electrons: 1, gfn1: 2, gfn2: 1 },
  He: { electrons: 2, gfn1: 1, gfn2: 4 },
  C: { electrons: 4, gfn1: 4, gfn2: 4 },
  N: { electrons: 5, gfn1: 4, gfn2: 4 },
  O: { electrons: 6, gfn1: 4, gfn2: 4 },
  F: { electrons: 7, gfn1: 4, gfn2: 4 },
  Pb: { electrons: 4, gfn1: 4, gfn2: 4 },
  Bi: { electrons: 5, gfn1: 4, gfn2: 4 },
  Po: { electrons: 6, gfn1: 9, gfn2: 4 },
};

/** Whether the electrons of one spin fill every orbital, as in fluoride or an atom of H, N or O. */
export function fillsBasis({ molecule, charge, multiplicity, settings }: JobInput<XtbSettings>): boolean {
  const { method } = settings;
  const shells = molecule.atoms.map(({ element }) => valenceShells[element]);
  if (method === 'gfnff' || !shells.every(Boolean)) return false;
  const electrons = shells.reduce((sum, shell) => sum + shell.electrons, -charge);
  const orbitals = shells.reduce((sum, shell) => sum + shell[method], 0);
  return (electrons + multiplicity - 1) / 2 >= orbitals;
}

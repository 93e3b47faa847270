import type { Molecule } from '../../shared/model/molecule.ts';

/** The engine can give no result for this molecule. The message is for the user. */
export class EngineFailure extends Error {
  readonly reason: string;

  constructor(reason: string, message: string) {
    super(message);
    this.reason = reason;
  }
}

/** With hydrogens. */
export const MOST_ATOMS = { search: 500, forceField: 1000 };

export function refuseIfTooLarge({ atoms }: Molecule, task: keyof typeof MOST_ATOMS): void {
  if (atoms.length <= MOST_ATOMS[task]) return;
  const [subject, remedy] =
    task === 'search'
      ? ['conformer search', 'Use a smaller model of it, or give a structure file and use load_conformers.']
      : ['built-in force field', 'Use a smaller model of it.'];
  throw new EngineFailure(
    'too_large',
    `This system has ${atoms.length} atoms, hydrogens included, and the ${subject} takes at most ${MOST_ATOMS[task]}. ${remedy}`,
  );
}

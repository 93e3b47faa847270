import type { Molecule } from '../../shared/model/molecule.ts';
import type { Task } from './judge.ts';

// Cloning a molecule's many small objects was a third of the main thread's work per job. As text it is one
// copy, and a worker that sees it again keeps the same object, with all that it has worked out about it.

export interface PackedTask {
  molecule: string;
  rest: Omit<Task, 'input'> & { input: Omit<Task['input'], 'molecule'> };
}

const REMEMBERED_MOLECULES = 16;
const texts = new WeakMap<Molecule, string>();
const molecules = new Map<string, Molecule>();

export function pack({ input: { molecule, ...input }, ...task }: Task): PackedTask {
  if (!texts.has(molecule)) texts.set(molecule, JSON.stringify(molecule));
  return { molecule: texts.get(molecule)!, rest: { ...task, input } };
}

export function unpack({ molecule: text, rest }: PackedTask): Task {
  if (!molecules.has(text)) {
    if (molecules.size >= REMEMBERED_MOLECULES) molecules.clear();
    molecules.set(text, JSON.parse(text) as Molecule);
  }
  return { ...rest, input: { ...rest.input, molecule: molecules.get(text)! } };
}

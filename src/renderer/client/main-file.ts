import { UserError } from '../../shared/model/problem.ts';
import { fileNameOf } from '../ui/format.ts';

export const hasExtension = (path: string, extensions: readonly string[]): boolean =>
  extensions.some((end) => path.toLowerCase().endsWith(`.${end}`));

const tableExtensions = ['csv', 'tsv', 'txt', 'smi', 'xlsx'];

/** Of files that came together, the one to open; the rest are the structure files that it names. */
export function mainFileOf(paths: string[], extensions = tableExtensions): string | undefined {
  const candidates = paths.length === 1 ? paths : paths.filter((path) => hasExtension(path, extensions));
  if (candidates.length < 2) return candidates.at(0);
  const [first, second] = candidates.map(fileNameOf);
  throw new UserError(`Either ${first} or ${second} could be meant.`, 'Give one of them at a time.');
}

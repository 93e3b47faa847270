import { closest, distance } from 'fastest-levenshtein';

/** The remedy for a name that is not among the known ones: the nearest, or else all of them. */
export function suggestName(given: string, known: readonly string[]): string {
  if (known.length === 0) return 'Remove it.';
  const typed = given.toLowerCase().slice(0, 80);
  const withUnit = known.find((name) => name.startsWith(`${typed}_`));
  const nearest = closest(typed, [...known]);
  const isNear = distance(typed, nearest.toLowerCase()) <= Math.max(2, nearest.length / 3);
  if (isNear || withUnit) return `Did you mean "${isNear ? nearest : withUnit}"?`;
  return `The nearest is "${nearest}"; the choices are ${known.join(', ')}.`;
}

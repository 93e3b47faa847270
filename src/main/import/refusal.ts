import { type Problem, UserError } from '../../shared/model/problem.ts';

/** The error for input that cannot be read any further. */
export const refusal = (message: string, remedy: string, place: Pick<Problem, 'file' | 'line'> = {}) =>
  new UserError([{ severity: 'error', message, remedy, ...place }]);

/** A user's text for a message: in quotes, on one line, and short. */
export const quoted = (text: string): string =>
  JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);

/** "a, b and c", cut short where there are many. */
export function listed(items: readonly (string | number)[], conjunction = 'and'): string {
  if (items.length > 8) return `${items.slice(0, 7).join(', ')} ${conjunction} ${items.length - 7} more`;
  return items.length < 2
    ? items.join('')
    : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${count.toLocaleString('en-US')} ${count === 1 ? noun : plural}`;

const wholeNumbers = new Intl.NumberFormat('en');

export const formatCount = (count: number): string => wholeNumbers.format(count);

/** Such as "1 row" and "2,000 rows". */
export const countOf = (count: number, noun: string, plural = `${noun}s`): string =>
  `${formatCount(count)} ${count === 1 ? noun : plural}`;

export const fileNameOf = (path: string): string => path.split(/[\\/]/).findLast(Boolean) ?? path;

const moments = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'short' });

/** Such as "21 Dec 2026, 14:05", in the local time zone. */
export const formatMoment = (isoTime: string): string => moments.format(new Date(isoTime));

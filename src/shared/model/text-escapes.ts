// How the user's text is written into files that could take it for something else, and read back.

const plainNumber = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** Text that was already guarded is guarded again, so that reading it back is never in doubt. */
const needsGuard = (text: string): boolean =>
  /^'*([\t\r]|\s*[=+\-@＝＋－＠])/.test(text) && !plainNumber.test(text);

/** For CSV and TSV: an apostrophe in front of what a spreadsheet would run. Numbers stay numbers. */
export const guardFormula = (text: string): string => (needsGuard(text) ? `'${text}` : text);

export const unguardFormula = (text: string): string =>
  text.startsWith("'") && needsGuard(text.slice(1)) ? text.slice(1) : text;

/** A JSON string that no reader splits into lines. */
const quote = (text: string): string =>
  JSON.stringify(text).replace(
    /[\p{Cc}\u2028\u2029]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

function unquote(text: string): string | undefined {
  if (!text.startsWith('"')) return undefined;
  try {
    return JSON.parse(text) as string;
  } catch {
    return undefined;
  }
}

function needsSdfQuotes(text: string): boolean {
  if (/[\p{Cc}\u2028\u2029]|^\s*\$\$\$\$|^\s|\s$|^>.*<.*>|^M {2}END/u.test(text)) return true;
  const inner = unquote(text);
  return inner !== undefined && needsSdfQuotes(inner);
}

/** The value of an SDF data field: as it is, or as a JSON string where it would break the record. */
export const escapeSdfValue = (text: string): string => (needsSdfQuotes(text) ? quote(text) : text);

export const unescapeSdfValue = (text: string): string =>
  needsSdfQuotes(text) ? (unquote(text) ?? text) : text;

/** The comment line of an XYZ frame, as the `key=value` pairs of extended XYZ. */
export const writeXyzComment = (fields: Record<string, string | number>): string =>
  Object.entries(fields)
    .map(([key, value]) => `${key}=${typeof value === 'number' ? value : quote(value)}`)
    .join(' ');

export const readXyzComment = (line: string): Map<string, string> =>
  new Map(
    Array.from(line.matchAll(/(?<!\S)(\w+)=("(?:[^"\\]|\\.)*"|\S+)/g), ([, key, value]) => [
      key,
      unquote(value) ?? value,
    ]),
  );

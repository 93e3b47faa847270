const MS_PER_DAY = 86_400_000;
/** Day 0 of a workbook, in days before 1970. */
const EPOCH_1900 = 25_569;
const EPOCH_1904 = 24_107;

// ECMA-376 part 1, 18.8.30.
const isBuiltInDate = (id: number) =>
  (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);

/**
 * A workbook's number as text, at full precision. The format matters only where it changes the meaning:
 * for a date, and for an id shown with leading zeros or a prefix.
 */
export function formatNumber(saved: string, format: string | number, from1904: boolean): string {
  const value = Number(saved);
  const code =
    typeof format === 'string' ? format.split(';')[0].replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, '') : '';
  if (typeof format === 'number' ? isBuiltInDate(format) : /[dy]/i.test(code)) {
    const seconds = Math.round(((value - (from1904 ? EPOCH_1904 : EPOCH_1900)) * MS_PER_DAY) / 1000);
    const date = new Date(1000 * seconds);
    if (!Number.isNaN(date.getTime()))
      return date.toISOString().slice(0, 19).replace('T', ' ').replace(' 00:00:00', '');
  }
  const padding = typeof format === 'string' && /^(?:"(\w+-?)")?(0+)$/.exec(format);
  if (padding && Number.isSafeInteger(value) && value >= 0) {
    return (padding[1] ?? '') + String(value).padStart(padding[2].length, '0');
  }
  // Spreadsheets keep 15 digits, but save 17: 0.1 + 0.2 is shown as 0.3.
  return /^-?\d+$/.test(saved) ? saved : String(Number(value.toPrecision(15)));
}

/** One word for a POSIX shell, whatever the text. */
export const quote = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

export const quoteAll = (texts: readonly string[]): string => texts.map(quote).join(' ');

import chardet from 'chardet';
import iconv from 'iconv-lite';

const alphabets = /^windows-125[1356]/;
const twoByteScripts = /^(Shift_JIS|GB18030|Big5|EUC-)/;
/** In a code page of one byte: a word, one in capitals, Å² or Å³. */
const oneByteWord = /^(?:[\xc0-\xdf]?[\xb8\xdc-\xff]+|[\xc0-\xdf]+|\xc5[\xb2\xb3])$/;

/**
 * The likeliest encoding of text that is not Unicode. A table of SMILES has too little prose for statistics
 * to tell Latin code pages apart, so those are taken as Western European. Other scripts show as runs of high
 * bytes, and only those runs are judged.
 */
export function guessCodePage(bytes: Buffer): string {
  const start = bytes.toString('latin1', 0, 1 << 20);
  return chineseOrKorean(start) ?? detected(start);
}

/**
 * The detector looks for the common words of prose, which names of compounds lack. These two scripts show
 * in the bytes themselves: they come in pairs from fixed ranges, and do not fall into capitals and small letters.
 */
function chineseOrKorean(text: string): string | undefined {
  const runs = text.match(/[\x80-\xff]+/g) ?? [];
  // GB 2312's punctuation, Greek and accented letters, and characters. GBK has rarer ones outside these ranges.
  const paired = runs.filter((run) => /^(?:[\xa1-\xa3\xa6\xa8\xb0-\xf7][\xa1-\xfe])+$/.test(run));
  const unlikeWords = paired.filter((run) => !oneByteWord.test(run));
  if (paired.length < 0.75 * runs.length || unlikeWords.length < 0.5 * runs.length) return undefined;
  const characters = [...new Set(paired.join('').match(/../g))].filter((pair) => pair >= '\xb0');
  if (characters.length === 0) return undefined;
  // Hangul fills only the first third of that range. A few Chinese characters may lie there by chance.
  return characters.length > 4 && characters.every((pair) => pair < '\xc9') ? 'EUC-KR' : 'GB18030';
}

function detected(text: string): string {
  const words = text.match(/[\x80-\xff][\x40-\xff]*/g) ?? [];
  const foreignWords = words.filter((word) => /[\x80-\xff]{3}|(?:[\x81-\x9f][\x40-\xff]){3}/.test(word));
  if (foreignWords.length * 3 < words.length) return 'windows-1252';
  const sample = Buffer.from(foreignWords.slice(0, 2000).join(' '), 'latin1');
  // Half-width kana and private characters are what a wrong code page makes of a text.
  const fits = (name: string) =>
    iconv.encodingExists(name) && !/[\ufffd\uff61-\uff9f\p{Co}]/u.test(iconv.decode(sample, name));
  const isAlphabet = foreignWords.every((word) => oneByteWord.test(word));
  // The words of an alphabet would not all have an even length.
  const isTwoByte = !isAlphabet && foreignWords.every((word) => word.length % 2 === 0) && sample.length >= 20;
  const isPossible = (name: string) =>
    twoByteScripts.test(name) ? !isAlphabet : !isTwoByte && alphabets.test(name);
  const guess = chardet.analyse(sample).find(({ name }) => isPossible(name) && fits(name));
  // A few words are too few for the detector. Whole words of high letters are most often Cyrillic.
  return guess?.name ?? (/[\xe0-\xff]{4}/.test(foreignWords.join(' ')) ? 'windows-1251' : 'windows-1252');
}

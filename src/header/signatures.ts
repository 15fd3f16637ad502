import { HASH, isBlank, type Units } from '../cursor.js';
import type { Magic } from '../types.js';

export const UTF8_MARK = '\xef\xbb\xbf';

/** How other things begin, so that an error can say what was given instead. */
export const SIGNATURES: readonly (readonly [start: string, name: string])[] = [
  ['\x89PNG', 'a PNG file'],
  ['\xff\xd8\xff', 'a JPEG file'],
  ['GIF8', 'a GIF file'],
  ['\x1f\x8b', 'gzip data; decompress it first'],
  ['BZh', 'bzip2 data; decompress it first'],
  ['\xfd7zXZ', 'xz data; decompress it first'],
  ['PK\x03\x04', 'a zip archive; unpack it first'],
  ['BM', 'a BMP file'],
  ['II*\0', 'a TIFF file'],
  ['MM\0*', 'a TIFF file'],
  ['\0\x05\x16\x07', "an AppleDouble file; use the one without '._'"],
  ['<', 'HTML; check the URL'],
  ['version http', "a Git LFS pointer; run 'git lfs pull'"],
];

/** Literals, which compare faster than strings that were put together. */
const MAGICS: readonly Magic[] = ['P1', 'P2', 'P3', 'P4', 'P5', 'P6', 'P7', 'PF', 'Pf', 'PH', 'Ph'];

export function isLetterP(byte: number): boolean {
  return (byte | 32) === 112;
}

/** PH and Ph begin many words, so they count only before a blank. PF4 counts as PF until its 4 is read. */
export function magicOf(text: string): Magic | undefined {
  return /^[Pp]([1-7Ff]|[Hh][\t-\r ])/.test(text) ? MAGICS['1234567FfHh'.indexOf(text[1])] : undefined;
}

export function magicAt(bytes: Units, at: number): Magic | undefined {
  return magicOf(String.fromCharCode(bytes[at], bytes[at + 1], bytes[at + 2]));
}

/** Which byte of each pair is the high one, if the input begins as UTF-16 does, with or without a mark. */
export function utf16HighByte(first: number, second: number): 0 | 1 | undefined {
  const opens = (unit: number): boolean => unit === 0xfeff || unit === HASH || isLetterP(unit) || isBlank(unit);
  if (second === undefined) return undefined;
  return opens(second * 256 + first) ? 1 : opens(first * 256 + second) ? 0 : undefined;
}

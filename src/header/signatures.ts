import { HASH, isBlank } from '../cursor.js';
import type { Magic } from '../types.js';

export const UTF8_MARK = '\xef\xbb\xbf';

/** How other things begin, so that an error can say what was given instead. */
export const SIGNATURES: readonly (readonly [start: string, name: string])[] = [
  ['\x89PNG', 'a PNG file'],
  ['\xff\xd8\xff', 'a JPEG file'],
  ['GIF8', 'a GIF file'],
  ['\x1f\x8b', 'gzip data; decompress it first'],
  ['<', 'HTML; check the URL'],
  ['version http', "a Git LFS pointer; run 'git lfs pull'"],
];

const MAGICS: readonly Magic[] = ['P1', 'P2', 'P3', 'P4', 'P5', 'P6', 'P7'];

export function isLetterP(byte: number): boolean {
  return (byte | 32) === 112;
}

export function magicOf(first: number, second: number): Magic | undefined {
  if (!isLetterP(first)) return undefined;
  return second === 70 ? 'PF' : second === 102 ? 'Pf' : second > 48 ? MAGICS[second - 49] : undefined;
}

/** Which byte of each pair is the high one, if the input begins as UTF-16 does, with or without a mark. */
export function utf16HighByte(first: number, second: number): 0 | 1 | undefined {
  const opens = (unit: number): boolean => unit === 0xfeff || unit === HASH || isLetterP(unit) || isBlank(unit);
  if (second === undefined) return undefined;
  return opens(second * 256 + first) ? 1 : opens(first * 256 + second) ? 0 : undefined;
}

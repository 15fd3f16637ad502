import { type ByteOrder, HASH, isBlank, textAt, type Units, wordOf } from '../cursor.js';
import type { Magic, Remedy } from '../types.js';
import { hasHalves, MAGICS } from './magic.js';

export const UTF8_MARK = '\xef\xbb\xbf';

export interface ForeignFormat {
  name: string;
  remedies?: Remedy[];
}

export const TAR: ForeignFormat = { name: 'a tar archive', remedies: ['unpack it first'] };
const TAR_MARK_AT = 257;

export function isTar(bytes: Units): boolean {
  return textAt({ bytes, at: TAR_MARK_AT, base: 0 }).startsWith('ustar');
}

/** How other things begin, so that an error can say what was given instead. */
export const SIGNATURES: readonly (ForeignFormat & { start: string })[] = [
  { start: '\x89PNG', name: 'a PNG file', remedies: [{ action: 'read png' }] },
  { start: '\xff\xd8\xff', name: 'a JPEG file' },
  { start: 'GIF8', name: 'a GIF file' },
  { start: '\x1f\x8b', name: 'gzip data', remedies: ['decompress it first'] },
  { start: 'BZh', name: 'bzip2 data', remedies: ['decompress it first'] },
  { start: '\xfd7zXZ', name: 'xz data', remedies: ['decompress it first'] },
  { start: 'PK\x03\x04', name: 'a zip archive', remedies: ['unpack it first'] },
  { start: 'BM', name: 'a BMP file' },
  { start: 'II*\0', name: 'a TIFF file' },
  { start: 'MM\0*', name: 'a TIFF file' },
  { start: '\0\x05\x16\x07', name: 'an AppleDouble file', remedies: ["use the one without '._'"] },
  { start: '<', name: 'HTML', remedies: ['check the URL'] },
  { start: 'version http', name: 'a Git LFS pointer', remedies: ["run 'git lfs pull'"] },
];

export const UPPER_P = 80;
const LOWER_P = 112;
const UTF16_MARK = 0xfeff;

export function isLetterP(byte: number): boolean {
  return byte === UPPER_P || byte === LOWER_P;
}

/** PH and Ph begin many words, so they count only before a blank. PF4 counts as PF until its 4 is read. */
export function magicOf(text: string): Magic | undefined {
  if (!isLetterP(text.charCodeAt(0))) return undefined;
  // The list's own string is given, because a literal compares faster than one that was put together.
  const magic = MAGICS.find((each) => each[1] === text[1]);
  return magic && hasHalves(magic) && !isBlank(text.charCodeAt(2)) ? undefined : magic;
}

export function magicAt(bytes: Units, at: number): Magic | undefined {
  return magicOf(String.fromCharCode(bytes[at], bytes[at + 1], bytes[at + 2]));
}

export function isUtf16Mark(unit: number): boolean {
  return unit === UTF16_MARK;
}

function canBeginFile(unit: number): boolean {
  return isUtf16Mark(unit) || unit === HASH || isLetterP(unit) || isBlank(unit);
}

/** The byte order, if an input's first two bytes are those of a UTF-16 file, with or without a mark. */
export function utf16OrderOf(first: number, second: number | undefined): ByteOrder | undefined {
  if (second === undefined) return undefined;
  if (canBeginFile(wordOf(first, second, 'little'))) return 'little';
  return canBeginFile(wordOf(first, second, 'big')) ? 'big' : undefined;
}

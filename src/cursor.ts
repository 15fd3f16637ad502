import { unitsToText } from './text.js';

/** Bytes, or the code units of a UTF-16 file. */
export type Units = Uint8Array | Uint16Array;

/** The input at hand. The core consumes it by moving `at`, and never does I/O to get more. */
export interface Cursor {
  bytes: Units;
  at: number;
  /** The position of `bytes[0]` in the whole input. */
  base: number;
}

export const LF = 10;
export const CR = 13;
export const SPACE = 32;
export const HASH = 35;
export const COMMA = 44;
export const DIGIT_ZERO = 48;
const TAB = 9;

/** Space, TAB, LF, VT, FF or CR. */
export function isBlank(byte: number): boolean {
  return byte === SPACE || (byte >= TAB && byte <= CR);
}

export function isDigit(byte: number): boolean {
  return byte >= DIGIT_ZERO && byte <= DIGIT_ZERO + 9;
}

/** True if the input is the code units of a UTF-16 file. */
export function isUtf16({ bytes }: Cursor): boolean {
  return bytes.BYTES_PER_ELEMENT === 2;
}

/** For input that cannot be UTF-16, such as a raw raster: the header scanner refuses that. */
export function rawBytesOf({ bytes }: Cursor): Uint8Array {
  return bytes as Uint8Array;
}

export function positionOf(cursor: Cursor): number {
  return cursor.base + cursor.at;
}

export function remaining(cursor: Cursor): number {
  return cursor.bytes.length - cursor.at;
}

export function endOfBlanks(bytes: Units, at: number): number {
  while (at < bytes.length && isBlank(bytes[at])) at++;
  return at;
}

/** Moves past whitespace. True if something other than whitespace is at hand. */
export function skipBlanks(cursor: Cursor): boolean {
  cursor.at = endOfBlanks(cursor.bytes, cursor.at);
  return remaining(cursor) > 0;
}

export type ByteOrder = 'little' | 'big';

/** The 16-bit number that two bytes stand for. */
export function wordOf(first: number, second: number, order: ByteOrder): number {
  return order === 'big' ? first * 256 + second : second * 256 + first;
}

/** The code units of UTF-16 text. A lone last byte becomes U+FFFD, so that it is reported instead of dropped. */
export function toUnits(bytes: Uint8Array, order: ByteOrder): Uint16Array {
  const units = new Uint16Array(Math.ceil(bytes.length / 2));
  for (let index = 0; index < units.length; index++) {
    units[index] = wordOf(bytes[index * 2], bytes[index * 2 + 1], order);
  }
  if (bytes.length % 2) units[units.length - 1] = 0xfffd;
  return units;
}

/** The most characters that a message quotes. */
export const QUOTED = 40;

/** For a message: what is at hand, up to the first character that matches `end`. By default, the rest of the line. */
export function textAt({ bytes, at }: Cursor, end: RegExp = /[\r\n]/): string {
  return unitsToText(bytes.subarray(at, at + QUOTED)).split(end, 1)[0];
}

export const WORD_END: RegExp = /[\t-\r #]/;

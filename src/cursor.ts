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
export const HASH = 35;

export function isBlank(byte: number): boolean {
  return byte === 32 || (byte >= 9 && byte <= 13);
}

export function positionOf(cursor: Cursor): number {
  return cursor.base + cursor.at;
}

export function remaining(cursor: Cursor): number {
  return cursor.bytes.length - cursor.at;
}

/** True if it stopped at something other than the end. */
export function skipBlanks(cursor: Cursor): boolean {
  const { bytes } = cursor;
  let { at } = cursor;
  while (at < bytes.length && isBlank(bytes[at])) at++;
  cursor.at = at;
  return at < bytes.length;
}

/** UTF-16, where `high` says which byte of a pair is the high one. A lone last byte becomes U+FFFD, to be noticed. */
export function toUnits(bytes: Uint8Array, high: 0 | 1): Uint16Array {
  const units = new Uint16Array(Math.ceil(bytes.length / 2));
  for (let index = 0; index < units.length; index++) {
    units[index] = bytes[index * 2 + high] * 256 + bytes[index * 2 + 1 - high];
  }
  if (bytes.length % 2) units[units.length - 1] = 0xfffd;
  return units;
}

/** The most characters that a message quotes. */
export const QUOTED = 40;

/** For a message: what is at hand, up to the first character that matches `end`. By default, the rest of the line. */
export function textAt({ bytes, at }: Cursor, end: RegExp = /[\r\n]/): string {
  return String.fromCharCode(...bytes.subarray(at, at + QUOTED)).split(end)[0];
}

export const WORD_END: RegExp = /[\t-\r #]/;

import { LF } from '../cursor.js';
import { PLAIN_LINE, STATE } from '../wasm/constants.js';
import { copySample, loadSample, type Memory, storeSample } from './memory.js';

const SPACE = 32;

/** Rows of samples 0 and 1 to P4 rows, with zero pad bits. */
export function packBits({ bytes }: Memory, from: number, to: number, width: number, rows: number): void {
  for (let row = 0; row < rows; row++, from += width) {
    for (let column = 0; column < width; column += 8) {
      let packed = 0;
      for (let bit = 0; bit < 8 && column + bit < width; bit++) if (!bytes[from + column + bit]) packed |= 128 >> bit;
      bytes[to++] = packed;
    }
  }
}

/** `maxval - v`, for samples that are not above maxval. */
export function invertSamples(
  { view }: Memory,
  from: number,
  to: number,
  count: number,
  size: number,
  maxval: number,
): void {
  for (let at = 0; at < count * size; at += size)
    storeSample(view, to + at, size, maxval - loadSample(view, from + at, size));
}

/** Moves one channel between layouts, and leaves the bytes between its samples alone. */
export function copySamples(
  { view }: Memory,
  from: number,
  to: number,
  count: number,
  fromStride: number,
  toStride: number,
  size: number,
): void {
  for (let index = 0; index < count; index++) copySample(view, from + index * fromStride, to + index * toStride, size);
}

function digitsOf(value: number): number {
  return value < 10 ? 1 : value < 100 ? 2 : value < 1000 ? 3 : value < 10000 ? 4 : 5;
}

/** How many decimal digits the samples have in all. */
export function countDigits({ view }: Memory, from: number, count: number, size: number): number {
  let digits = 0;
  for (let index = 0; index < count; index++) digits += digitsOf(loadSample(view, from + index * size, size));
  return digits;
}

/**
 * Samples as plain text, in which each row starts a line. A `maxval` of 0 means P1. Returns the length of the text.
 * The words at STATE, in and out, are the samples left in this row and the length of this line.
 */
export function printSamples(
  { bytes, view }: Memory,
  from: number,
  to: number,
  count: number,
  size: number,
  rowSamples: number,
  maxval: number,
): number {
  let [left, line] = [view.getUint32(STATE, true), view.getUint32(STATE + 4, true)];
  let at = to;
  for (let index = 0; index < count; index++) {
    let value = maxval ? loadSample(view, from + index * size, size) : 1 - bytes[from + index * size];
    const digits = digitsOf(value);
    const gap = maxval && line ? 1 : 0;
    if (line + gap + digits > PLAIN_LINE) {
      bytes[at++] = LF;
      line = 0;
    } else if (gap) {
      bytes[at++] = SPACE;
      line++;
    }
    for (let place = digits - 1; place >= 0; place--, value = Math.floor(value / 10))
      bytes[at + place] = 48 + (value % 10);
    at += digits;
    line += digits;
    if (!--left) {
      bytes[at++] = LF;
      [left, line] = [rowSamples, 0];
    }
  }
  view.setUint32(STATE, left, true);
  view.setUint32(STATE + 4, line, true);
  return at - to;
}

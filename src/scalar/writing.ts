import { DIGIT_ZERO, LF, SPACE } from '../cursor.js';
import { PLAIN_LINE, PRINTER_LEFT_IN_ROW, PRINTER_LINE_LENGTH } from '../wasm/constants.js';
import { copySample, loadSample, type Memory, storeSample } from './memory.js';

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
  let digits = 1;
  for (let limit = 10; value >= limit; limit *= 10) digits++;
  return digits;
}

/** How many decimal digits the samples have in all. */
export function countDigits({ view }: Memory, from: number, count: number, size: number): number {
  let digits = 0;
  for (let index = 0; index < count; index++) digits += digitsOf(loadSample(view, from + index * size, size));
  return digits;
}

/**
 * Samples as plain text, in which each row starts a line. Returns the length of the text. It goes on from where the
 * PRINTER words in wasm/constants.ts say, and updates them.
 */
export function printSamples(
  { bytes, view }: Memory,
  from: number,
  to: number,
  count: number,
  size: number,
  rowSamples: number,
  _maxval: number,
  isBitmap: boolean,
): number {
  let leftInRow = view.getUint32(PRINTER_LEFT_IN_ROW, true);
  let lineLength = view.getUint32(PRINTER_LINE_LENGTH, true);
  let at = to;
  for (let index = 0; index < count; index++) {
    const sample = loadSample(view, from + index * size, size);
    // In P1 a black sample, 0, is written as 1, and no spaces are needed.
    let value = isBitmap ? 1 - sample : sample;
    const gap = isBitmap || lineLength === 0 ? 0 : 1;
    const digits = digitsOf(value);
    if (lineLength + gap + digits > PLAIN_LINE) {
      bytes[at++] = LF;
      lineLength = 0;
    } else if (gap > 0) {
      bytes[at++] = SPACE;
      lineLength++;
    }
    for (let place = digits - 1; place >= 0; place--) {
      bytes[at + place] = DIGIT_ZERO + (value % 10);
      value = Math.floor(value / 10);
    }
    at += digits;
    lineLength += digits;
    leftInRow--;
    if (leftInRow === 0) {
      bytes[at++] = LF;
      leftInRow = rowSamples;
      lineLength = 0;
    }
  }
  view.setUint32(PRINTER_LEFT_IN_ROW, leftInRow, true);
  view.setUint32(PRINTER_LINE_LENGTH, lineLength, true);
  return at - to;
}
